/* The functions of a contender in C, or in any language that can make a shared library. See docs/contenders.md. */
#ifndef DELTABENCH_H
#define DELTABENCH_H

#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define DELTA_API __declspec(dllexport)
#else
#define DELTA_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Each returns the output's length and sets *out, or returns a negative number. If errno is then ENOMEM, the status is
 * out-of-memory. `params` are in the order declared: a number as itself, a boolean as 0 or 1, and one of a list of
 * texts as its place in the list, from 0.
 */
DELTA_API int64_t delta_encode(const uint8_t *old, size_t old_len, const uint8_t *next, size_t next_len,
                               const double *params, uint8_t **out);
DELTA_API int64_t delta_decode(const uint8_t *old, size_t old_len, const uint8_t *patch, size_t patch_len,
                               const double *params, uint8_t **out);

/* Optional: JSON with the contender's name, params and so on. The name defaults to the file's. */
DELTA_API const char *delta_about(void);

/* Optional: releases an output. The default is free(). */
DELTA_API void delta_free(uint8_t *out);

/* Optional: what the receiver sends first. Its size is reported. */
DELTA_API int64_t delta_signature(const uint8_t *old, size_t old_len, const double *params, uint8_t **out);

#ifdef __cplusplus
}
#endif

#endif
