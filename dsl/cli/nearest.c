#include "dsl/cli/nearest.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 40 };

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours, whatever the letter case. */
static size_t edits_between(const char *a, size_t rows, const char *b, size_t columns) {
  size_t cost[LONGEST + 1][LONGEST + 1];
  for (size_t i = 0; i <= rows; i++)
    for (size_t j = 0; j <= columns; j++) {
      cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      const bool differ = strncasecmp(&a[i - 1], &b[j - 1], 1) != 0;
      cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

void tfm_nearest_offer(tfm_nearest *nearest, const char *name) {
  const char *typed = nearest->word + strspn(nearest->word, "-");
  const char *meant = name + strspn(name, "-");
  const size_t typed_length = strlen(typed), meant_length = strlen(meant);
  if (typed_length > LONGEST || meant_length > LONGEST) return;
  const bool abbreviates = typed_length > 2 && strncasecmp(typed, meant, typed_length) == 0;
  const size_t distance = abbreviates ? 1 : edits_between(typed, typed_length, meant, meant_length);
  if (distance > (meant_length + 1) / 3 || (nearest->name && distance >= nearest->distance)) return;
  nearest->name = name;
  nearest->distance = distance;
}
