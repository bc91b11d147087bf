/* Buffers the rows of history.csv, and keeps a checksum of the file. */
#include "runtime/results/history.h"

#include "runtime/core/error.h"
#include "runtime/results/csv.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FULL_BYTES = 1 << 16 };

static tfm_status failed(const tfm_history *history, tfm_error *error) {
  return TFM_CANNOT(error, "write", history->folder, tfm_history_file.name, strerror(errno));
}

/* The columns go through the ducts, each duct's probes, and each probe's fields. */
typedef struct probed {
  const tfm_kept_field *first, *field; /* the duct's first; NULL after the last column */
  size_t probe;
} probed;

static probed probed_from(const tfm_contents *contents, const tfm_kept_field *field) {
  for (; field < contents->fields + contents->field_count; field++)
    if (tfm_probe_count(field) > 0) return (probed){field, field, 0};
  return (probed){0};
}

static probed next_probed(const tfm_contents *contents, probed at) {
  const tfm_kept_field *next = at.field + 1;
  if (next < contents->fields + contents->field_count && next->duct == at.field->duct)
    return (probed){at.first, next, at.probe};
  return at.probe + 1 < tfm_probe_count(at.field) ? (probed){at.first, at.first, at.probe + 1}
                                                  : probed_from(contents, next);
}

static tfm_status write_header(FILE *stream, const void *content, tfm_error *error) {
  (void)error;
  const tfm_history *history = content;
  for (size_t i = 0; i < history->contents->trend_count; i++)
    fprintf(stream, "%s%s", i > 0 ? "," : "", tfm_trend_of(history->contents, i)->name);
  for (probed at = probed_from(history->contents, history->contents->fields); at.field;
       at = next_probed(history->contents, at))
    fprintf(stream, ",%s", tfm_probe_name(at.field, at.probe).text);
  fputc('\n', stream);
  return TFM_OK;
}

/* FNV-1a, whose whole state is its value, so a resumed run can go on with it. */
static const uint64_t EMPTY_CHECKSUM = 0xcbf29ce484222325U, FNV_PRIME = 0x100000001b3U;

static uint64_t with_bytes(uint64_t checksum, const char *bytes, size_t count) {
  for (size_t i = 0; i < count; i++)
    checksum = (checksum ^ (unsigned char)bytes[i]) * FNV_PRIME;
  return checksum;
}

tfm_status tfm_history_create(tfm_history *history, tfm_error *error) {
  TFM_TRY(tfm_file_write(history->folder, &tfm_history_file, write_header, history, error));
  const long long size = tfm_file_size(history->folder, &tfm_history_file);
  if (!tfm_history_read_to(history, size)) return failed(history, error);
  return tfm_history_cut(history, size, error);
}

bool tfm_history_read_to(tfm_history *history, long long size) {
  TFM_AUTO_CLOSE const int descriptor =
      tfm_file_open(history->folder, tfm_history_file.name, O_RDONLY);
  if (descriptor < 0) return false;
  char block[FULL_BYTES], last = '\0';
  history->checksum = EMPTY_CHECKSUM;
  while (size > 0) {
    const ssize_t count = read(descriptor, block, size < FULL_BYTES ? (size_t)size : FULL_BYTES);
    if (count <= 0) break;
    history->checksum = with_bytes(history->checksum, block, (size_t)count);
    last = block[count - 1];
    size -= count;
  }
  return size == 0 && last == '\n';
}

static tfm_status open_file(tfm_history *history, tfm_error *error) {
  history->descriptor = tfm_file_open(history->folder, tfm_history_file.name, O_WRONLY | O_APPEND);
  if (history->descriptor < 0) return failed(history, error);
  history->rows = malloc(FULL_BYTES + tfm_row_length(history->contents) * TFM_NUMBER_SIZE);
  if (history->rows) return TFM_OK;
  close(history->descriptor);
  return TFM_NO_MEMORY(error);
}

tfm_status tfm_history_cut(tfm_history *history, long long size, tfm_error *error) {
  if (!history->rows) TFM_TRY(open_file(history, error));
  history->used = 0;
  history->size = size;
  return ftruncate(history->descriptor, (off_t)size) == 0 ? TFM_OK : failed(history, error);
}

static char *add_cell(char *end, double value, bool brief) {
  end += tfm_format_number(end, value, brief);
  *end = ',';
  return end + 1;
}

bool tfm_history_append(tfm_history *history, const tfm_frame *frame) {
  char *const start = history->rows + history->used;
  char *end = start;
  for (size_t i = 0; i < history->contents->trend_count; i++)
    end = add_cell(end, frame->trends[i], i == 0);
  for (probed at = probed_from(history->contents, history->contents->fields); at.field;
       at = next_probed(history->contents, at))
    end = add_cell(end, frame->probes[at.field->first_probe + at.probe], false);
  end[-1] = '\n';
  history->checksum = with_bytes(history->checksum, start, (size_t)(end - start));
  history->used += (size_t)(end - start);
  history->size += end - start;
  return history->used >= FULL_BYTES;
}

tfm_status tfm_history_flush(tfm_history *history, tfm_error *error) {
  for (size_t done = 0; done < history->used;) {
    const ssize_t count = write(history->descriptor, history->rows + done, history->used - done);
    if (count < 0 && errno != EINTR) return failed(history, error);
    if (count > 0) done += (size_t)count;
  }
  history->used = 0;
  return TFM_OK;
}

void tfm_history_close(tfm_history *history) {
  if (history->rows) close(history->descriptor);
  free(history->rows);
  history->rows = NULL;
}
