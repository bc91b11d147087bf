/* Forks a worker process, and exchanges runs and replies with it over a socket. */
#include "dsl/cli/sweep/worker.h"

#include "dsl/cli/terminal.h"
#include "runtime/core/error.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHANNEL = STDERR_FILENO + 1, LONGEST_REPLY = 1 << 16 };

static const size_t no_run = SIZE_MAX;

void *tfm_shared_memory(size_t size) {
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  return memory == MAP_FAILED ? NULL : memory;
}

static bool send_packet(int channel, const void *bytes, size_t size) {
  return TEMP_FAILURE_RETRY(send(channel, bytes, size, MSG_NOSIGNAL)) >= 0;
}

/* Without a queue, the parent writes `*run` in shared memory and then sends one byte. */
static bool take_run(tfm_queue *queue, size_t *run) {
  char wake_up = 0;
  if (!queue) return TEMP_FAILURE_RETRY(recv(CHANNEL, &wake_up, 1, 0)) == 1;
  const size_t place = atomic_fetch_add(&queue->next, 1);
  if (place < queue->count) *run = queue->runs[place];
  return place < queue->count;
}

static _Noreturn void serve(const tfm_sweep *sweep, tfm_queue *queue, size_t *run, int channel,
                            pid_t parent) {
  /* A killed sweep must leave nothing behind that runs, or that holds the folder's lock. */
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent || dup2(channel, CHANNEL) < 0 ||
      fcntl(CHANNEL, F_SETFD, FD_CLOEXEC) != 0)
    _exit(TFM_MACHINE_FAULT);
  closefrom(CHANNEL + 1);

  while (take_run(queue, run)) {
    char *reply = tfm_sweep_run(sweep, *run);
    if (!reply || !send_packet(CHANNEL, reply, strlen(reply))) _exit(TFM_MACHINE_FAULT);
    free(reply);
    if (queue && tfm_caught_signal()) break;
  }
  _exit(TFM_OK);
}

tfm_status tfm_worker_start(tfm_worker *worker, const tfm_sweep *sweep, tfm_queue *queue,
                            tfm_error *error) {
  if (worker->process) return TFM_OK;
  size_t *run = tfm_shared_memory(sizeof *run);
  if (!run) return TFM_NO_MEMORY(error);
  *run = no_run;
  int ends[2] = {-1, -1};
  const pid_t parent = getpid();
  const bool connected = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) == 0;
  const pid_t process = connected ? fork() : -1;
  if (process == 0) serve(sweep, queue, run, ends[1], parent);

  const int cause = errno;
  if (connected) close(ends[1]);
  if (process > 0) {
    *worker = (tfm_worker){run, process, ends[0], .busy = queue, .has_queue = queue};
    return TFM_OK;
  }
  if (connected) close(ends[0]);
  munmap(run, sizeof *run);
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot start a worker: %s; try fewer --jobs",
                  strerror(cause));
}

/* Closing the channel tells an idle process to leave. */
static int reap(tfm_worker *worker) {
  close(worker->channel);
  int status = 0;
  (void)TEMP_FAILURE_RETRY(waitpid(worker->process, &status, 0));
  munmap(worker->run, sizeof *worker->run);
  *worker = (tfm_worker){0};
  return status;
}

tfm_status tfm_worker_assign(tfm_worker *worker, const tfm_sweep *sweep, size_t run,
                             tfm_error *error) {
  TFM_TRY(tfm_worker_start(worker, sweep, NULL, error));
  worker->busy = true;
  *worker->run = run;
  /* If the process has died, tfm_worker_collect reports it. */
  send_packet(worker->channel, "", 1);
  return TFM_OK;
}

int tfm_worker_descriptor(const tfm_worker *worker) {
  return worker->busy ? worker->channel : -1;
}

static char *crash_reply(size_t run, int status) {
  char reason[128];
  const char *what = run == no_run ? "a worker" : "the run";
  if (WIFSIGNALED(status))
    snprintf(reason, sizeof reason, "%s crashed with signal %d (%s)", what, WTERMSIG(status),
             strsignal(WTERMSIG(status)));
  else
    snprintf(reason, sizeof reason, "%s crashed with exit status %d", what, WEXITSTATUS(status));
  return run == no_run ? tfm_fault_reply(0, reason) : tfm_failed_reply(run, reason);
}

bool tfm_worker_collect(tfm_worker *worker, char **reply) {
  if (!worker->busy) return false;
  char packet[LONGEST_REPLY];
  const ssize_t size = recv(worker->channel, packet, sizeof packet, MSG_DONTWAIT);
  if (size < 0 && errno == EAGAIN) return false;
  if (size > 0) {
    worker->busy = worker->has_queue;
    *reply = strndup(packet, (size_t)size);
    return true;
  }
  const size_t run = *worker->run;
  const bool may_exit = worker->has_queue;
  const int status = reap(worker);
  if (may_exit && status == 0) return false;
  *reply = crash_reply(run, status);
  return true;
}

void tfm_worker_interrupt(const tfm_worker *worker) {
  if (worker->busy) kill(worker->process, SIGTERM);
}

void tfm_worker_dismiss(tfm_worker *worker) {
  tfm_worker_interrupt(worker);
  if (worker->process) reap(worker);
}
