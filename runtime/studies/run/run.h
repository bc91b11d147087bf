/* What the commands need of a run beyond its public interface. */
#pragma once

#include <jansson.h>
#include <twofluid/run.h>

/* tfm_run, giving the summary as an object for the caller to release; NULL if it never began. */
tfm_status tfm_run_summarised(const tfm_case *setup, const tfm_kernels *kernels,
                              const tfm_run_options *options, json_t **summary, tfm_error *error);
