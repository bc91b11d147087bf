/* Finding the name that a mistyped word was meant to be. */
#pragma once

/* Start with `word` alone, and offer each name in turn. Of two that are as close, the first wins.
 * Letter case and leading dashes do not count. */
typedef struct tfm_nearest {
  const char *word;
  const char *name; /* the best so far; NULL while none is close */
  double distance;
} tfm_nearest;

void tfm_nearest_offer(tfm_nearest *nearest, const char *name);
