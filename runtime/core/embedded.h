/* Files that the build puts inside the binary. */
#pragma once

#include <stddef.h>

/* `text` ends in a NUL that `size` does not count. A table ends with a NULL name. */
typedef struct tfm_embedded {
  const char *name, *text;
  size_t size;
} tfm_embedded;

/* NULL if it is not there. */
const tfm_embedded *tfm_embedded_find(const tfm_embedded *table, const char *name);
