/* What rdiff does, as calls. Encoding is the signature and then the delta. */
#include <deltabench.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <librsync.h>

enum { BLOCK_SIZE };

typedef struct {
  const uint8_t *bytes;
  size_t length;
} Span;

/* Runs a job over all of its input, and frees it. The output starts with `room` bytes, and doubles when it is full. */
static int64_t drive(rs_job_t *job, Span input, size_t room, uint8_t **out) {
  rs_buffers_t buffers = {.next_in = (char *)input.bytes, .avail_in = input.length, .eof_in = 1};
  uint8_t *bytes = malloc(room);
  size_t length = 0;
  rs_result result = bytes ? RS_BLOCKED : RS_MEM_ERROR;
  while (result == RS_BLOCKED) {
    if (length == room) {
      uint8_t *larger = realloc(bytes, room *= 2);
      if (!larger) break;
      bytes = larger;
    }
    size_t unread = buffers.avail_in, written = length;
    buffers.next_out = (char *)bytes + length;
    buffers.avail_out = room - length;
    result = rs_job_iter(job, &buffers);
    length = room - buffers.avail_out;
    /* A job that neither reads nor writes is waiting for the rest of a truncated input. */
    if (buffers.avail_in == unread && length == written) break;
  }
  rs_job_free(job);
  if (result != RS_DONE) {
    free(bytes);
    return -1;
  }
  *out = bytes;
  return (int64_t)length;
}

int64_t delta_signature(const uint8_t *old, size_t old_len, const double *params, uint8_t **out) {
  rs_magic_number magic = 0;
  size_t block = (size_t)params[BLOCK_SIZE], strong = 0;
  if (rs_sig_args((rs_long_t)old_len, &magic, &block, &strong) != RS_DONE) return -1;
  size_t room = 16 + (old_len / block + 1) * (4 + strong);
  return drive(rs_sig_begin(block, strong, magic), (Span){old, old_len}, room, out);
}

int64_t delta_encode(const uint8_t *old, size_t old_len, const uint8_t *next, size_t next_len, const double *params,
                     uint8_t **out) {
  uint8_t *sent, *nothing = NULL;
  int64_t length = delta_signature(old, old_len, params, &sent);
  if (length < 0) return length;
  rs_signature_t *signature = NULL;
  length = drive(rs_loadsig_begin(&signature), (Span){sent, (size_t)length}, 1, &nothing);
  free(sent);
  free(nothing);
  if (length < 0) return length;
  length = rs_build_hash_table(signature) == RS_DONE
               ? drive(rs_delta_begin(signature), (Span){next, next_len}, next_len + 64, out)
               : -1;
  rs_free_sumset(signature);
  return length;
}

static rs_result read_old(void *context, rs_long_t at, size_t *length, void **bytes) {
  const Span *old = context;
  if (at < 0 || (uint64_t)at >= old->length) return RS_INPUT_ENDED;
  if (*length > old->length - (size_t)at) *length = old->length - (size_t)at;
  *bytes = (void *)(old->bytes + at);
  return RS_DONE;
}

int64_t delta_decode(const uint8_t *old, size_t old_len, const uint8_t *patch, size_t patch_len, const double *params,
                     uint8_t **out) {
  (void)params;
  Span basis = {old, old_len};
  return drive(rs_patch_begin(read_old, &basis), (Span){patch, patch_len}, old_len + patch_len + 1, out);
}

const char *delta_about(void) {
  static char about[80];
  snprintf(about, sizeof about, "{\"version\": \"%s\"}", rs_librsync_version);
  return about;
}
