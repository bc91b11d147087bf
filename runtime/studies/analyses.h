/* The analyses of a case's uniform flow. docs/stability.md describes what each one finds. */
#pragma once

#include "runtime/studies/findings.h"
#include "runtime/studies/sensitivity/perturbation.h"
#include "runtime/uniform/uniform.h"

tfm_status tfm_analyse_steady(const tfm_case *setup, const tfm_kernels *kernels,
                              const tfm_perturbations *perturbations, tfm_findings *findings,
                              tfm_error *error);

typedef struct tfm_lowest_equilibrium {
  double holdup, pressure_gradient;
  const char *regime; /* or NULL */
  bool well_posed;
  size_t count; /* of all equilibria */
} tfm_lowest_equilibrium;

/* The first that tfm_analyse_steady lists, or its refusal. */
tfm_status tfm_find_lowest_equilibrium(const tfm_case *setup, const tfm_kernels *kernels,
                                       tfm_lowest_equilibrium *lowest, tfm_error *error);

/* Evenly spaced and positive. With none, the case's wave or its length sets the wavenumber. */
typedef struct tfm_wavenumbers {
  double from, to;
  size_t count;
} tfm_wavenumbers;

tfm_status tfm_analyse_stability(const tfm_case *setup, const tfm_kernels *kernels,
                                 tfm_wavenumbers wavenumbers, tfm_findings *findings,
                                 tfm_error *error);

/* Warns, naming the nearest that do, if a wavenumber does not fit a periodic duct. */
void tfm_check_wavenumber_fits(const tfm_case *setup, const tfm_model *model, double wavenumber,
                               tfm_findings *findings);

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
