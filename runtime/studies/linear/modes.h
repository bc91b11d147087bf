/* The modes of a linear system that grow fastest, or decay most slowly. */
#pragma once

#include "runtime/studies/linear/linear_system.h"

enum { TFM_MOST_MODES = 8 };

typedef struct tfm_line_mode {
  double complex rate;   /* the growth rate in 1/s, and an angular frequency that is not negative */
  double complex *shape; /* as x */
} tfm_line_mode;

/* The rightmost comes first. Neutral modes, such as a trapped pool's, are left out. */
typedef struct tfm_line_modes {
  size_t count;
  tfm_line_mode list[TFM_MOST_MODES];
} tfm_line_modes;

/* The first is quicker, and gives none where a rough search shows that none grows. */
typedef enum tfm_mode_search { TFM_GROWING_MODES, TFM_RIGHTMOST_MODES } tfm_mode_search;

/* Release them whatever the status. */
tfm_status tfm_find_modes(const tfm_linear_system *linear, tfm_mode_search kind,
                          tfm_line_modes *modes, tfm_error *error);
void tfm_modes_release(tfm_line_modes *modes);

static inline bool tfm_grows(double complex rate) {
  return creal(rate) > 1e-6 * cabs(rate);
}
