/* twofluid-mpi: a sweep over the ranks of an MPI job. Every rank passes runs to one worker process
 * and sleeps meanwhile. Rank 0 also keeps the ledger, and alone prints. */
#include "dsl/cli/dispatch.h"
#include "dsl/cli/sweep/launcher.h"
#include "dsl/cli/sweep/ledger.h"
#include "dsl/cli/sweep/worker.h"
#include "dsl/cli/terminal.h"
#include "runtime/core/error.h"

#include <math.h>
#include <mpi.h>
#include <omp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum { ROOT = 0, TAG = 0 };

/* Rank 0 sends each other rank a run's number, or one of these. */
enum { INTERRUPT = -1, LEAVE = -2 };

static void send_order(long order, int rank) {
  MPI_Send(&order, 1, MPI_LONG, rank, TAG, MPI_COMM_WORLD);
}

/* Probes twice. Open MPI receives messages only after a probe has looked, so a single probe would
 * miss them until after the next sleep. */
static bool has_message(MPI_Status *envelope) {
  int waiting = 0;
  for (int probe = 0; probe < 2 && !waiting; probe++)
    MPI_Iprobe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &waiting, envelope);
  return waiting;
}

/* Sleeps, because MPI's blocking calls spin and would take the core from the worker. The sleep is
 * short while messages are frequent, and ends when the worker replies. */
static void sleep_briefly(const tfm_worker *worker, double last_message) {
  const double seconds = fmin(fmax((omp_get_wtime() - last_message) / 50, 2e-4), 0.02);
  const struct timespec span = {.tv_nsec = (long)(seconds * 1e9)};
  struct pollfd watched = {.fd = tfm_worker_descriptor(worker), .events = POLLIN};
  ppoll(&watched, 1, &span, NULL);
}

static void send_reply(char *reply) {
  MPI_Send(reply, reply ? (int)strlen(reply) + 1 : 0, MPI_CHAR, ROOT, TAG, MPI_COMM_WORLD);
  free(reply);
}

