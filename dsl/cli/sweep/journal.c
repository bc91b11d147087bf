/* Appends to sweep.journal, and reads it back on --resume. */
#include "dsl/cli/sweep/journal.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SIGNATURE "{\"twofluid_sweep_journal\":"
#define OTHER_VERSION "another version of twofluid began this sweep; its rows are kept as they are"
#define OTHER_FILES ", and a change since then in a file that the case reads cannot be ruled out"

enum { FORMAT = 1, SYNC_SECONDS = 10 };
enum { VERSION, TEXT, OVERRIDES, VALUES, SETTINGS, KEEP_RESULTS, INPUTS };

/* One thing that the rows depend on. The journal's first line stores its hash. */
typedef struct input {
  const char *key, *description;
  uint64_t hash;
  bool follows_version; /* another release may give another hash for the same input */
} input;

static tfm_status cannot(const char *verb, const tfm_journal *journal, tfm_error *error) {
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot %s %s: %s", verb, journal->path,
                  strerror(errno));
}

static tfm_status truncate_at(tfm_journal *journal, off_t size, tfm_error *error) {
  if (fseeko(journal->file, size, SEEK_SET) != 0 || ftruncate(fileno(journal->file), size) != 0)
    return cannot("write", journal, error);
  return TFM_OK;
}

static tfm_status end_line(tfm_journal *journal, const char *line, tfm_error *error) {
  if (fprintf(journal->file, "%s\n", line) < 0 || fflush(journal->file) != 0)
    return cannot("write", journal, error);
  if (time(NULL) - journal->synced < SYNC_SECONDS) return TFM_OK;
  journal->synced = time(NULL);
  return fdatasync(fileno(journal->file)) == 0 ? TFM_OK : cannot("write", journal, error);
}

static tfm_status begin(const input *inputs, tfm_journal *journal, tfm_error *error) {
  TFM_TRY(truncate_at(journal, 0, error));
  fprintf(journal->file, SIGNATURE "%d", FORMAT);
  for (size_t i = 0; i < INPUTS; i++)
    fprintf(journal->file, ",\"%s\":\"%" PRIx64 "\"", inputs[i].key, inputs[i].hash);
  return end_line(journal, "}", error);
}

static bool matches(const json_t *heading, const input *ours) {
  const char *stored = tfm_text_in(heading, ours->key);
  return stored && strtoull(stored, NULL, 16) == ours->hash;
}

static tfm_status check_heading(const input *inputs, tfm_journal *journal, const json_t *heading,
                                tfm_error *error) {
  if (json_integer_value(json_object_get(heading, "twofluid_sweep_journal")) != FORMAT)
    return TFM_REFUSE(error, "", "cannot resume from %s: it needs a later twofluid", journal->path);
  const bool other_version = !matches(heading, &inputs[VERSION]);
  if (other_version)
    journal->notice =
        matches(heading, &inputs[SETTINGS]) ? OTHER_VERSION : OTHER_VERSION OTHER_FILES;
  for (size_t i = 0; i < INPUTS; i++) {
    if (!matches(heading, &inputs[i]) && !(other_version && inputs[i].follows_version))
      return TFM_REFUSE(error, "",
                        "cannot resume from %s: %s has changed. Put it back, or leave out --resume "
                        "to start again",
                        journal->path, inputs[i].description);
  }
  return TFM_OK;
}

/* NULL at the end, and at a line that a kill or a full disk has cut short. */
static json_t *read_entry(FILE *file) {
  TFM_AUTO_FREE char *line = NULL;
  size_t capacity = 0;
  const ssize_t size = getline(&line, &capacity, file);
  return size > 0 && line[size - 1] == '\n' ? json_loads(line, 0, NULL) : NULL;
}

static tfm_journal_entry entry_of(const json_t *row, off_t start, off_t end) {
  return (tfm_journal_entry){start, (size_t)(end - start),
                             .failed = json_is_string(json_object_get(row, "reason")),
                             .began = json_object_get(row, "time") != NULL,
                             .warned = json_string_length(json_object_get(row, "warnings")) > 0};
}

