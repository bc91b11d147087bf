/* As much of a summary as a page can hold. What is cut is listed under "thinned", by its key:
 * {"total": the rows or bytes that there were, "failed": rows, "warned": rows}. */
#pragma once

#include "runtime/core/lazy_list.h"

#include <stdbool.h>

/* A copy whose long lists and texts are cut, so that it takes about `bytes` of a page at most.
 * NULL without memory. */
json_t *tfm_summary_excerpt(const json_t *summary, size_t bytes);

/* Sets `key` to as many of the rows as any page holds. False if a row cannot be made. */
bool tfm_excerpt_add_rows(json_t *summary, const char *key, tfm_lazy_list rows);