static void serve_root(const tfm_sweep *sweep, tfm_worker *worker) {
  double last_message = omp_get_wtime();
  for (long order = 0; order != LEAVE;) {
    MPI_Status envelope;
    char *reply = NULL;
    if (tfm_caught_signal()) tfm_worker_interrupt(worker);
    if (has_message(&envelope)) {
      MPI_Recv(&order, 1, MPI_LONG, ROOT, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      tfm_error error;
      if (order == INTERRUPT) tfm_worker_interrupt(worker);
      if (order >= 0 && tfm_worker_assign(worker, sweep, (size_t)order, &error) != TFM_OK)
        send_reply(tfm_fault_reply((size_t)order, error.message));
    } else if (tfm_worker_collect(worker, &reply)) {
      send_reply(reply);
      last_message = omp_get_wtime();
    } else {
      sleep_briefly(worker, last_message);
    }
  }
}

static char *receive_reply(const MPI_Status *envelope) {
  int size = 0;
  MPI_Get_count(envelope, MPI_CHAR, &size);
  char *reply = calloc((size_t)size + 1, 1);
  if (!reply) MPI_Abort(MPI_COMM_WORLD, TFM_MACHINE_FAULT);
  MPI_Recv(reply, size, MPI_CHAR, envelope->MPI_SOURCE, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return reply;
}

/* True if there was a run for that rank. */
static bool hand_out(tfm_ledger *ledger, tfm_worker *worker, int rank) {
  size_t run = 0;
  if (!tfm_ledger_next(ledger, &run)) return false;
  if (rank != ROOT) {
    send_order((long)run, rank);
    return true;
  }
  ledger->status = tfm_worker_assign(worker, ledger->sweep, run, &ledger->error);
  return worker->busy;
}

static void coordinate(tfm_ledger *ledger, tfm_worker *worker, int ranks) {
  int busy = 0;
  for (int rank = 0; rank < ranks; rank++)
    busy += hand_out(ledger, worker, rank);
  double last_message = omp_get_wtime();
  for (bool interrupted = false; busy > 0;) {
    if (!interrupted && tfm_ledger_halted(ledger)) {
      interrupted = true;
      tfm_worker_interrupt(worker);
      for (int rank = 1; rank < ranks; rank++)
        send_order(INTERRUPT, rank);
    }
    MPI_Status envelope;
    char *reply = NULL;
    /* Rank 0's own worker comes first, or a stream of messages would leave it idle. */
    const bool from_worker = tfm_worker_collect(worker, &reply);
    if (!from_worker && !has_message(&envelope)) {
      sleep_briefly(worker, last_message);
      continue;
    }
    if (!from_worker) reply = receive_reply(&envelope);
    busy -= !hand_out(ledger, worker, from_worker ? ROOT : envelope.MPI_SOURCE);
    tfm_ledger_record(ledger, reply);
    last_message = omp_get_wtime();
  }
  for (int rank = 1; rank < ranks; rank++)
    send_order(LEAVE, rank);
}

/* Gives every rank the first failure of any. */
static tfm_status share_failure(tfm_status status, int rank, int ranks, tfm_error *error) {
  int first = status == TFM_OK ? ranks : rank, shared = (int)status;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first == ranks) return status;
  MPI_Bcast(&shared, 1, MPI_INT, first, MPI_COMM_WORLD);
  MPI_Bcast(error, sizeof *error, MPI_BYTE, first, MPI_COMM_WORLD);
  if (first != ROOT) tfm_error_set(error, "", "on rank %d: %s", first, error->message);
  return (tfm_status)shared;
}

static tfm_status check_job(const tfm_sweep *sweep, int ranks, tfm_error *error) {
  tfm_sweep_identity at_root = sweep->identity;
  MPI_Bcast(&at_root, sizeof at_root, MPI_BYTE, ROOT, MPI_COMM_WORLD);
  if (memcmp(&at_root, &sweep->identity, sizeof at_root) != 0)
    return TFM_REFUSE(
        error, "", "the case is not the one that rank 0 sees; put it in a folder that all share");
  if (ranks == 1 && tfm_launched_ranks() > 1)
    return TFM_FAIL(error, TFM_MACHINE_FAULT,
                    "the launcher has started %ld processes, but MPI sees this one alone.\n  Use "
                    "the mpirun of the MPI that twofluid was built with, or srun --mpi=pmix.",
                    tfm_launched_ranks());
  return TFM_OK;
}

static tfm_status get_ready(const tfm_arguments *arguments, tfm_sweep *sweep, tfm_worker *worker,
                            tfm_error *error) {
  if (tfm_option_value(arguments, "--jobs", 0))
    return TFM_REFUSE(error, "",
                      "under mpirun or srun each rank makes one run at a time; leave out --jobs");
  TFM_TRY(tfm_sweep_open(arguments, sweep, error));
  tfm_catch_signals();
  return tfm_worker_start(worker, sweep, NULL, error);
}

int main(int count, char **words) {
  tfm_arguments arguments;
  tfm_error error = {0};
  tfm_status status = tfm_arguments_parse(words, &arguments, &error);
  if (count < 2 || strcmp(words[1], "sweep") != 0 || arguments.help) {
    tfm_arguments_free(&arguments);
    return tfm_dispatch(words);
  }

  /* The worker is forked before MPI starts, because some network drivers do not survive a fork. */
  tfm_sweep sweep = {0};
  tfm_worker worker = {0};
  tfm_survive_failed_writes();
  if (status == TFM_OK) status = get_ready(&arguments, &sweep, &worker, &error);
  int rank = 0, ranks = 0;
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  tfm_ledger ledger = {0};
  status = share_failure(status, rank, ranks, &error);
  if (status == TFM_OK)
    status = share_failure(check_job(&sweep, ranks, &error), rank, ranks, &error);
  if (status == TFM_OK)
    status = share_failure(rank == ROOT ? tfm_ledger_open(&sweep, &ledger, &error) : TFM_OK, rank,
                           ranks, &error);
  if (status == TFM_OK && rank != ROOT) serve_root(&sweep, &worker);
  if (status == TFM_OK && rank == ROOT) {
    coordinate(&ledger, &worker, ranks);
    status = tfm_ledger_finish(&ledger, &error);
  }
  /* Only rank 0 may fail: at the first nonzero exit status the launcher kills the other ranks, and
   * gives the job that status. */
  const int exit_status = rank == ROOT ? tfm_conclude(&arguments, status, &error) : 0;
  tfm_worker_dismiss(&worker);
  tfm_ledger_close(&ledger);
  tfm_sweep_close(&sweep);
  tfm_arguments_free(&arguments);
  MPI_Finalize();
  return exit_status;
}

#ifdef TFM_SANITIZE
/* No leak check: MPI libraries never free some memory, and unload the modules that hold it. */
TFM_API int __lsan_is_turned_off(void) { // NOLINT(bugprone-reserved-identifier)
  return 1;
}
#endif
