/* Between fields that lie one after the other, as in a state, and side by side, as in a band. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* For two or more fields at an even number of points. It copies into the band unless `outwards`. */
void tfm_interleave(double *const *fields, int count, double *in_band, ptrdiff_t points,
                    bool outwards);
