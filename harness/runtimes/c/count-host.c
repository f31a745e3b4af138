/*
 * Calls one function of a library under Callgrind or the memory counter, with no Node in the process to add to the count.
 * It answers `hold` and `call` as host.ts describes. Usage: count-host LIBRARY FUNCTION PARAM...
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef int64_t Coder(const uint8_t *, size_t, const uint8_t *, size_t, const double *, uint8_t **);
typedef void Release(void *);
typedef void Mark(void);

enum { CHANNEL = 3 };
static FILE *requests, *replies;
static uint8_t *inputs[2];
static size_t lengths[2];
static Mark *before_call, *after_call;

static void *need(void *found, const char *complaint) {
  if (found) return found;
  fprintf(stderr, "%s\n", complaint ? complaint : dlerror());
  exit(1);
}

static void nothing(void) {}

/* One of the memory counter's functions, if the counter is preloaded. */
static Mark *mark(const char *name) {
  Mark *found = (Mark *)dlsym(RTLD_DEFAULT, name);
  return found ? found : nothing;
}

static void hold(void) {
  for (int i = 0; i < 2; i++) {
    free(inputs[i]);
    inputs[i] = need(malloc(lengths[i] + 1), "out of memory");
    if (fread(inputs[i], 1, lengths[i], requests) != lengths[i]) exit(1);
  }
  fputs("{\"length\":0}\n", replies);
}

static void call(const char *name, Coder *coder, Release *release, const double *params) {
  uint8_t *out = NULL;
  double load;
  before_call();
  errno = 0;
  if (before_call == nothing) getloadavg(&load, 1);
  long long length = coder(inputs[0], lengths[0], inputs[1], lengths[1], params, &out);
  int cause = errno;
  if (before_call == nothing) getloadavg(&load, 1);
  after_call();
  if (length < 0 || (length > 0 && !out)) {
    fprintf(replies, "{\"length\":0,\"error\":\"%s returned %lld\",\"noMemory\":%d}\n", name, length, cause == ENOMEM);
    return;
  }
  fprintf(replies, "{\"length\":%lld}\n", length);
  if (!out) return;
  fwrite(out, 1, (size_t)length, replies);
  release(out);
}

int main(int argc, char **argv) {
  before_call = mark("deltabench_before_call");
  after_call = mark("deltabench_after_call");
  mark("deltabench_before_load")();
  void *library = need(dlopen(argv[1], RTLD_NOW), NULL);
  /* A worker calls this too, and a library may set itself up there. */
  const char *(*about)(void) = (const char *(*)(void))dlsym(library, "delta_about");
  if (about) about();
  mark("deltabench_after_load")();
  Coder *coder = (Coder *)need(dlsym(library, argv[2]), NULL);
  Release *release = (Release *)dlsym(library, "delta_free");
  /* Under the counter, all blocks come from the counter's malloc, and this would find glibc's free. */
  if (!release && before_call == nothing) release = (Release *)dlsym(library, "free");
  double *params = need(calloc((size_t)argc, sizeof *params), "out of memory");
  for (int i = 3; i < argc; i++) params[i - 3] = strtod(argv[i], NULL);
  requests = need(fdopen(CHANNEL, "r"), "no channel");
  replies = need(fdopen(CHANNEL, "w"), "no channel");

  for (char line[256]; fgets(line, sizeof line, requests); fflush(replies)) {
    if (sscanf(line, "{\"do\":\"hold\",\"lengths\":[%zu,%zu]}", &lengths[0], &lengths[1]) == 2) hold();
    else call(argv[2], coder, release ? release : free, params);
  }
  /* The contender's threads must not keep the process alive. */
  _exit(0);
}
