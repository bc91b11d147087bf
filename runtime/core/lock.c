/* Takes a lock by flock, or by a claim file where the file system has no flock. */
#include "runtime/core/lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

enum { MOST_TRIES = 5, START_FIELD = 22 };

/* A process's start time, which tells it from a later process with the same id. 0 if the time
 * cannot be read, and -1 if the process has ended. */
static long long start_of(long process) {
  if (kill((pid_t)process, 0) != 0 && errno == ESRCH) return -1;
  char path[64], line[1024] = "";
  snprintf(path, sizeof path, "/proc/%ld/stat", process);
  FILE *file = fopen(path, "re");
  if (!file) return 0;
  line[fread(line, 1, sizeof line - 1, file)] = '\0';
  fclose(file);
  const char *field = strrchr(line, ')');
  if (field && strncmp(field, ") Z", 3) == 0) return -1;
  for (int number = 2; field && number < START_FIELD; number++)
    field = strchr(field + 1, ' ');
  return field ? strtoll(field, NULL, 10) : 0;
}

/* `holder` is "PROCESS.START" on this machine. */
static bool has_ended(const char *holder) {
  char *rest = NULL;
  const long process = strtol(holder, &rest, 10);
  if (process <= 0 || *rest != '.') return true;
  const long long claimed = strtoll(rest + 1, NULL, 10), start = start_of(process);
  return start < 0 || (start > 0 && claimed > 0 && start != claimed);
}

/* Looks for other claims and removes the stale ones. Gives 0 if only ours is left. A claim is named
 * NAME@MACHINE@PROCESS.START, which is never reused, so removing a stale one cannot remove a live
 * one. */
static int find_other_claim(tfm_lock *lock) {
  const size_t name_length = (size_t)(strchr(lock->claim, '@') + 1 - lock->claim);
  const size_t machine_end = (size_t)(strrchr(lock->claim, '@') + 1 - lock->claim);
  const int descriptor = openat(lock->folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  DIR *listing = fdopendir(descriptor);
  if (!listing) {
    close(descriptor);
    return ENOMEM;
  }
  int cause = 0;
  for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
    const char *other = entry->d_name;
    if (strncmp(other, lock->claim, name_length) != 0 || strcmp(other, lock->claim) == 0) continue;
    const bool local = strncmp(other, lock->claim, machine_end) == 0;
    if (!local) snprintf(lock->foreign_claim, sizeof lock->foreign_claim, "%s", other);
    if (local && has_ended(other + machine_end))
      unlinkat(lock->folder, other, 0);
    else
      cause = EWOULDBLOCK;
  }
  closedir(listing);
  return cause;
}

/* Creates our claim before it looks for others. Of two processes that start together, at least one
 * then sees the other. */
static int try_claim(tfm_lock *lock) {
  const int file = openat(lock->folder, lock->claim, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno == EEXIST ? EWOULDBLOCK : errno;
  close(file);
  lock->foreign_claim[0] = '\0';
  const int cause = find_other_claim(lock);
  if (cause) unlinkat(lock->folder, lock->claim, 0);
  return cause;
}

static int take_by_claim(tfm_lock *lock, const char *name) {
  char machine[HOST_NAME_MAX + 1] = "";
  if (gethostname(machine, sizeof machine - 1) != 0) return errno;
  const long process = getpid();
  if (snprintf(lock->claim, sizeof lock->claim, "%s@%s@%ld.%lld", name, machine, process,
               start_of(process)) >= (int)sizeof lock->claim)
    return ENAMETOOLONG;
  int cause = try_claim(lock);
  /* Two processes may both have withdrawn. Pauses that depend on the process id let one win. */
  for (long tries = 1; cause == EWOULDBLOCK && tries < MOST_TRIES; tries++) {
    nanosleep(&(struct timespec){.tv_nsec = (1 + process * tries % 13) * 1000000}, NULL);
    cause = try_claim(lock);
  }
  return cause;
}

int tfm_lock_take(tfm_lock *lock, int folder, const char *name) {
  *lock = (tfm_lock){.folder = folder};
  lock->file = openat(folder, name, O_RDWR | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666);
  if (lock->file < 0) return errno;
  int cause = flock(lock->file, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  /* File systems say "unsupported" in many ways: ENOSYS, ENOLCK, EOPNOTSUPP, EINVAL and more. */
  if (cause && cause != EWOULDBLOCK) cause = take_by_claim(lock, name);
  lock->held = cause == 0;
  if (!lock->held) close(lock->file);
  return cause;
}

void tfm_lock_release(tfm_lock *lock) {
  if (!lock->held) return;
  if (lock->claim[0]) unlinkat(lock->folder, lock->claim, 0);
  close(lock->file);
  lock->held = false;
}
