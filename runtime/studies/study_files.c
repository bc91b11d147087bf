/* Writes the summary, table and report of a command other than a run. */
#include "runtime/studies/study_files.h"
#include "runtime/report/drawing.h"

#include "runtime/core/error.h"
#include "runtime/report/excerpt.h"
#include "runtime/results/csv.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

/* A CSV table can carry no signature, since it starts with the user's column names. So a manifest
 * lists the hashes of the tables that twofluid wrote. It keeps the last two for each name, because
 * a kill may fall between writing the manifest and replacing the table. */
static const tfm_file manifest_file = {.name = ".twofluid.tables", .signature = "twofluid_tables"};

/* NULL if the file cannot be read. */
static json_t *hash_of(const tfm_folder *folder, const char *name) {
  TFM_AUTO_CLOSE const int descriptor = tfm_file_open(folder, name, O_RDONLY);
  if (descriptor < 0) return NULL;
  XXH64_state_t *state = XXH64_createState();
  ssize_t count = -1;
  if (state && XXH64_reset(state, 0) == XXH_OK)
    for (char piece[1 << 14]; (count = read(descriptor, piece, sizeof piece)) > 0;)
      XXH64_update(state, piece, (size_t)count);
  json_t *hash =
      count == 0 ? json_sprintf("%016llx", (unsigned long long)XXH64_digest(state)) : NULL;
  XXH64_freeState(state);
  return hash;
}

/* NULL if there is none. */
static json_t *read_manifest(const tfm_folder *folder) {
  TFM_AUTO_CLOSE const int descriptor = tfm_file_open(folder, manifest_file.name, O_RDONLY);
  return descriptor < 0 ? NULL : json_loadfd(descriptor, 0, NULL);
}

static bool is_in_manifest(const tfm_folder *folder, const char *name) {
  json_auto_t *manifest = read_manifest(folder);
  const json_t *known = json_object_get(manifest, name);
  json_auto_t *hash = known ? hash_of(folder, name) : NULL;
  return json_equal(hash, json_array_get(known, 0)) || json_equal(hash, json_array_get(known, 1));
}

static tfm_status write_manifest(FILE *stream, const void *manifest, tfm_error *error) {
  return json_dumpf(manifest, stream, 0) == 0 ? TFM_OK : TFM_NO_MEMORY(error);
}

static tfm_status add_draft_to_manifest(const tfm_folder *folder, const tfm_file *file,
                                        tfm_error *error) {
  json_auto_t *manifest = read_manifest(folder);
  if (!manifest) manifest = json_pack("{si}", manifest_file.signature, TFM_FORMAT_VERSION);
  const tfm_path draft = tfm_draft_path(folder, file);
  json_t *known = json_pack("[o o*]", hash_of(folder, draft.text), hash_of(folder, file->name));
  if (json_object_set_new(manifest, file->name, known) != 0)
    return TFM_CANNOT(error, "write", folder, file->name, "it cannot be read back");
  return tfm_file_write(folder, &manifest_file, write_manifest, manifest, error);
}

static tfm_status rows_lost(tfm_error *error) {
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "out of memory, or the rows cannot be read back");
}

typedef struct table_draft {
  const tfm_folder *folder;
  const tfm_file *file;
  tfm_lazy_list rows;
} table_draft;

static tfm_status write_table(FILE *stream, const void *content, tfm_error *error) {
  const table_draft *table = content;
  if (!tfm_write_table(stream, table->rows)) return rows_lost(error);
  /* tfm_file_write reports a failed stream. */
  if (fflush(stream) != 0 || ferror(stream)) return TFM_OK;
  return add_draft_to_manifest(table->folder, table->file, error);
}

static tfm_file table_file(const char *command, char name[NAME_MAX]) {
  snprintf(name, NAME_MAX, "%s.csv", command);
  return (tfm_file){.name = name, .recognise = is_in_manifest};
}

static tfm_status claim(const tfm_folder *folder, const tfm_file *table, tfm_error *error) {
  if (tfm_file_is_ours(folder, &tfm_solution_file) ||
      tfm_file_is_ours(folder, &tfm_checkpoint_file))
    return TFM_REFUSE(error, "",
                      "%s holds the results of a run, whose summary and report would be lost. "
                      "Choose another folder with -o.",
                      folder->path);
  const tfm_file *const files[] = {&tfm_summary_file, &tfm_report_file, &manifest_file, table};
  for (size_t i = 0; i < TFM_COUNT(files); i++)
    TFM_TRY(tfm_file_claim(folder, files[i], error));
  return TFM_OK;
}

