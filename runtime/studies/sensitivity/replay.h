/* Takes an ensemble through each step of a run, so that its differences owe nothing to the choice
 * of steps. */
#pragma once

#include "runtime/studies/sensitivity/cycles.h"
#include "runtime/studies/sensitivity/ensemble.h"

typedef struct tfm_replay tfm_replay;

/* It listens to `original`, which must not have taken a step, and whose results it leaves as they
 * are. Destroy it whatever the status, and before that solver. */
tfm_status tfm_replay_create(tfm_solver *original, const tfm_perturbations *perturbations,
                             tfm_replay **created, tfm_error *error);
void tfm_replay_destroy(tfm_replay *replay);

const tfm_ensemble *tfm_replay_ensemble(const tfm_replay *replay);
const tfm_cycles *tfm_replay_cycles(const tfm_replay *replay);

/* Notes the sensitivities of a run's figures, and warns of those that have no meaning. */
void tfm_replay_note(const tfm_replay *replay, tfm_findings *findings);
