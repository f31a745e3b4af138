/* Counts the bytes that a process asks for, through malloc and its relatives, mmap and sbrk. C++'s new calls malloc. */
#include "counter.h"
#include <errno.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *), *__sbrk(intptr_t);

/* This follows each block. A header would move the pointer, and break code that calls glibc's own free. */
struct trailer {
  size_t size;
  uintptr_t seal;
};

static const uintptr_t SEAL = (uintptr_t)0x9e3779b97f4a7c15u;
#define CALLER ((uintptr_t)__builtin_return_address(0))

/* glibc keeps a chunk's size in the word before it. Bit 1 marks a mapped chunk, which has one word less to use. */
static size_t usable(void *block) {
  size_t word = *(size_t *)((uintptr_t)block - sizeof word);
  return (word & ~(size_t)7) - (word & 2 ? 2 : 1) * sizeof word;
}

static struct trailer *trailer_of(void *block) { return (struct trailer *)((char *)block + usable(block)) - 1; }

/* 0 for a block that was not counted, and an arbitrary large number for one that did not come from here. */
static uintptr_t era_of(void *block) { return trailer_of(block)->seal ^ SEAL ^ (uintptr_t)block; }

static size_t padded(size_t size) { return size > SIZE_MAX - sizeof(struct trailer) ? SIZE_MAX : size + sizeof(struct trailer); }

/* The loader's own blocks belong to the runtime, and their sizes depend on the lengths of paths. */
static void *enter(void *block, size_t size, uintptr_t caller) {
  if (!block) return NULL;
  int counted = counting && (caller < loader_start || caller >= loader_end);
  *trailer_of(block) = (struct trailer){size, SEAL ^ (uintptr_t)block ^ (counted ? era : 0)};
  if (!counted) return block;
  charge((int64_t)size);
  raise_to(&record->peak_blocks, ADD(record->blocks, 1));
  return block;
}

static void discharge(size_t size) {
  ADD(record->live, -(int64_t)size);
  ADD(record->blocks, -1);
}

EXPORT void *malloc(size_t size) { return enter(__libc_malloc(padded(size)), size, CALLER); }

EXPORT void *calloc(size_t count, size_t each) {
  size_t size;
  if (__builtin_mul_overflow(count, each, &size)) size = SIZE_MAX;
  return enter(__libc_calloc(1, padded(size)), size, CALLER);
}

EXPORT void free(void *block) {
  if (block && era_of(block) == era) discharge(trailer_of(block)->size);
  __libc_free(block);
}

EXPORT void *realloc(void *block, size_t size) {
  if (!block) return enter(__libc_malloc(padded(size)), size, CALLER);
  if (size == 0) return free(block), NULL;
  int counted = era_of(block) == era;
  size_t before = trailer_of(block)->size;
  void *resized = __libc_realloc(block, padded(size));
  if (resized && counted) discharge(before);
  return enter(resized, size, CALLER);
}

EXPORT void *memalign(size_t alignment, size_t size) { return enter(__libc_memalign(alignment, padded(size)), size, 0); }
EXPORT void *aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }
EXPORT void *valloc(size_t size) { return memalign((size_t)getpagesize(), size); }
EXPORT void *pvalloc(size_t size) { return valloc(size ? ((size - 1) | ((size_t)getpagesize() - 1)) + 1 : 0); }

EXPORT int posix_memalign(void **out, size_t alignment, size_t size) {
  if (alignment < sizeof(void *) || alignment & (alignment - 1)) return EINVAL;
  void *block = memalign(alignment, size);
  if (!block) return ENOMEM;
  *out = block;
  return 0;
}

EXPORT size_t malloc_usable_size(void *block) {
  if (!block) return 0;
  return era_of(block) <= era ? trailer_of(block)->size : usable(block);
}

/* A mapping stays charged if it does not fit in this table, or is unmapped in parts. */
enum { MAPPINGS = 1024 };
static struct {
  void *start;
  size_t size;
} mappings[MAPPINGS];

static void *enter_mapping(void *start, size_t size) {
  if (start == MAP_FAILED || !counting) return start;
  flag(MAPS);
  charge((int64_t)size);
  for (int i = 0; i < MAPPINGS; i++) {
    if (!__sync_bool_compare_and_swap(&mappings[i].start, NULL, start)) continue;
    mappings[i].size = size;
    break;
  }
  return start;
}

static void leave_mapping(void *start, size_t size) {
  for (int i = 0; start && i < MAPPINGS; i++)
    if (mappings[i].size == size && __sync_bool_compare_and_swap(&mappings[i].start, start, NULL)) {
      ADD(record->live, -(int64_t)size);
      return;
    }
}

EXPORT void *mmap(void *hint, size_t size, int protection, int flags, int file, off_t offset) {
  void *start = (void *)syscall(SYS_mmap, hint, size, (long)protection, (long)flags, (long)file, offset);
  if (protection != PROT_NONE && !(flags & MAP_NORESERVE)) return enter_mapping(start, size);
  /* Go, Java and Node reserve far more addresses than they use, so the size says nothing. */
  if (counting) flag(RESERVES);
  return start;
}

EXPORT void *mmap64(void *hint, size_t size, int protection, int flags, int file, off64_t offset) {
  return mmap(hint, size, protection, flags, file, offset);
}

EXPORT int munmap(void *start, size_t size) {
  leave_mapping(start, size);
  return (int)syscall(SYS_munmap, start, size);
}

EXPORT void *mremap(void *start, size_t before, size_t size, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  void *target = flags & MREMAP_FIXED ? va_arg(rest, void *) : NULL;
  va_end(rest);
  void *moved = (void *)syscall(SYS_mremap, start, before, size, (long)flags, target);
  if (moved != MAP_FAILED) leave_mapping(start, before);
  return enter_mapping(moved, size);
}

/* glibc's malloc does not come through here. */
EXPORT void *sbrk(intptr_t growth) {
  void *before = __sbrk(growth);
  if (before == (void *)-1 || growth <= 0 || !counting) return before;
  flag(MOVES_BREAK);
  charge(growth);
  return before;
}

EXPORT int brk(void *end) { return sbrk((char *)end - (char *)__sbrk(0)) == (void *)-1 ? -1 : 0; }
