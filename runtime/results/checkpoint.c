#include "runtime/results/checkpoint.h"

#include "runtime/compat/compat.h"
#include "runtime/core/error.h"
#include "runtime/results/summary.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { WORD = sizeof(uint64_t), BLOCK = 1024 };

typedef struct hashed_stream {
  FILE *stream;
  XXH64_state_t *hash;
} hashed_stream;

static void emit(hashed_stream out, const void *bytes, size_t size) {
  XXH64_update(out.hash, bytes, size);
  fwrite(bytes, 1, size, out.stream);
}

static void emit_doubles(hashed_stream out, const double *values, size_t count) {
  uint64_t words[BLOCK];
  for (size_t done = 0; done < count; done += BLOCK) {
    const size_t length = count - done < BLOCK ? count - done : BLOCK;
    memcpy(words, values + done, length * WORD);
    for (size_t i = 0; i < length; i++)
      words[i] = htole64(words[i]);
    emit(out, words, length * WORD);
  }
}

static char *header_text(const tfm_checkpoint *checkpoint) {
  const tfm_mark *mark = &checkpoint->mark;
  const tfm_snapshot *snapshot = &checkpoint->snapshot;
  json_t *fields = json_object();
  int failed = 0;
  for (size_t i = 0; i < snapshot->field_count; i++)
    failed |= json_object_set_new(fields, snapshot->fields[i].name,
                                  json_integer((json_int_t)snapshot->fields[i].count));
  json_auto_t *header =
      json_pack("{ss sI sI sf sI s[II] sO sO* sO so}", "twofluid_version", TFM_VERSION, "cells",
                (json_int_t)checkpoint->cells, "frames", (json_int_t)mark->frames, "frame_time",
                mark->time, "history_bytes", (json_int_t)mark->history_bytes, "checksums",
                (json_int_t)mark->solution_checksum, (json_int_t)mark->history_checksum, "settings",
                checkpoint->settings, "schedules", checkpoint->schedules, "solver", snapshot->rest,
                "fields", fields);
  return header && !failed ? json_dumps(header, JSON_COMPACT) : NULL;
}

tfm_status tfm_checkpoint_encode(FILE *stream, const void *content, tfm_error *error) {
  const tfm_checkpoint *checkpoint = content;
  TFM_AUTO_FREE char *header = header_text(checkpoint);
  if (!header) return TFM_NO_MEMORY(error);
  const hashed_stream out = {stream, XXH64_createState()};
  if (!out.hash) return TFM_NO_MEMORY(error);
  char magic[64];
  snprintf(magic, sizeof magic, "%s%d\n", tfm_checkpoint_file.signature, TFM_FORMAT_VERSION);
  XXH64_reset(out.hash, 0);
  emit(out, magic, strlen(magic));
  emit(out, header, strlen(header));
  emit(out, "\n", 1);
  for (size_t i = 0; i < checkpoint->snapshot.field_count; i++)
    emit_doubles(out, checkpoint->snapshot.fields[i].values, checkpoint->snapshot.fields[i].count);
  const uint64_t checksum = htole64(XXH64_digest(out.hash));
  XXH64_freeState(out.hash);
  fwrite(&checksum, WORD, 1, stream);
  return TFM_OK;
}

static uint64_t word_at(const char *bytes) {
  uint64_t word;
  memcpy(&word, bytes, WORD);
  return le64toh(word);
}

/* The version comes before the checksum, which a later format may compute otherwise. */
static tfm_status read_magic(const char *bytes, size_t size, size_t *length, bool *older,
                             tfm_error *error) {
  const size_t start = strlen(tfm_checkpoint_file.signature);
  size_t end = start;
  int version = 0;
  while (end < size && end < start + 6 && bytes[end] >= '0' && bytes[end] <= '9')
    version = 10 * version + (bytes[end++] - '0');
  if (version == 0 || end >= size || bytes[end] != '\n' ||
      memcmp(bytes, tfm_checkpoint_file.signature, start) != 0)
    return TFM_REFUSE(error, "", "is not a checkpoint");
  if (version > TFM_FORMAT_VERSION)
    return TFM_REFUSE(error, "", "has format version %d, which needs a later twofluid", version);
  *length = end + 1;
  *older = version < TFM_FORMAT_VERSION;
  return TFM_OK;
}

