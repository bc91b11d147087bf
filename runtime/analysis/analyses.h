/* The analyses of a case's uniform flow. docs/stability.md describes what each one finds. */
#ifndef TFM_ANALYSES_H
#define TFM_ANALYSES_H

#include "runtime/analysis/findings.h"
#include "runtime/analysis/uniform.h"

tfm_status tfm_analyse_steady(const tfm_case *setup, const tfm_kernels *kernels,
                              tfm_findings *findings, tfm_error *error);

/* Evenly spaced and positive. With none, the case's wave or its length sets the wavenumber. */
typedef struct tfm_wavenumbers {
  double from, to;
  size_t count;
} tfm_wavenumbers;

tfm_status tfm_analyse_stability(const tfm_case *setup, const tfm_kernels *kernels,
                                 tfm_wavenumbers wavenumbers, tfm_findings *findings,
                                 tfm_error *error);

typedef struct tfm_range {
  double from, to;
} tfm_range;

/* Zero stands for the default: long waves, and ranges that hold the operating point. */
typedef struct tfm_map_request {
  double wavenumber;
  tfm_range upper, lower; /* superficial velocities, positive and rising */
} tfm_map_request;

tfm_status tfm_analyse_map(const tfm_case *setup, const tfm_kernels *kernels,
                           tfm_map_request request, tfm_findings *findings, tfm_error *error);

#endif
