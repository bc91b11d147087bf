/* What the commands need of a run beyond its public interface. */
#pragma once

#include "runtime/studies/sensitivity/perturbation.h"

#include <jansson.h>
#include <twofluid/run.h>

/* tfm_run, giving the summary as an object for the caller to release; NULL if it never began. */
tfm_status tfm_run_summarised(const tfm_case *setup, const tfm_kernels *kernels,
                              const tfm_run_options *options, json_t **summary, tfm_error *error);

/* As tfm_run, with the derivatives of its figures in the summary. It cannot resume. */
tfm_status tfm_run_perturbed(const tfm_case *setup, const tfm_kernels *kernels,
                             const tfm_run_options *options, const tfm_perturbations *perturbations,
                             tfm_run_result *result, tfm_error *error);

/* 1 or -1. A run's summary has the drop from left to right, and a reader's is along the flow. */
double tfm_downstream(const json_t *summary);
