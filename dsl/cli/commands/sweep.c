/* twofluid sweep on one machine. programs/mpi.c does the same over MPI. */
#include "dsl/cli/sweep/launcher.h"
#include "dsl/cli/sweep/ledger.h"
#include "dsl/cli/sweep/worker.h"
#include "dsl/cli/terminal.h"
#include "runtime/core/error.h"

#include <omp.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/param.h>

enum { MOST_JOBS = 1000, PAUSE_MILLISECONDS = 25 };

/* Collects the replies at intervals, because waking for each one would slow short runs. The poll
 * asks for no event, so only a worker's exit ends the pause early. */
static void supervise_workers(tfm_ledger *ledger, tfm_queue *queue, size_t jobs) {
  tfm_worker workers[MOST_JOBS] = {0};
  struct pollfd exits[MOST_JOBS];
  for (bool busy = true; busy;) {
    busy = false;
    for (size_t i = 0; i < jobs; i++) {
      tfm_worker *worker = &workers[i];
      for (char *reply = NULL; tfm_worker_collect(worker, &reply);)
        tfm_ledger_record(ledger, reply);
      if (tfm_ledger_halted(ledger)) {
        queue->next = queue->count;
        tfm_worker_interrupt(worker);
      } else if (queue->next < queue->count) {
        ledger->status = tfm_worker_start(worker, ledger->sweep, queue, &ledger->error);
      }
      exits[i] = (struct pollfd){.fd = tfm_worker_descriptor(worker)};
      busy |= worker->busy;
    }
    if (busy) poll(exits, jobs, PAUSE_MILLISECONDS);
  }
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  if (tfm_launched_ranks() != 1)
    return TFM_FAIL(error, TFM_MACHINE_FAULT,
                    "a sweep under mpirun or srun needs twofluid-mpi beside twofluid, and it could "
                    "not be started.\n  Install MPI and build again, or leave out the launcher to "
                    "use this machine's cores.");
  int jobs = MIN(omp_get_num_procs(), MOST_JOBS);
  TFM_TRY(tfm_option_count(arguments, "--jobs", MOST_JOBS, &jobs, error));
  TFM_AUTO(tfm_sweep_close) tfm_sweep sweep;
  TFM_TRY(tfm_sweep_open(arguments, &sweep, error));
  tfm_catch_signals();
  TFM_AUTO(tfm_ledger_close) tfm_ledger ledger;
  TFM_TRY(tfm_ledger_open(&sweep, &ledger, error));
  const size_t size = sizeof(tfm_queue) + sweep.axes.runs * sizeof(size_t);
  tfm_queue *queue = tfm_shared_memory(size);
  if (!queue) return TFM_NO_MEMORY(error);
  for (size_t run = 0; tfm_ledger_next(&ledger, &run);)
    queue->runs[queue->count++] = run;
  supervise_workers(&ledger, queue, MIN((size_t)jobs, queue->count));
  munmap(queue, size);
  return tfm_ledger_finish(&ledger, error);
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
