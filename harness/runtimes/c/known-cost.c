/* A contender whose cost is set by its parameters. Its patch is the new file itself. */
#include <deltabench.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TOUCH, SPIN, PAGE = 4096 };

const char *delta_about(void) {
  return "{\"name\": \"known-cost-c\", \"params\": {\"touch\": {\"default\": 0}, \"spin\": {\"default\": 0}}}";
}

static double now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int64_t copy(const uint8_t *bytes, size_t length, uint8_t **out) {
  if (!(*out = malloc(length + 1))) return -1;
  memcpy(*out, bytes, length);
  return (int64_t)length;
}

int64_t delta_encode(const uint8_t *old, size_t old_len, const uint8_t *next, size_t next_len, const double *params,
                     uint8_t **out) {
  if (params[SPIN] > 0)
    for (double end = now_ms() + params[SPIN]; now_ms() < end;) continue;
  if (params[TOUCH] > 0) {
    volatile uint8_t *held = malloc((size_t)params[TOUCH]);
    if (!held) return -1;
    for (size_t at = 0; at < (size_t)params[TOUCH]; at += PAGE) held[at] = 1;
    free((void *)held);
  }
  return copy(next, next_len, out);
}

int64_t delta_decode(const uint8_t *old, size_t old_len, const uint8_t *patch, size_t patch_len, const double *params,
                     uint8_t **out) {
  return copy(patch, patch_len, out);
}

#ifdef AS_PROGRAM
/* Usage: known-cost BYTES <NEW >PATCH */
int main(int argc, char **argv) {
  char *volatile held = malloc(argc > 1 ? (size_t)atol(argv[1]) : 0);
  for (int byte; (byte = getchar()) != EOF;) putchar(byte);
  free(held);
  return 0;
}
#endif
