/* Looking at the state: what the user should be warned of, and why a run broke down. */
#pragma once

#include "runtime/core/soundness.h"
#include "runtime/stepping/run_state.h"

void tfm_watch(tfm_solver *solver);

/* Gives TFM_BREAKDOWN with the cause, the place and advice. */
tfm_status tfm_report_breakdown(tfm_solver *solver, tfm_error *error);

/* Ends the message of a breakdown with what may help. */
void tfm_advise(const tfm_solver *solver, bool ran_dry, tfm_error *error);

/* Counts a step and what set its length, and warns once if the run crawls. */
void tfm_watch_progress(tfm_solver *solver, tfm_limit limit);

/* Puts the place where the state changes fastest before the message. Gives TFM_BREAKDOWN. */
tfm_status tfm_add_place(tfm_solver *solver, tfm_error *error);
