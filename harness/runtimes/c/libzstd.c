/* What `zstd --single-thread --patch-from` does, as calls: old is a prefix, and the window spans the files. */
#define ZSTD_STATIC_LINKING_ONLY
#include <deltabench.h>
#include <stdio.h>
#include <stdlib.h>
#include <zstd.h>

enum { LEVEL };

static int bit_length(uint64_t value) {
  int bits = 0;
  for (; value; value >>= 1) bits++;
  return bits;
}

static int clamp(int value, int low, int high) { return value < low ? low : value > high ? high : value; }

static void configure(ZSTD_CCtx *context, int level, size_t old_len, size_t next_len) {
  int window_log = clamp(bit_length(old_len > next_len ? old_len : next_len), ZSTD_WINDOWLOG_MIN, ZSTD_WINDOWLOG_MAX);
  ZSTD_compressionParameters usual = ZSTD_getCParams(level, next_len, old_len);
  /* A binary tree takes two entries for a position, and so reaches half as far as a chain. */
  int reach_log = (int)usual.chainLog - (usual.strategy >= ZSTD_btlazy2);
  ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, level);
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  ZSTD_CCtx_setParameter(context, ZSTD_c_windowLog, window_log);
  if (window_log > reach_log) ZSTD_CCtx_setParameter(context, ZSTD_c_enableLongDistanceMatching, 1);
  if (level < 19) return;
  /* The thorough search that the zstd program is given in tools.ts. */
  ZSTD_CCtx_setParameter(context, ZSTD_c_targetLength, 4096);
  ZSTD_CCtx_setParameter(context, ZSTD_c_chainLog, clamp(bit_length((uint64_t)old_len + next_len) + 1, 24, 28));
}

static int64_t finish(size_t length, uint8_t *bytes, uint8_t **out) {
  if (ZSTD_isError(length)) {
    free(bytes);
    return -1;
  }
  *out = bytes;
  return (int64_t)length;
}

int64_t delta_encode(const uint8_t *old, size_t old_len, const uint8_t *next, size_t next_len, const double *params,
                     uint8_t **out) {
  size_t room = ZSTD_compressBound(next_len), length = (size_t)-1;
  uint8_t *patch = malloc(room);
  ZSTD_CCtx *context = ZSTD_createCCtx();
  if (patch && context) {
    configure(context, (int)params[LEVEL], old_len, next_len);
    ZSTD_CCtx_refPrefix(context, old, old_len);
    length = ZSTD_compress2(context, patch, room, next, next_len);
  }
  ZSTD_freeCCtx(context);
  return finish(length, patch, out);
}

int64_t delta_decode(const uint8_t *old, size_t old_len, const uint8_t *patch, size_t patch_len, const double *params,
                     uint8_t **out) {
  (void)params;
  unsigned long long room = ZSTD_decompressBound(patch, patch_len);
  if (room == ZSTD_CONTENTSIZE_ERROR || room >= SIZE_MAX) return -1;
  size_t length = (size_t)-1;
  uint8_t *next = malloc(room + 1);
  ZSTD_DCtx *context = ZSTD_createDCtx();
  if (next && context) {
    ZSTD_DCtx_refPrefix(context, old, old_len);
    length = ZSTD_decompressDCtx(context, next, room, patch, patch_len);
  }
  ZSTD_freeDCtx(context);
  return finish(length, next, out);
}

const char *delta_about(void) {
  static char about[80];
  snprintf(about, sizeof about, "{\"version\": \"libzstd %s\"}", ZSTD_versionString());
  return about;
}
