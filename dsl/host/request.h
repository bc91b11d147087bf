/* Which case to load, and how. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct tfm_request {
  const char *path;
  const char *const *overrides; /* NAME=VALUE; a later one wins */
  size_t override_count;
  const char *const *readable; /* folders that the case may read besides its own */
  size_t readable_count;
  bool uniform_only; /* no run follows: no settings are listed, and all slopes share a kernel */
} tfm_request;
