/* Progress, warnings and signals for a run at a terminal. Generated projects get a copy of this
 * file, so it may include only public headers. */
#pragma once

#include <twofluid/run.h>

/* From now on SIGINT and SIGTERM are noted and not fatal, and a file size limit is a write error.
 */
void tfm_catch_signals(void);

/* The signal that was noted, or 0. */
int tfm_caught_signal(void);

/* 0 to 3, or 128 + n for TFM_STOPPED by signal n. */
int tfm_exit_status(tfm_status status);

/* Zero it, and set `quiet` to leave out progress. */
typedef struct tfm_terminal {
  bool quiet;
  bool interactive, line_shown;
  double next_seconds, resumed_at;
} tfm_terminal;

/* Catches signals and sets the callbacks and their context: progress and warnings go to standard
 * error, and a signal stops the run. `terminal` must outlive the run. */
void tfm_terminal_attach(tfm_terminal *terminal, tfm_run_options *options);

/* Takes the progress line away. Call it when the run returns. */
void tfm_terminal_clear(tfm_terminal *terminal);

/* A few lines on standard output about a run that finished. */
void tfm_terminal_summary(const tfm_run_result *result, const char *folder);
