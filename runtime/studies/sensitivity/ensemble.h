/* Solvers of a case and of its perturbations, which differ only by what those changes do. A
 * derivative is a perturbed solver's figure less the reference's, over the change. */
#pragma once

#include "runtime/stepping/run_state.h"
#include "runtime/studies/findings.h"
#include "runtime/studies/sensitivity/perturbation.h"

typedef struct tfm_ensemble {
  const tfm_perturbations *perturbations;
  tfm_solver *reference, *solvers[TFM_MOST_PERTURBATIONS];
  /* What a steady state still lacks, below the last bits of its values; NULL for any other state.
   * The pressure of a stiff liquid would show that. */
  double *remainders[TFM_MOST_PERTURBATIONS];
  const char *faults[TFM_MOST_PERTURBATIONS]; /* why one has no derivative, or NULL */
} tfm_ensemble;

/* Each begins as `original` has, which must not have taken a step, and stays as it is. Close the
 * ensemble whatever the status. */
tfm_status tfm_ensemble_open(tfm_ensemble *ensemble, tfm_solver *original,
                             const tfm_perturbations *perturbations, tfm_error *error);
void tfm_ensemble_close(tfm_ensemble *ensemble);

/* A solver's figures as in a summary. NULL without memory. */
typedef json_t *tfm_figures_of(tfm_solver *solver);

typedef enum tfm_meaningful {
  TFM_ALL_HAVE_MEANING,
  TFM_ALL_BUT_EXTREMES,
  TFM_NONE_HAS_MEANING
} tfm_meaningful;

/* Notes `sensitivities`, with null for a derivative that has no meaning, and
 * `sensitivity_params`. */
void tfm_note_sensitivities(const tfm_ensemble *ensemble, tfm_figures_of *figures_of,
                            tfm_meaningful meaningful, tfm_findings *findings);
