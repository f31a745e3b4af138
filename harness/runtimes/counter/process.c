/* Keeps a record for each process, in the folder $DELTABENCH_RECORDS. A program is counted from its start to its exit. */
#include "counter.h"
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

extern void *__libc_stack_end;

/* Other libraries' constructors may allocate before the file is open. */
static struct record unsaved;
struct record *record = &unsaved;
int counting = 1;
uintptr_t era = 1;

static char folder[PATH_MAX];
static int64_t host_statics, anonymous_at_start;

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000 + time.tv_nsec / 1000;
}

static int64_t status_bytes(const char *field) {
  char text[4096] = "";
  int file = open("/proc/self/status", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  const char *found = read(file, text, sizeof text - 1) > 0 ? strstr(text, field) : NULL;
  close(file);
  return found ? 1024 * atoll(found + strlen(field)) : 0;
}

static int create_file(int64_t pid, int64_t time) {
  char path[PATH_MAX + 64];
  snprintf(path, sizeof path, "%s/%lld-%lld", folder, (long long)pid, (long long)time);
  return *folder ? open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600) : -1;
}

/* A forked child starts with what its parent holds, since it may write to all of that. */
static void open_record(void) {
  unsaved = *record;
  record = &unsaved;
  unsaved.pid = getpid();
  unsaved.started = now();
  unsaved.ended = 0;
  unsaved.flags &= ~IS_HOST;
  unsaved.peak = unsaved.live;
  int file = create_file(unsaved.pid, unsaved.started);
  if (file < 0) return;
  if (write(file, &unsaved, sizeof unsaved) == sizeof unsaved) {
    void *saved = (void *)syscall(SYS_mmap, 0L, sizeof unsaved, (long)(PROT_READ | PROT_WRITE), (long)MAP_SHARED, (long)file, 0L);
    if (saved != MAP_FAILED) record = saved;
  }
  close(file);
}

static void after_fork(void) {
  forget_threads();
  open_record();
}

static void update_record(void) {
  int cause = errno;
  measure_stacks();
  record->statics = static_bytes() - host_statics;
  /* A mapped input would be taken for code. */
  if (!(record->flags & (MAPS | RESERVES))) record->runtime = anonymous_at_start + status_bytes("RssFile:");
  errno = cause;
}

static __attribute__((constructor)) void start(void) {
  const char *given = getenv("DELTABENCH_RECORDS");
  snprintf(folder, sizeof folder, "%s", given ? given : "");
  open_record();
  pthread_atfork(NULL, NULL, after_fork);
  anonymous_at_start = status_bytes("RssAnon:");
  update_record();
  paint_stack(__libc_stack_end);
  errno = 0;
}

static __attribute__((destructor)) void finish(void) {
  if (record->pid != getpid()) return;
  update_record();
  record->ended = now();
}

EXPORT void _exit(int status) {
  finish();
  for (;;) syscall(SYS_exit_group, status);
}

EXPORT void _Exit(int status) { _exit(status); }

/* A child must get a record even if the program that it goes on to run does not load the counter. */
EXPORT pid_t vfork(void) { return fork(); }

/* posix_spawn runs no fork handlers, so an empty file says that this child should have a record. */
#define EXPECT_RECORD(spawn)                                                                                           \
  EXPORT int spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,                            \
                   const posix_spawnattr_t *attributes, char *const args[], char *const env[]) {                       \
    pid_t child;                                                                                                       \
    int error = NEXT(spawn)(&child, path, actions, attributes, args, env);                                             \
    if (error) return error;                                                                                           \
    close(create_file(child, 0));                                                                                      \
    if (pid) *pid = child;                                                                                             \
    return 0;                                                                                                          \
  }
EXPECT_RECORD(posix_spawn)
EXPECT_RECORD(posix_spawnp)

/* A host calls these four around loading a contender and around each call, so that its own memory is left out. */

EXPORT void deltabench_before_load(void) {
  era++;
  record->live = record->peak = record->blocks = record->peak_blocks = record->stack = 0;
  record->flags = IS_HOST;
  host_statics = static_bytes();
}

EXPORT void deltabench_after_load(void) {
  counting = 0;
  record->load_peak = record->peak;
}

EXPORT void deltabench_before_call(void) {
  record->peak = record->live;
  counting = 1;
  paint_stack(__builtin_frame_address(0));
}

EXPORT void deltabench_after_call(void) {
  counting = 0;
  update_record();
  struct rusage children;
  if (getrusage(RUSAGE_CHILDREN, &children) == 0) record->children_resident = 1024 * (int64_t)children.ru_maxrss;
}
