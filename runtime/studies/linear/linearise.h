/* The linear model of a steady line, for the design of controllers. */
#pragma once

#include "runtime/results/folder.h"
#include "runtime/studies/analyses.h"
#include "runtime/studies/linear/plant.h"

typedef struct tfm_linearise_request {
  size_t order;          /* 0 keeps every state */
  tfm_range frequencies; /* in rad/s; zero stands for a range that holds the line's slow modes */
  const tfm_folder *folder;
} tfm_linearise_request;

/* Writes linear.nc. `plant` is as for tfm_plant_open. */
tfm_status tfm_linearise_line(const tfm_case *setup, const tfm_kernels *kernels, tfm_plant plant,
                              tfm_linearise_request request, tfm_findings *findings,
                              tfm_error *error);
