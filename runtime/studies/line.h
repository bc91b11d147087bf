/* The steady flow of a whole line or a network, on the case's own cells. */
#pragma once

#include "runtime/studies/linear/verdict.h"
#include "runtime/studies/sensitivity/perturbation.h"

typedef struct tfm_line_request {
  tfm_verdict_detail detail;
  const tfm_perturbations *perturbations; /* may be NULL */
} tfm_line_request;

/* The same case with a steady start, and with the default steps. */
tfm_case tfm_steady_case(const tfm_case *setup);

/* A solver at that start. TFM_BAD_INPUT, with the cause, if the line has no steady flow. */
tfm_status tfm_solver_of_line(const tfm_case *setup, const tfm_kernels *kernels,
                              tfm_solver **solver, tfm_findings *findings, tfm_error *error);

/* Notes `line`, and the sensitivities. A network adds its `nodes` and `ducts`. */
tfm_status tfm_solve_line(const tfm_case *setup, const tfm_kernels *kernels,
                          tfm_line_request request, tfm_findings *findings, tfm_error *error);
