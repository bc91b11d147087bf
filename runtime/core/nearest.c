/* Finds the name that a mistyped word most likely meant, by edit distance. */
#include "runtime/core/nearest.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

enum { LONGEST = 80 };

static bool same(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The edit distance, which counts insertions, deletions, substitutions and swaps of neighbours. */
static size_t edits_between(const char *a, size_t rows, const char *b, size_t columns) {
  size_t cost[LONGEST + 1][LONGEST + 1];
  for (size_t i = 0; i <= rows; i++)
    for (size_t j = 0; j <= columns; j++) {
      cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      const bool differ = !same(a[i - 1], b[j - 1]);
      cost[i][j] = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
      if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
        cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

void tfm_nearest_offer(tfm_nearest *nearest, const char *name) {
  const char *typed = nearest->word + strspn(nearest->word, "-");
  const char *meant = name + strspn(name, "-");
  const size_t typed_length = strlen(typed), meant_length = strlen(meant);
  if (typed_length > LONGEST || meant_length > LONGEST) return;
  /* Typing only part of a name counts as 1.5 edits at most, and wins a tie. */
  const bool is_part = typed_length > 3 ? strcasestr(meant, typed) != NULL
                                        : typed_length == 3 && strncasecmp(typed, meant, 3) == 0;
  const size_t edits = edits_between(typed, typed_length, meant, meant_length);
  const double distance = is_part ? fmin(0.9 * (double)edits, 1.5) : (double)edits;
  const bool close =
      is_part || edits <= 1 || 3 * edits <= typed_length || 3 * edits <= meant_length + 1;
  if (!close || (nearest->name && distance >= nearest->distance)) return;
  nearest->name = name;
  nearest->distance = distance;
}
