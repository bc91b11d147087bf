#include "runtime/stepping/implicit/interleave.h"

typedef double pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

/* Two fields at two points at a time. An odd last field goes with the one before it again. */
static inline __attribute__((always_inline)) void transpose(double *const *restrict fields,
                                                            ptrdiff_t count, double *in_band,
                                                            ptrdiff_t points, bool outwards) {
  for (ptrdiff_t point = 0; point < points; point += 2) {
    double *both = in_band + point * count;
#pragma GCC unroll 4
    for (ptrdiff_t rank = 0; rank < count; rank += 2) {
      const ptrdiff_t first = rank + 1 < count ? rank : rank - 1;
      pair *ordered[] = {(pair *)(both + first), (pair *)(both + count + first)},
           *apart[] = {(pair *)(fields[first] + point), (pair *)(fields[first + 1] + point)};
      const pair one = *(outwards ? ordered : apart)[0], other = *(outwards ? ordered : apart)[1];
      *(outwards ? apart : ordered)[0] = (pair){one[0], other[0]};
      *(outwards ? apart : ordered)[1] = (pair){one[1], other[1]};
    }
  }
}

/* The usual counts get loops of their own. */
void tfm_interleave(double *const *fields, int count, double *in_band, ptrdiff_t points,
                    bool outwards) {
#define TRANSPOSE(count)                                                                           \
  (outwards ? transpose(fields, count, in_band, points, true)                                      \
            : transpose(fields, count, in_band, points, false))
  if (count == 2)
    TRANSPOSE(2);
  else if (count == 4)
    TRANSPOSE(4);
  else if (count == 5)
    TRANSPOSE(5);
  else
    TRANSPOSE(count);
}