tfm_status tfm_study_open(const char *path, const char *command, tfm_folder **folder,
                          tfm_error *error) {
  TFM_TRY(tfm_folder_open(path, folder, error));
  char name[NAME_MAX];
  const tfm_file table = table_file(command, name);
  const tfm_status status = claim(*folder, &table, error);
  if (status != TFM_OK) tfm_folder_release(folder);
  return status;
}

static tfm_status replace_table(tfm_folder *folder, const json_t *summary, tfm_lazy_list rows,
                                tfm_error *error) {
  const char *command = tfm_text_in(summary, "command");
  if (!command) return TFM_NO_MEMORY(error);
  char name[NAME_MAX];
  const tfm_file table = table_file(command, name);
  TFM_TRY(claim(folder, &table, error));
  TFM_TRY(tfm_summary_retire(folder, error));
  return tfm_file_write(folder, &table, write_table, &(table_draft){folder, &table, rows}, error);
}

tfm_status tfm_study_write_figures(tfm_folder *folder, const json_t *summary, const json_t *rows,
                                   tfm_error *error) {
  TFM_TRY(replace_table(folder, summary, tfm_lazy_list_of(rows), error));
  return tfm_summary_write(folder, summary, error);
}

tfm_status tfm_study_write(tfm_folder *folder, const json_t *summary, const json_t *rows,
                           tfm_error *error) {
  TFM_TRY(tfm_study_write_figures(folder, summary, rows, error));
  return tfm_summary_draw(folder, summary, error);
}

/* Indents each line of a row. JSON has no raw line end inside a string. */
static int put_indented(const char *text, size_t size, void *stream) {
  fwrite(text, 1, size, stream);
  if (size > 0 && text[size - 1] == '\n') fputs("    ", stream);
  return 0;
}

tfm_status tfm_long_summary_print(FILE *stream, const tfm_long_summary *summary, tfm_error *error) {
  TFM_AUTO_FREE char *head = tfm_summary_text(summary->head);
  if (!head) return TFM_NO_MEMORY(error);
  fwrite(head, 1, strlen(head) - strlen("\n}"), stream);
  fprintf(stream, ",\n  \"%s\": [", summary->key);
  for (size_t i = 0; i < summary->rows.count; i++) {
    json_auto_t *row = summary->rows.make(summary->rows.source, i);
    fputs(i ? ",\n    " : "\n    ", stream);
    if (json_dump_callback(row, put_indented, stream, JSON_INDENT(2)) != 0) return rows_lost(error);
  }
  fputs("\n  ]\n}\n", stream);
  return TFM_OK;
}

static tfm_status write_long_summary(FILE *stream, const void *summary, tfm_error *error) {
  return tfm_long_summary_print(stream, summary, error);
}

static tfm_status write_from_memory(tfm_folder *folder, const tfm_long_summary *summary,
                                    tfm_error *error) {
  json_auto_t *whole = json_copy((json_t *)summary->head), *rows = json_array();
  bool made = json_object_set(whole, summary->key, rows) == 0;
  for (size_t i = 0; made && i < summary->rows.count; i++)
    made = json_array_append_new(rows, summary->rows.make(summary->rows.source, i)) == 0;
  return made ? tfm_study_write(folder, whole, rows, error) : rows_lost(error);
}

tfm_status tfm_study_write_long(tfm_folder *folder, const tfm_long_summary *summary,
                                tfm_error *error) {
  /* Rows that fit are made once, and not again for each file. */
  enum { MOST_ROWS_IN_MEMORY = 5000 };
  if (summary->rows.count <= MOST_ROWS_IN_MEMORY) return write_from_memory(folder, summary, error);
  TFM_TRY(replace_table(folder, summary->head, summary->rows, error));
  TFM_TRY(tfm_file_write(folder, &tfm_summary_file, write_long_summary, summary, error));
  json_auto_t *excerpt = json_copy((json_t *)summary->head);
  if (!excerpt || !tfm_excerpt_add_rows(excerpt, summary->key, summary->rows))
    return rows_lost(error);
  return tfm_summary_draw(folder, excerpt, error);
}
