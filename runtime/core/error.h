/* Setting an error and passing it up to the caller, and releasing what is held on the way. */
#pragma once

#include <twofluid/status.h>

#include <stddef.h>

void tfm_error_set(tfm_error *error, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Macros, so that a reader and a static analyser both see which status comes back. */
#define TFM_FAIL(error, status, ...) (tfm_error_set(error, "", __VA_ARGS__), (tfm_status)(status))
#define TFM_REFUSE(error, key, ...)                                                                \
  (tfm_error_set(error, key, __VA_ARGS__), (tfm_status)TFM_BAD_INPUT)
#define TFM_NO_MEMORY(error) TFM_FAIL(error, TFM_MACHINE_FAULT, "out of memory")

/* Returns from the caller unless the call succeeds. */
#define TFM_TRY(call)                                                                              \
  do {                                                                                             \
    const tfm_status tried = (call);                                                               \
    if (tried != TFM_OK) return tried;                                                             \
  } while (0)

/* The same for NetCDF's statuses. */
#define TFM_NC_TRY(call)                                                                           \
  do {                                                                                             \
    const int code = (call);                                                                       \
    if (code != NC_NOERR) return code;                                                             \
  } while (0)

/* Before a declaration: `release` gets the variable's address when that goes out of scope, so the
 * function may return early. clang-tidy cannot follow this, and takes for a leak any memory whose
 * malloc it sees. So take that memory from tfm_allocate. */
#define TFM_AUTO(release) __attribute__((cleanup(release)))
#define TFM_AUTO_FREE TFM_AUTO(tfm_free_pointer)
#define TFM_AUTO_CLOSE TFM_AUTO(tfm_close_descriptor)

void *tfm_allocate(size_t count, size_t size); /* as calloc, but NULL only without memory */
void tfm_free_pointer(void *address);
void tfm_close_descriptor(const int *descriptor); /* unless it is negative */

#define TFM_COUNT(array) (sizeof(array) / sizeof((array)[0]))