static bool index_next_row(tfm_journal *journal, off_t start, size_t count) {
  json_auto_t *entry = read_entry(journal->file);
  json_t *row = NULL;
  json_int_t run = 0;
  const bool valid = json_unpack(entry, "{sI so}", "run", &run, "row", &row) == 0 && run >= 0 &&
                     (size_t)run < count && !journal->entries[run].size &&
                     json_is_string(json_object_get(row, "status"));
  if (valid) journal->entries[run] = entry_of(row, start, ftello(journal->file));
  return valid;
}

static tfm_status read_back(const input *inputs, size_t runs, tfm_journal *journal,
                            tfm_error *error) {
  rewind(journal->file);
  json_auto_t *heading = read_entry(journal->file);
  if (!heading) return begin(inputs, journal, error);
  TFM_TRY(check_heading(inputs, journal, heading, error));
  off_t valid = ftello(journal->file);
  while (index_next_row(journal, valid, runs))
    valid = ftello(journal->file);
  if (ferror(journal->file)) return cannot("read", journal, error);
  return truncate_at(journal, valid, error);
}

tfm_status tfm_journal_open(const tfm_sweep *sweep, tfm_journal *journal, tfm_error *error) {
  *journal = (tfm_journal){.synced = time(NULL),
                           .entries = calloc(sweep->axes.runs, sizeof *journal->entries)};
  if (!journal->entries) return TFM_NO_MEMORY(error);
  char *path = NULL;
  if (asprintf(&path, "%s/sweep.journal", tfm_output_folder(sweep->arguments)) < 0)
    return TFM_NO_MEMORY(error);
  journal->path = path;
  const int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (descriptor < 0) return cannot("open", journal, error);
  journal->file = fdopen(descriptor, "r+");
  if (!journal->file) {
    close(descriptor);
    return TFM_NO_MEMORY(error);
  }
  char start[sizeof SIGNATURE - 1];
  if (memcmp(start, SIGNATURE, fread(start, 1, sizeof start, journal->file)) != 0)
    return TFM_REFUSE(error, "",
                      "%s was not written by twofluid; move it, or choose another folder with -o",
                      path);
  const tfm_sweep_identity *identity = &sweep->identity;
  const input inputs[INPUTS] = {
      [VERSION] = {"version", "the version of twofluid", identity->version, true},
      [TEXT] = {"text", "the case file", identity->text, false},
      [OVERRIDES] = {"overrides", "a --set or an ARKODE option", identity->overrides, false},
      [VALUES] = {"values", "the list of varied values", identity->values, false},
      [SETTINGS] = {"settings", "a file that the case reads", identity->settings, true},
      [KEEP_RESULTS] = {"keep_results", "--keep-results", sweep->keep_results, false}};
  if (sweep->resume) return read_back(inputs, sweep->axes.runs, journal, error);
  return begin(inputs, journal, error);
}

tfm_status tfm_journal_add(tfm_journal *journal, size_t run, const json_t *row, const char *line,
                           tfm_error *error) {
  const off_t start = ftello(journal->file);
  TFM_TRY(end_line(journal, line, error));
  journal->entries[run] = entry_of(row, start, ftello(journal->file));
  return TFM_OK;
}

json_t *tfm_journal_row(const tfm_journal *journal, size_t run) {
  const tfm_journal_entry entry = journal->entries[run];
  char *line = malloc(entry.size);
  const bool whole =
      line && pread(fileno(journal->file), line, entry.size, entry.start) == (ssize_t)entry.size;
  json_auto_t *reply = whole ? json_loadb(line, entry.size, 0, NULL) : NULL;
  free(line);
  return json_incref(json_object_get(reply, "row"));
}

void tfm_journal_close(tfm_journal *journal) {
  if (journal->file) fclose(journal->file);
  free(journal->entries);
  free(journal->path);
}
