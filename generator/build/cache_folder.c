#include "generator/build/cache_folder.h"

#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define WORKSHOP_PREFIX "twofluid-compiling-"
enum { ABANDONED_AFTER_SECONDS = 24 * 3600 };

bool tfm_path(char path[PATH_MAX], const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(path, PATH_MAX, format, arguments);
  va_end(arguments);
  if (length >= PATH_MAX) errno = ENAMETOOLONG;
  return length >= 0 && length < PATH_MAX;
}

bool tfm_append_to_file(const char *path, const void *bytes, size_t size) {
  const int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  if (file < 0) return false;
  size_t done = 0;
  while (done < size) {
    const ssize_t written = write(file, (const char *)bytes + done, size - done);
    if (written < 0 && errno != EINTR) break;
    if (written > 0) done += (size_t)written;
  }
  return close(file) == 0 && done == size;
}

bool tfm_is_private(const struct stat *facts) {
  return facts->st_uid == geteuid() && !(facts->st_mode & (S_IWGRP | S_IWOTH));
}

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && value[0] ? value : NULL;
}

static bool make_folders(char *path) {
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(path, 0700);
    *slash = '/';
  }
  return mkdir(path, 0700) == 0 || errno == EEXIST;
}

static tfm_status check_trust(const char *folder, tfm_error *error) {
  struct stat facts;
  if (stat(folder, &facts) != 0 || !S_ISDIR(facts.st_mode))
    return TFM_FAIL(error, TFM_MACHINE_FAULT, "%s is not a folder", folder);
  if (!tfm_is_private(&facts))
    return TFM_FAIL(error, TFM_MACHINE_FAULT, "%s %s", folder,
                    facts.st_uid == geteuid() ? "can be written by other users (chmod 700 mends it)"
                                              : "belongs to another user");
  /* Whoever may rename a folder on the way can put another in its place. */
  char parent[PATH_MAX];
  tfm_path(parent, "%s", folder);
  for (char *slash = strrchr(parent, '/'); slash && slash > parent; slash = strrchr(parent, '/')) {
    *slash = '\0';
    if (stat(parent, &facts) == 0 && (facts.st_mode & S_IWOTH) && !(facts.st_mode & S_ISVTX))
      return TFM_FAIL(error, TFM_MACHINE_FAULT, "%s can be written by other users", parent);
  }
  return TFM_OK;
}

static bool make_users_cache(char path[PATH_MAX]) {
  const char *chosen = variable("TWOFLUID_CACHE"), *xdg = variable("XDG_CACHE_HOME");
  if (chosen) return tfm_path(path, "%s", chosen) && make_folders(path);
  /* The XDG specification has relative paths ignored. */
  if (xdg && xdg[0] == '/') return tfm_path(path, "%s/twofluid", xdg) && make_folders(path);
  const char *home = variable("HOME");
  /* A home that does not exist, such as /nonexistent, is not ours to make. */
  return home && tfm_path(path, "%s/.cache/twofluid", home) && access(home, F_OK) == 0 &&
         make_folders(path);
}

static bool make_temporary_cache(bool single_use, char path[PATH_MAX]) {
  const char *base = variable("TMPDIR");
  if (!base) base = "/tmp";
  if (single_use) return tfm_path(path, "%s/twofluid-XXXXXX", base) && mkdtemp(path);
  /* Anyone can guess this name and put a link there first. */
  struct stat facts;
  return tfm_path(path, "%s/twofluid-cache-%lu", base, (unsigned long)geteuid()) &&
         (mkdir(path, 0700) == 0 || (lstat(path, &facts) == 0 && S_ISDIR(facts.st_mode)));
}

tfm_status tfm_cache_folder(tfm_cache_place place, char folder[PATH_MAX], tfm_error *error) {
  char path[PATH_MAX] = "";
  const bool single_use = place == TFM_SINGLE_USE_CACHE;
  const bool made =
      place == TFM_USERS_CACHE ? make_users_cache(path) : make_temporary_cache(single_use, path);
  if (!path[0]) return TFM_FAIL(error, TFM_MACHINE_FAULT, "HOME is not set");
  if (!made || !realpath(path, folder))
    return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot make %s: %s", path, strerror(errno));
  const tfm_status status = check_trust(folder, error);
  if (status != TFM_OK && single_use) rmdir(folder);
  return status;
}

static int remove_visited(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
  (void)facts, (void)kind, (void)walk;
  remove(path);
  return 0;
}

void tfm_remove_tree(const char *path) {
  nftw(path, remove_visited, 8, FTW_DEPTH | FTW_PHYS);
}

static void remove_abandoned_workshops(const char *folder) {
  DIR *listing = opendir(folder);
  if (!listing) return;
  for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
    char path[PATH_MAX];
    struct stat facts;
    if (tfm_starts_with(entry->d_name, WORKSHOP_PREFIX) &&
        tfm_path(path, "%s/%s", folder, entry->d_name) && lstat(path, &facts) == 0 &&
        time(NULL) - facts.st_mtime > ABANDONED_AFTER_SECONDS)
      tfm_remove_tree(path);
  }
  closedir(listing);
}

bool tfm_make_workshop(const char *folder, char workshop[PATH_MAX]) {
  remove_abandoned_workshops(folder);
  return tfm_path(workshop, "%s/" WORKSHOP_PREFIX "XXXXXX", folder) && mkdtemp(workshop);
}
