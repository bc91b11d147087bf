#include "dsl/cli/sweep/worker.h"

#include "dsl/cli/terminal.h"
#include "runtime/error.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHANNEL = STDERR_FILENO + 1 };

static bool send_whole(int channel, const void *bytes, size_t size) {
  for (size_t sent = 0; sent < size;) {
    const ssize_t count =
        TEMP_FAILURE_RETRY(send(channel, (const char *)bytes + sent, size - sent, MSG_NOSIGNAL));
    if (count < 0) return false;
    sent += (size_t)count;
  }
  return true;
}

static _Noreturn void serve(const tfm_sweep *sweep, int channel, pid_t parent) {
  /* A killed sweep must leave nothing behind that runs, or that holds the folder's lock. */
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent || dup2(channel, CHANNEL) < 0 ||
      fcntl(CHANNEL, F_SETFD, FD_CLOEXEC) != 0)
    _exit(TFM_MACHINE_FAULT);
  closefrom(CHANNEL + 1);

  size_t run = 0;
  while (TEMP_FAILURE_RETRY(recv(CHANNEL, &run, sizeof run, MSG_WAITALL)) == sizeof run) {
    char *reply = tfm_sweep_run(sweep, run);
    if (!reply || !send_whole(CHANNEL, reply, strlen(reply) + 1)) _exit(TFM_MACHINE_FAULT);
    free(reply);
  }
  _exit(TFM_OK);
}

tfm_status tfm_worker_start(tfm_worker *worker, const tfm_sweep *sweep, tfm_error *error) {
  if (worker->replies) return TFM_OK;
  int ends[2] = {-1, -1};
  const pid_t parent = getpid();
  const bool connected = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0;
  FILE *replies = connected ? fdopen(ends[0], "r") : NULL;
  const pid_t process = replies ? fork() : -1;
  if (process == 0) serve(sweep, ends[1], parent);

  const int cause = errno;
  if (connected) close(ends[1]);
  if (process > 0) {
    *worker = (tfm_worker){.process = process, .replies = replies};
    return TFM_OK;
  }
  if (replies)
    fclose(replies);
  else if (connected)
    close(ends[0]);
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot start a worker: %s; try fewer --jobs",
                  strerror(cause));
}

/* Closing the channel tells an idle process to leave. */
static int reap(tfm_worker *worker) {
  fclose(worker->replies);
  int status = 0;
  (void)TEMP_FAILURE_RETRY(waitpid(worker->process, &status, 0));
  *worker = (tfm_worker){0};
  return status;
}

tfm_status tfm_worker_assign(tfm_worker *worker, const tfm_sweep *sweep, size_t run,
                             tfm_error *error) {
  TFM_TRY(tfm_worker_start(worker, sweep, error));
  worker->busy = true;
  worker->run = run;
  /* If the process is gone, collecting finds that out. */
  send_whole(fileno(worker->replies), &run, sizeof run);
  return TFM_OK;
}

int tfm_worker_descriptor(const tfm_worker *worker) {
  return worker->busy ? fileno(worker->replies) : -1;
}

char *tfm_worker_collect(tfm_worker *worker) {
  char *reply = NULL;
  size_t capacity = 0;
  const ssize_t size = getdelim(&reply, &capacity, '\0', worker->replies);
  worker->busy = false;
  if (size > 0 && reply[size - 1] == '\0') return reply;
  free(reply);

  const size_t run = worker->run;
  const int status = reap(worker);
  char reason[128];
  if (WIFSIGNALED(status))
    snprintf(reason, sizeof reason, "the run crashed with signal %d (%s)", WTERMSIG(status),
             strsignal(WTERMSIG(status)));
  else
    snprintf(reason, sizeof reason, "the run crashed with exit status %d", WEXITSTATUS(status));
  return tfm_failed_reply(run, reason);
}

void tfm_worker_interrupt(const tfm_worker *worker) {
  if (worker->busy) kill(worker->process, SIGTERM);
}

void tfm_worker_dismiss(tfm_worker *worker) {
  tfm_worker_interrupt(worker);
  if (worker->replies) reap(worker);
}
