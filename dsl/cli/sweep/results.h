/* What a sweep leaves in its folder and shows on standard output. */
#pragma once

#include "dsl/cli/sweep/journal.h"
#include "runtime/studies/study_files.h"

/* `ending` and `error` say how the sweep ended. Returns `ending`, unless writing fails or every run
 * has failed. */
tfm_status tfm_sweep_publish(const tfm_sweep *sweep, const tfm_journal *journal, tfm_folder *folder,
                             tfm_status ending, tfm_error *error);
