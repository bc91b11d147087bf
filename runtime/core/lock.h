/* A lock between processes that also works where the file system has no flock. There each holder
 * leaves a claim beside the lock file: an empty file named after its machine and its process. */
#pragma once

#include <limits.h>
#include <stdbool.h>

typedef struct tfm_lock {
  int folder, file;
  bool held;
  char claim[NAME_MAX + 1]; /* ours, or empty */
  /* The claim in our way, if another machine made it: only a person can tell that it is stale. */
  char foreign_claim[NAME_MAX + 1];
} tfm_lock;

/* Gives 0, EWOULDBLOCK if another process holds the lock, or another errno. Does not wait. `folder`
 * is a descriptor that stays open until the release. The lock of a process that has ended on this
 * machine counts as released. */
int tfm_lock_take(tfm_lock *lock, int folder, const char *name);

/* Does nothing to a lock that is zeroed or was not taken. */
void tfm_lock_release(tfm_lock *lock);
