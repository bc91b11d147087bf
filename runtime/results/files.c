/* Reads, recognises and atomically replaces the files of a results folder. */
#include "runtime/results/files.h"

#include "runtime/core/error.h"

#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SIGNATURE_REACH = 512 };

static bool is_signed(const tfm_folder *folder, const char *name, const char *signature) {
  TFM_AUTO_CLOSE const int descriptor = tfm_file_open(folder, name, O_RDONLY);
  if (descriptor < 0) return false;
  char head[SIGNATURE_REACH];
  const ssize_t count = read(descriptor, head, sizeof head);
  return count > 0 && memmem(head, (size_t)count, signature, strlen(signature));
}

static bool is_network_history(const tfm_folder *folder, const char *name) {
  return is_signed(folder, name, "time,energy_drift,") &&
         is_signed(folder, name, ",mass_error,liquid_delivered,");
}

/* The dimensions of many ducts come before the attributes, and push the signature out of reach. */
static bool is_network_solution(const tfm_folder *folder, const char *name) {
  tfm_path path;
  snprintf(path.text, sizeof path.text, "%s/%s", folder->path, name);
  int file = 0, attribute = 0;
  if (nc_open(path.text, NC_NOWRITE, &file) != NC_NOERR) return false;
  const int code = nc_inq_attid(file, NC_GLOBAL, tfm_solution_file.signature, &attribute);
  nc_close(file);
  return code == NC_NOERR;
}

const tfm_file tfm_summary_file = {.name = "summary.json", .signature = "\"twofluid_version\":"};
const tfm_file tfm_report_file = {.name = "report.html",
                                  .signature = "<meta name=\"generator\" content=\"twofluid\">"};
const tfm_file tfm_solution_file = {
    .name = "solution.nc", .signature = "twofluid_version", .recognise = is_network_solution};
const tfm_file tfm_checkpoint_file = {.name = "checkpoint", .signature = "twofluid checkpoint "};
const tfm_file tfm_history_file = {
    .name = "history.csv",
    .signature = "time,energy,kinetic_energy,potential_energy,energy_drift,mass_upper,mass_lower,",
    .recognise = is_network_history};

tfm_path tfm_file_path(const tfm_folder *folder, const tfm_file *file) {
  tfm_path path;
  snprintf(path.text, sizeof path.text, "%s/%s", folder->absolute, file->name);
  return path;
}

tfm_path tfm_draft_path(const tfm_folder *folder, const tfm_file *file) {
  tfm_path path;
  snprintf(path.text, sizeof path.text, "%s/.twofluid.draft.%s", folder->absolute, file->name);
  return path;
}

int tfm_file_open(const tfm_folder *folder, const char *name, int flags) {
  /* O_NONBLOCK, or a named pipe would hold the call for ever. */
  return openat(folder->descriptor, name, flags | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666);
}

long long tfm_file_size(const tfm_folder *folder, const tfm_file *file) {
  struct stat info;
  if (fstatat(folder->descriptor, file->name, &info, AT_SYMLINK_NOFOLLOW) != 0) return -1;
  return info.st_size;
}

tfm_status tfm_file_read(const tfm_folder *folder, const char *name, char **bytes, size_t *size,
                         tfm_error *error) {
  *bytes = NULL;
  *size = 0;
  TFM_AUTO_CLOSE const int descriptor = tfm_file_open(folder, name, O_RDONLY);
  if (descriptor < 0) return TFM_CANNOT(error, "read", folder, name, strerror(errno));
  struct stat info;
  char *buffer = fstat(descriptor, &info) == 0 ? malloc((size_t)info.st_size + 1) : NULL;
  ssize_t count = -1;
  while (buffer && (count = read(descriptor, buffer + *size, (size_t)info.st_size - *size)) > 0)
    *size += (size_t)count;
  if (count == 0) {
    *bytes = buffer;
    return TFM_OK;
  }
  const tfm_status status = TFM_CANNOT(error, "read", folder, name, strerror(errno));
  free(buffer);
  return status;
}

bool tfm_file_is_ours(const tfm_folder *folder, const tfm_file *file) {
  struct stat info;
  if (fstatat(folder->descriptor, file->name, &info, AT_SYMLINK_NOFOLLOW) != 0) return false;
  if (!S_ISREG(info.st_mode)) return false;
  return (file->signature && is_signed(folder, file->name, file->signature)) ||
         (file->recognise && file->recognise(folder, file->name));
}

tfm_status tfm_file_claim(const tfm_folder *folder, const tfm_file *file, tfm_error *error) {
  if (tfm_file_size(folder, file) < 0 || tfm_file_is_ours(folder, file)) return TFM_OK;
  return TFM_REFUSE(error, "",
                    "%s/%s is in the way: twofluid did not write it, or it has been changed since. "
                    "Move it, or choose another folder with -o.",
                    folder->path, file->name);
}

tfm_status tfm_file_remove(const tfm_folder *folder, const tfm_file *file, tfm_error *error) {
  TFM_TRY(tfm_file_claim(folder, file, error));
  if (unlinkat(folder->descriptor, file->name, 0) == 0 || errno == ENOENT) return TFM_OK;
  return TFM_CANNOT(error, "remove", folder, file->name, strerror(errno));
}

/* Calls fsync on a file of the folder. Gives 0 or errno. */
static int sync_named(const tfm_folder *folder, const char *name) {
  TFM_AUTO_CLOSE const int descriptor = tfm_file_open(folder, name, O_RDONLY);
  if (descriptor < 0) return errno;
  /* Some file systems cannot sync a folder, and say so with EINVAL. */
  return fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
}

tfm_status tfm_file_sync(const tfm_folder *folder, const tfm_file *file, tfm_error *error) {
  const int cause = folder->durable ? sync_named(folder, file->name) : 0;
  return cause ? TFM_CANNOT(error, "write", folder, file->name, strerror(cause)) : TFM_OK;
}

tfm_path tfm_draft_clear(const tfm_folder *folder, const tfm_file *file) {
  const tfm_path draft = tfm_draft_path(folder, file);
  unlink(draft.text);
  return draft;
}

tfm_status tfm_draft_commit(const tfm_folder *folder, const tfm_file *file, tfm_error *error) {
  const tfm_path draft = tfm_draft_path(folder, file);
  int cause = folder->durable ? sync_named(folder, draft.text) : 0;
  TFM_TRY(tfm_file_claim(folder, file, error));
  if (!cause && renameat(AT_FDCWD, draft.text, folder->descriptor, file->name) != 0) cause = errno;
  if (!cause && folder->durable) cause = sync_named(folder, ".");
  return cause ? TFM_CANNOT(error, "write", folder, file->name, strerror(cause)) : TFM_OK;
}

tfm_status tfm_file_write(const tfm_folder *folder, const tfm_file *file, tfm_writer *writer,
                          const void *content, tfm_error *error) {
  const tfm_path draft = tfm_draft_clear(folder, file);
  FILE *stream = fopen(draft.text, "wbxe");
  if (!stream) return TFM_CANNOT(error, "write", folder, file->name, strerror(errno));
  errno = 0;
  tfm_status status = writer(stream, content, error);
  const bool lost = ferror(stream);
  if (fclose(stream) != 0 || lost)
    status = TFM_CANNOT(error, "write", folder, file->name, strerror(errno ? errno : EIO));
  if (status == TFM_OK) status = tfm_draft_commit(folder, file, error);
  if (status != TFM_OK) unlink(draft.text);
  return status;
}
