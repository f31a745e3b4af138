/*
 * Indexes old in blocks, looks each position of new up, and extends what matches.
 * A patch is new's length, then records: a count of literal bytes, those bytes, a copy's length and its place in old.
 */
#include <deltabench.h>
#include <stdlib.h>
#include <string.h>

const char *delta_about(void) {
  return "{\"name\": \"mine-c\", \"params\": {\"block\": {\"default\": 16, \"min\": 8, \"max\": 4096}}}";
}

static uint8_t *put(uint8_t *to, size_t value) {
  for (; value > 127; value >>= 7) *to++ = (uint8_t)(value | 128);
  *to = (uint8_t)value;
  return to + 1;
}

static size_t get(const uint8_t **from, const uint8_t *end) {
  size_t value = 0;
  for (unsigned shift = 0; *from < end && shift < 8 * sizeof value; shift += 7) {
    value |= (size_t)(**from & 127) << shift;
    if (*(*from)++ < 128) break;
  }
  return value;
}

static uint8_t *record(uint8_t *to, const uint8_t *literal, size_t count, size_t length, size_t from) {
  to = put(to, count);
  memcpy(to, literal, count);
  return put(put(to + count, length), from);
}

static size_t hash(const uint8_t *bytes, size_t block) {
  uint32_t sum = 0;
  while (block--) sum = sum * 31 + *bytes++;
  return sum;
}

int64_t delta_encode(const uint8_t *old, size_t old_len, const uint8_t *next, size_t next_len, const double *params,
                     uint8_t **out) {
  size_t block = (size_t)params[0], slots = 2 * (old_len / block) + 1, done = 0;
  size_t *table = calloc(slots, sizeof *table);
  uint8_t *patch = malloc(2 * next_len + 64);
  if (!table || !patch) return free(table), free(patch), -1;
  for (size_t at = 0; at + block <= old_len; at += block) table[hash(old + at, block) % slots] = at;

  uint8_t *to = put(patch, next_len);
  for (size_t at = 0; at + block <= next_len;) {
    size_t from = table[hash(next + at, block) % slots], length = 0;
    while (from + length < old_len && at + length < next_len && old[from + length] == next[at + length]) length++;
    if (length < block) {
      at++;
      continue;
    }
    to = record(to, next + done, at - done, length, from);
    done = at += length;
  }
  to = record(to, next + done, next_len - done, 0, 0);
  free(table);
  *out = patch;
  return to - patch;
}

int64_t delta_decode(const uint8_t *old, size_t old_len, const uint8_t *patch, size_t patch_len, const double *params,
                     uint8_t **out) {
  const uint8_t *end = patch + patch_len;
  size_t size = get(&patch, end), at = 0;
  uint8_t *next = malloc(size ? size : 1);
  if (!next) return -1;
  while (patch < end) {
    size_t count = get(&patch, end);
    if (count > (size_t)(end - patch) || count > size - at) return free(next), -1;
    memcpy(next + at, patch, count);
    patch += count;
    at += count;
    size_t length = get(&patch, end), from = get(&patch, end);
    if (from > old_len || length > old_len - from || length > size - at) return free(next), -1;
    memcpy(next + at, old + from, length);
    at += length;
  }
  if (at < size) return free(next), -1;
  *out = next;
  return (int64_t)size;
}
