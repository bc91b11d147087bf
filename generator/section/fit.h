/* Turns a cross-section into the polynomials that kernels evaluate. */
#pragma once

#include <twofluid/section.h>
#include <twofluid/status.h>

/* On success each of these fills the whole section, and the caller frees its pieces. */
tfm_status tfm_fit_pipe(double diameter, tfm_section *section, tfm_error *error);
tfm_status tfm_fit_annulus(double outer_diameter, double inner_diameter, double offset,
                           tfm_section *section, tfm_error *error);

/* Straight walls between points. Levels start at 0 and never fall; one given twice is a ledge. */
tfm_status tfm_fit_points(size_t count, const double *levels, const double *widths,
                          tfm_section *section, tfm_error *error);

/* Called only with 0 <= level <= height. A failure ends the fit with that error. */
typedef tfm_status tfm_width_function(void *context, double level, double *width, tfm_error *error);

/* Refuses, naming the level, a width that is negative, not finite, or zero inside the duct. */
tfm_status tfm_fit_width(double height, tfm_width_function *width, void *context,
                         tfm_section *section, tfm_error *error);