static bool read_header(const char *text, size_t length, tfm_checkpoint *checkpoint) {
  json_int_t cells, frames, history_bytes;
  double time;
  checkpoint->header = json_loadb(text, length, JSON_REJECT_DUPLICATES, NULL);
  if (checkpoint->snapshot.older) tfm_migrate_checkpoint_1(checkpoint->header);
  if (json_unpack(checkpoint->header, "{sI sI sF sI so so}", "cells", &cells, "frames", &frames,
                  "frame_time", &time, "history_bytes", &history_bytes, "settings",
                  &checkpoint->settings, "solver", &checkpoint->snapshot.rest) != 0)
    return false;
  checkpoint->schedules = json_object_get(checkpoint->header, "schedules");
  checkpoint->cells = (size_t)cells;
  json_t *checksums = json_object_get(checkpoint->header, "checksums");
  json_int_t of_solution = 0, of_history = 0;
  if (checksums && json_unpack(checksums, "[II]", &of_solution, &of_history) != 0) return false;
  checkpoint->lacks_checksums = checkpoint->snapshot.may_lack_rows = !checksums;
  checkpoint->mark =
      (tfm_mark){(size_t)frames, time, history_bytes, (uint64_t)of_solution, (uint64_t)of_history};
  return cells > 0 && cells <= INT32_MAX && frames >= 0 && frames <= INT32_MAX && time >= 0 &&
         history_bytes >= frames && json_is_object(checkpoint->settings) &&
         json_is_object(checkpoint->snapshot.rest);
}

/* Gives the number of values, or 0 if the list is not sound. */
static size_t read_fields(tfm_checkpoint *checkpoint) {
  tfm_snapshot *snapshot = &checkpoint->snapshot;
  size_t total = 0, fewest = 0;
  const char *name = NULL;
  json_t *count = NULL;
  json_t *fields = json_object_get(checkpoint->header, "fields");
  snapshot->fields = calloc(json_object_size(fields) + 1, sizeof(tfm_stored_field));
  json_object_foreach(fields, name, count) {
    const size_t values = (size_t)json_integer_value(count);
    /* A network's fields begin with DUCT., and share its cells between them. */
    if (snapshot->field_count == 0) fewest = strchr(name, '.') ? 1 : checkpoint->cells;
    if (!snapshot->fields || values < fewest || values > checkpoint->cells + 1) return 0;
    snapshot->fields[snapshot->field_count++] = (tfm_stored_field){name, values, NULL};
    total += values;
  }
  return total;
}

tfm_status tfm_checkpoint_decode(const char *bytes, size_t size, tfm_checkpoint *checkpoint,
                                 tfm_error *error) {
  *checkpoint = (tfm_checkpoint){0};
  size_t magic = 0;
  TFM_TRY(read_magic(bytes, size, &magic, &checkpoint->snapshot.older, error));
  if (size < magic + WORD || word_at(bytes + size - WORD) != XXH64(bytes, size - WORD, 0))
    return TFM_REFUSE(error, "", "is damaged: its checksum does not match");
  const char *header = bytes + magic, *end = bytes + size - WORD;
  const char *newline = memchr(header, '\n', (size_t)(end - header));
  if (!newline || !read_header(header, (size_t)(newline - header), checkpoint))
    return TFM_REFUSE(error, "", "is damaged: its header is not complete");
  const char *words = newline + 1;
  const size_t count = read_fields(checkpoint);
  if (count == 0 || (size_t)(end - words) != count * WORD)
    return TFM_REFUSE(error, "", "is damaged: it does not hold %zu cells", checkpoint->cells);

  checkpoint->values = malloc(count * sizeof(double));
  if (!checkpoint->values) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < count; i++) {
    const uint64_t word = word_at(words + i * WORD);
    memcpy(&checkpoint->values[i], &word, WORD);
  }
  for (size_t i = 0, used = 0; i < checkpoint->snapshot.field_count;
       used += checkpoint->snapshot.fields[i++].count)
    checkpoint->snapshot.fields[i].values = checkpoint->values + used;
  return TFM_OK;
}

void tfm_checkpoint_release(tfm_checkpoint *checkpoint) {
  json_decref(checkpoint->header);
  free(checkpoint->values);
  free(checkpoint->snapshot.fields);
  *checkpoint = (tfm_checkpoint){0};
}
