/* `run --verify`: the same run on halved cells, and how far that moves each headline figure. */
#pragma once

#include "dsl/cli/command.h"

#include <twofluid/run.h>

/* Adds `verification` to a finished run's summary: in `result`, in its folder and in its report. If
 * the second run fails, `verification` records that, and its status is returned. */
tfm_status tfm_verify(tfm_host *host, const tfm_arguments *arguments, const tfm_case *setup,
                      const tfm_run_options *options, tfm_run_result *result, tfm_error *error);
