/* Runs that keep only their last state. */
#pragma once

#include "runtime/studies/distance.h"
#include "runtime/studies/findings.h"

/* Called between steps with the part of the run that is done. Returning false stops the study. */
typedef struct tfm_watcher {
  bool (*proceed)(const char *activity, double fraction, void *context);
  void *context;
} tfm_watcher;

/* A case with its kernels, and where its runs report. */
typedef struct tfm_bench {
  const tfm_case *setup;
  const tfm_kernels *kernels;
  tfm_watcher watcher;
  tfm_findings *findings;
  tfm_norm norm;
  bool exact_steps; /* its runs take fixed steps as given, whatever the case says */
} tfm_bench;

typedef struct tfm_trial {
  char method[64];
  double step; /* the mean, unless it was fixed */
  tfm_error failure;
  json_t *warnings; /* the solver's, of a run that finished */
  /* The rest is of a run that finished. */
  tfm_final_state state;
  char step_limit[32], step_note[256]; /* the note is empty if the steps were those asked for */
  bool has_other_steps;                /* than the fixed one, apart from the last */
  double energy_drift, solve_seconds;
  long steps, rhs_evaluations;
  int order;
} tfm_trial;

/* The case's stepping with a fixed step in its place. */
tfm_time tfm_with_fixed_step(tfm_time time, double step);

/* The largest step that the initial state allows with the method in `time`. Where it allows any,
 * this gives one in which the fastest wave crosses about two cells. */
tfm_status tfm_stable_step(const tfm_bench *bench, tfm_time time, double *step, tfm_error *error);

/* The largest step up to `step` that divides `stop`, at least eight times. */
double tfm_dividing_step(double stop, double step);

/* Runs straight to the stop time. A refused step or a breakdown is the trial's `failure`, and the
 * call succeeds. Release the trial whatever the status. */
tfm_status tfm_trial_run(const tfm_bench *bench, tfm_time time, tfm_trial *trial, tfm_error *error);
void tfm_trial_release(tfm_trial *trial);

static inline bool tfm_trial_finished(const tfm_trial *trial) {
  return trial->state.count > 0;
}

/* Makes the warnings of a study's most accurate run those of the study. */
void tfm_trial_adopt_warnings(const tfm_trial *trial, tfm_findings *findings);

/* An object with a number for each field that the trial has, if it finished. */
json_t *tfm_by_field(const tfm_trial *trial, const double *numbers);

/* Notes the norm, what each field's errors are against, and the fields beside their exact values.
 * `otherwise` names what stands for the exact solution where the case gives none. */
void tfm_trial_note_fields(const tfm_bench *bench, const tfm_trial *trial, bool against_exact,
                           const char *otherwise);

/* Adds the run's drift, cost and status to a row, and any warning that the study does not have. */
void tfm_trial_describe(const tfm_trial *trial, json_t *row, tfm_findings *findings);

/* A run at ever smaller steps. `error` is its distance from the run at twice its step. */
typedef struct tfm_reference {
  tfm_trial trial;
  tfm_distance error;
  bool stalled; /* halving no longer helps */
} tfm_reference;

/* Fails if the case breaks down at any step. Release the reference's trial whatever the status. */
tfm_status tfm_reference_begin(const tfm_bench *bench, tfm_reference *reference, tfm_error *error);

/* Halves the step until the error is well below each of these trials', as far as round-off and a
 * cost in proportion to theirs allow. */
tfm_status tfm_reference_tighten(const tfm_bench *bench, tfm_reference *reference,
                                 const tfm_trial *trials, size_t count, tfm_error *error);

/* Whether an error is large enough to be told from the reference's own and from round-off. */
bool tfm_reference_resolves(const tfm_reference *reference, double error);
bool tfm_reference_resolves_field(const tfm_reference *reference, size_t field, double error);

json_t *tfm_reference_describe(const tfm_reference *reference, tfm_findings *findings);
