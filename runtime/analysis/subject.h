/* The straight duct and the uniform flow that stand for a case in an analysis. */
#ifndef TFM_SUBJECT_H
#define TFM_SUBJECT_H

#include "runtime/analysis/findings.h"
#include "runtime/analysis/uniform.h"

typedef struct tfm_subject {
  tfm_duct duct;
  tfm_flow flow;
  bool uniform; /* the case really is like this all along */
} tfm_subject;

tfm_status tfm_subject_of(const tfm_case *setup, const tfm_kernels *kernels, tfm_subject *subject,
                          tfm_error *error);

/* The same without solving for a steady start, which may have no solution. The slope and an
 * inflow's rates hold; the rest of such a start's flow does not. */
tfm_status tfm_unsolved_subject_of(const tfm_case *setup, const tfm_kernels *kernels,
                                   tfm_subject *subject, tfm_error *error);

double tfm_length_of(const tfm_case *setup);
bool tfm_has_inflow(const tfm_case *setup);
bool tfm_route_bends(const tfm_route *route);

/* The sine of the inclination between a route's points `index` and `index + 1`. */
double tfm_segment_slope(const tfm_route *route, size_t index);

double tfm_degrees_of_slope(double slope);

/* Warns, naming the nearest that do, if a wavenumber does not fit a periodic duct. */
void tfm_check_wavenumber_fits(const tfm_case *setup, double wavenumber, tfm_findings *findings);

#endif
