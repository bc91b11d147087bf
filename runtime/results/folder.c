/* Creates, opens and locks a results folder. */
#include "runtime/results/folder.h"

#include "runtime/core/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char lock_name[] = ".twofluid.lock";

/* Creates the folder and its parents. Gives 0 or errno. */
static int make_folders(char *path) {
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    const int cause = mkdir(path, 0777) == 0 || access(path, F_OK) == 0 ? 0 : errno;
    *slash = '/';
    if (cause == EACCES || cause == ENOSPC) return cause;
  }
  return mkdir(path, 0777) == 0 || errno == EEXIST ? 0 : errno;
}

static tfm_status unusable(const char *path, int cause, tfm_error *error) {
  const bool bad_name =
      cause == ENOTDIR || cause == ENOENT || cause == ENAMETOOLONG || cause == ELOOP;
  return TFM_FAIL(error, bad_name ? TFM_BAD_INPUT : TFM_MACHINE_FAULT,
                  "cannot use %s as the results folder: %s. Choose another with -o.", path,
                  strerror(cause));
}

static tfm_status take_lock(tfm_folder *folder, tfm_error *error) {
  const int cause = tfm_lock_take(&folder->lock, folder->descriptor, lock_name);
  if (!cause) return TFM_OK;
  if (folder->lock.foreign_claim[0])
    return TFM_REFUSE(error, "",
                      "%s is in use by a twofluid command on another machine, or that command was "
                      "killed; a file system without locks cannot tell which. If it has ended, "
                      "remove %s/%s.",
                      folder->path, folder->path, folder->lock.foreign_claim);
  if (cause == EWOULDBLOCK)
    return TFM_REFUSE(error, "",
                      "%s is in use by another twofluid command. Wait for that to end, or choose "
                      "another folder with -o.",
                      folder->path);
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot lock %s/%s: %s. Choose another folder with -o.",
                  folder->path, lock_name, strerror(cause));
}

static tfm_status enter(tfm_folder *folder, tfm_error *error) {
  if (!folder->path) return TFM_NO_MEMORY(error);
  for (size_t end = strlen(folder->path); end > 1 && folder->path[end - 1] == '/'; end--)
    folder->path[end - 1] = '\0';
  const int cause = make_folders(folder->path);
  if (cause) return unusable(folder->path, cause, error);
  folder->absolute = realpath(folder->path, NULL);
  if (folder->absolute)
    folder->descriptor = open(folder->absolute, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder->descriptor < 0) return unusable(folder->path, errno, error);
  return take_lock(folder, error);
}

tfm_status tfm_folder_open(const char *path, tfm_folder **folder, tfm_error *error) {
  *folder = NULL;
  if (!path[0]) return TFM_REFUSE(error, "", "the results folder needs a name; give one with -o");
  *folder = malloc(sizeof **folder);
  if (!*folder) return TFM_NO_MEMORY(error);
  **folder = (tfm_folder){.path = strdup(path), .descriptor = -1};
  const tfm_status status = enter(*folder, error);
  if (status != TFM_OK) tfm_folder_release(folder);
  return status;
}

void tfm_folder_close(tfm_folder *folder) {
  if (!folder) return;
  tfm_lock_release(&folder->lock);
  if (folder->descriptor >= 0) close(folder->descriptor);
  free(folder->absolute);
  free(folder->path);
  free(folder);
}

void tfm_folder_release(tfm_folder **folder) {
  tfm_folder_close(*folder);
  *folder = NULL;
}
