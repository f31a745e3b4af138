/* Finds how deep the stacks went: the main one to the word, by painting it first, and other threads' to the page. */
#include "counter.h"
#include <errno.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

void *__libc_malloc(size_t), __libc_free(void *);
extern char __libc_single_threaded __attribute__((weak));

enum { PAINTED_WORDS = 32768, OWN_WORDS = 32 };
static const uintptr_t PAINT = (uintptr_t)0xa5c3a5c3a5c3a5c3u;
static char *stack_top;
static uintptr_t *painted;

static __attribute__((noinline)) void paint(void) {
  volatile uintptr_t area[PAINTED_WORDS];
  for (int i = 0; i < PAINTED_WORDS; i++) area[i] = PAINT;
  __asm__("" : "=r"(painted) : "0"(area));
}

void paint_stack(void *top) {
  stack_top = top;
  paint();
}

/* 1 if the page is resident, 0 if it is only mapped, and -1 if it is not mapped. */
static int page_state(char *page) {
  unsigned char state;
  return mincore(page, 1, &state) == 0 ? state & 1 : -1;
}

/* The kernel extends the main stack down to the lowest page that is touched, and fills it with zeros. */
static char *deepest_use(void) {
  uintptr_t *word = painted;
  while (*word == PAINT) word++;
  size_t page = (size_t)getpagesize();
  char *lowest = (char *)((uintptr_t)painted & -page);
  while (page_state(lowest - page) >= 0) lowest -= page;
  if (lowest + page > (char *)(painted - OWN_WORDS) && word > painted) return (char *)word;
  for (word = (uintptr_t *)lowest; (char *)word < lowest + page; word++)
    if (*word) return (char *)word;
  return lowest;
}

struct thread {
  void *(*run)(void *), *argument;
  char *low, *high;
  struct thread *next;
};
static struct thread *threads;
static int64_t running;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void measure_thread(const struct thread *thread) {
  char *page = thread->low;
  while (page < thread->high && page_state(page) != 1) page += getpagesize();
  raise_to(&record->thread_stack, thread->high - page);
}

static void leave_thread(void *thread) {
  measure_thread(thread);
  pthread_mutex_lock(&lock);
  struct thread **link = &threads;
  while (*link && *link != thread) link = &(*link)->next;
  if (*link) *link = (*link)->next;
  pthread_mutex_unlock(&lock);
  ADD(running, -1);
  __libc_free(thread);
}

static void *run_thread(void *given) {
  struct thread *thread = given;
  pthread_attr_t attributes;
  void *low = NULL, *result;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &low, &size);
    pthread_attr_destroy(&attributes);
  } else flag(UNSEEN_THREADS);
  thread->low = (char *)((uintptr_t)low & -(uintptr_t)getpagesize());
  thread->high = (char *)low + size;
  /* A huge page would look like 2 MiB of use. */
  madvise(low, size, MADV_NOHUGEPAGE);
  pthread_mutex_lock(&lock);
  thread->next = threads;
  threads = thread;
  pthread_mutex_unlock(&lock);
  pthread_cleanup_push(leave_thread, thread);
  result = thread->run(thread->argument);
  pthread_cleanup_pop(1);
  return result;
}

EXPORT int pthread_create(pthread_t *id, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
  struct thread *thread = __libc_malloc(sizeof *thread);
  if (!thread) return EAGAIN;
  *thread = (struct thread){.run = run, .argument = argument};
  raise_to(&record->threads, ADD(running, 1));
  int error = NEXT(pthread_create)(id, attributes, run_thread, thread);
  if (error) {
    ADD(running, -1);
    __libc_free(thread);
  }
  return error;
}

void measure_stacks(void) {
  if (painted) raise_to(&record->stack, stack_top - deepest_use());
  /* glibc starts some threads itself, as for thrd_create. */
  if (&__libc_single_threaded && !__libc_single_threaded && !record->threads) flag(UNSEEN_THREADS);
  pthread_mutex_lock(&lock);
  for (struct thread *thread = threads; thread; thread = thread->next) measure_thread(thread);
  pthread_mutex_unlock(&lock);
}

/* A forked child has only the thread that forked. */
void forget_threads(void) {
  lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  threads = NULL;
  running = 0;
}
