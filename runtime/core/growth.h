/* Arrays that grow by one item at a time. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>

/* Makes room for one more item after the first `count`. `address` is that of the array's pointer,
 * which starts as NULL. The room doubles at each power of two, so no capacity need be kept. False
 * without memory, and the array is then unchanged. */
static inline bool tfm_make_room(void *address, size_t count, size_t size) {
  if (count & (count - 1)) return true;
  void *grown = reallocarray(*(void **)address, count ? 2 * count : 1, size);
  if (grown) *(void **)address = grown;
  return grown;
}
