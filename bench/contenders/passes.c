/* As passes.ts, over the example in C. */
#include <deltabench.h>

#define delta_about example_about
#define delta_encode example_encode
#define delta_decode example_decode
#include "../../docs/examples/mine.c"
#undef delta_about
#undef delta_encode
#undef delta_decode

const char *delta_about(void) { return "{\"params\": {\"passes\": {\"default\": 50, \"min\": 1}}}"; }

int64_t delta_decode(const uint8_t *old, size_t old_len, const uint8_t *patch, size_t patch_len, const double *params,
                     uint8_t **out) {
  if (!(*out = malloc(patch_len + 1))) return -1;
  memcpy(*out, patch, patch_len);
  return (int64_t)patch_len;
}

int64_t delta_encode(const uint8_t *old, size_t old_len, const uint8_t *next, size_t next_len, const double *params,
                     uint8_t **out) {
  const double block = 16;
  for (int pass = 0; pass < params[0]; pass++) {
    uint8_t *volatile patch;
    if (example_encode(old, old_len / 50, next, next_len / 50, &block, out) < 0) return -1;
    patch = *out;
    free(patch);
  }
  return delta_decode(old, old_len, next, next_len, params, out);
}
