/* Finding the name that a mistyped word was meant to be. */
#ifndef TFM_NEAREST_H
#define TFM_NEAREST_H

#include <stddef.h>

/* Start with `word` alone, and offer each name in turn. */
typedef struct tfm_nearest {
  const char *word;
  const char *name; /* the best so far; NULL while none is close */
  size_t distance;
} tfm_nearest;

void tfm_nearest_offer(tfm_nearest *nearest, const char *name);

#endif
