/* A case with one param changed a little. It has the same kernels and as many cells. */
#pragma once

#include <twofluid/case.h>

enum { TFM_MOST_PERTURBATIONS = 32 };

typedef struct tfm_perturbation {
  const char *name;
  const tfm_case *setup;
  double value, change; /* in SI units */
} tfm_perturbation;

typedef struct tfm_perturbations {
  size_t count;
  tfm_perturbation list[TFM_MOST_PERTURBATIONS];
} tfm_perturbations;
