/* Reads a whole file. It never blocks on a pipe or a device, and never reads beyond a size
 * limit. */
#include "dsl/tables/text.h"

#include "runtime/core/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef tfm_status decoder(const void *bytes, size_t size, const char *name, tfm_text *text,
                           tfm_error *error);

static tfm_status cannot_read(const char *name, tfm_error *error) {
  const int cause = errno;
  if (cause == EIO || cause == ENOMEM || cause == EMFILE || cause == ENFILE)
    return TFM_FAIL(error, TFM_MACHINE_FAULT, "%s: cannot be read: %s", name, strerror(cause));
  return TFM_REFUSE(error, "", "%s: cannot be read: %s; check %s", name, strerror(cause),
                    cause == EACCES ? "its permissions" : "the path");
}

/* `bytes` has room for one more than `expected`, which shows whether the file has grown. */
static tfm_status read_bytes(int file, const char *name, char *bytes, size_t expected, size_t *size,
                             tfm_error *error) {
  while (*size <= expected) {
    const ssize_t count = read(file, bytes + *size, expected + 1 - *size);
    if (count == 0) return TFM_OK;
    if (count > 0)
      *size += (size_t)count;
    else if (errno != EINTR)
      return cannot_read(name, error);
  }
  return TFM_REFUSE(error, "", "%s: the file grew while it was read; wait until it is complete",
                    name);
}

static tfm_status read_file(const char *path, const char *name, size_t size_limit, decoder *decode,
                            tfm_text *text, tfm_error *error) {
  *text = (tfm_text){0};
  /* Without O_NONBLOCK, opening a FIFO waits for a writer. */
  TFM_AUTO_CLOSE const int file = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  struct stat info;
  if (file < 0 || fstat(file, &info) != 0) return cannot_read(name, error);
  if (S_ISDIR(info.st_mode))
    return TFM_REFUSE(error, "", "%s: this is a folder; name a file in it", name);
  if (!S_ISREG(info.st_mode))
    return TFM_REFUSE(error, "", "%s: this is a pipe, socket or device; save the text to a file",
                      name);
  const size_t expected = (size_t)info.st_size;
  if (expected > size_limit)
    return TFM_REFUSE(error, "", "%s: the file has %zu bytes and the limit is %zu; shorten it",
                      name, expected, size_limit);

  char *bytes = malloc(expected + 1);
  if (!bytes) return TFM_NO_MEMORY(error);
  size_t size = 0;
  tfm_status status = read_bytes(file, name, bytes, expected, &size, error);
  if (status == TFM_OK) status = decode(bytes, size, name, text, error);
  free(bytes);
  return status;
}

tfm_status tfm_text_read(const char *path, const char *name, size_t size_limit, tfm_text *text,
                         tfm_error *error) {
  return read_file(path, name, size_limit, tfm_text_decode, text, error);
}

tfm_status tfm_table_read(const char *path, const char *name, size_t size_limit, tfm_text *text,
                          tfm_error *error) {
  return read_file(path, name, size_limit, tfm_table_decode, text, error);
}
