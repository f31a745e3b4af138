/* What the parts of the counter share. The counter is a library that is preloaded into each process of a contender. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))
/* The C library's own version of a function that the counter replaces. */
#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define ADD(place, amount) __atomic_add_fetch(&(place), (amount), __ATOMIC_RELAXED)

enum { MAPS = 1, MOVES_BREAK = 2, RESERVES = 4, UNSEEN_THREADS = 8, IS_HOST = 16 };

/* One process's figures. They live in a mapped file, so that they survive any exit. records.ts describes and reads them. */
struct record {
  int64_t pid, started, ended, flags;
  int64_t live, peak, blocks, peak_blocks, load_peak;
  int64_t statics, stack, threads, thread_stack;
  int64_t runtime, children_resident;
};
extern struct record *record;

/* Blocks are counted only while `counting` is set. Those of an earlier `era` no longer matter. */
extern int counting;
extern uintptr_t era;

static inline void raise_to(int64_t *most, int64_t value) {
  int64_t seen = __atomic_load_n(most, __ATOMIC_RELAXED);
  while (value > seen && !__atomic_compare_exchange_n(most, &seen, value, 1, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) continue;
}
static inline void charge(int64_t bytes) { raise_to(&record->peak, ADD(record->live, bytes)); }
static inline void flag(int64_t which) { __atomic_or_fetch(&record->flags, which, __ATOMIC_RELAXED); }

/* statics.c */
extern uintptr_t loader_start, loader_end;
int64_t static_bytes(void);

/* stacks.c */
void paint_stack(void *top);
void measure_stacks(void);
void forget_threads(void);
