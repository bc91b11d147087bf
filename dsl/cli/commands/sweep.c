/* twofluid sweep on one machine. programs/mpi.c does the same over MPI. */
#include "dsl/cli/sweep/launcher.h"
#include "dsl/cli/sweep/ledger.h"
#include "dsl/cli/sweep/worker.h"
#include "dsl/cli/terminal.h"
#include "runtime/error.h"

#include <omp.h>
#include <poll.h>
#include <stdlib.h>

enum { MOST_JOBS = 1000, SIGNAL_CHECK_MILLISECONDS = 200 };

static tfm_status read_jobs(const tfm_arguments *arguments, size_t *jobs, tfm_error *error) {
  const char *text = tfm_option_value(arguments, "--jobs", 0);
  char *end = NULL;
  const long count = text ? strtol(text, &end, 10) : omp_get_num_procs();
  if (text && (*end || count < 1 || count > MOST_JOBS))
    return TFM_FAIL(error, TFM_BAD_INPUT, "--jobs is '%s'; it must be a whole number from 1 to %d",
                    text, MOST_JOBS);
  *jobs = count < MOST_JOBS ? (size_t)count : MOST_JOBS;
  return TFM_OK;
}

static void share_out(tfm_ledger *ledger, size_t jobs) {
  tfm_worker workers[MOST_JOBS] = {0};
  struct pollfd watched[MOST_JOBS] = {0};
  for (bool busy = true; busy;) {
    busy = false;
    for (size_t i = 0; i < jobs; i++) {
      tfm_worker *worker = &workers[i];
      const bool replied = watched[i].revents != 0;
      char *reply = replied ? tfm_worker_collect(worker) : NULL;
      /* The next run goes out first, so that the worker need not wait for the bookkeeping. */
      size_t run = 0;
      if (!worker->busy && tfm_ledger_next(ledger, &run))
        ledger->status = tfm_worker_assign(worker, ledger->sweep, run, &ledger->error);
      if (replied) tfm_ledger_record(ledger, reply);
      if (tfm_ledger_halted(ledger)) tfm_worker_interrupt(worker);
      watched[i] = (struct pollfd){.fd = tfm_worker_descriptor(worker), .events = POLLIN};
      busy |= worker->busy;
    }
    if (busy) poll(watched, jobs, SIGNAL_CHECK_MILLISECONDS);
  }
  for (size_t i = 0; i < jobs; i++)
    tfm_worker_dismiss(&workers[i]);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  if (tfm_launched_ranks() != 1)
    return TFM_FAIL(error, TFM_MACHINE_FAULT,
                    "a sweep under mpirun or srun needs twofluid-mpi beside twofluid, and it could "
                    "not be started.\n  Install MPI and build again, or leave out the launcher to "
                    "use this machine's cores.");
  size_t jobs = 0;
  TFM_TRY(read_jobs(arguments, &jobs, error));
  tfm_sweep sweep;
  tfm_ledger ledger = {0};
  tfm_status status = tfm_sweep_open(arguments, &sweep, error);
  tfm_catch_signals();
  if (status == TFM_OK) status = tfm_ledger_open(&sweep, &ledger, error);
  if (status == TFM_OK) {
    share_out(&ledger, jobs);
    status = tfm_ledger_finish(&ledger, error);
  }
  tfm_ledger_close(&ledger);
  tfm_sweep_close(&sweep);
  return status;
}

static const tfm_option options[] = {
    {"--vary", "NAME=VALUES", "vary a param or a key over a,b,... or from:to:count", true},
    {"--rows", "FILE", "make a run of each row of a CSV file headed by names", false},
    {"--jobs", "N", "make this many runs at a time; by default one on each core", false},
    {"--keep-results", NULL, "keep each run's full results, in DIR/runs", false},
    {"--resume", NULL, "go on with a sweep that was interrupted", false},
    {0},
};

const tfm_command tfm_sweep_command = {
    .name = "sweep",
    .operand = "CASE",
    .summary = "make many runs, on all cores or under mpirun",
    .rank = 100,
    .reads_case = true,
    .writes_folder = true,
    .options = options,
    .execute = execute,
};
