/* Writes one report, table and summary for several runs. */
#include "runtime/studies/overlay.h"

#include "runtime/core/error.h"
#include "runtime/report/report.h"
#include "runtime/studies/study_files.h"

#include <stdlib.h>
#include <string.h>

typedef struct overlay {
  json_t *summary, *rows;
  size_t count;
  char *solutions[TFM_MOST_OVERLAID];
} overlay;

static json_t *last_name(const char *path) {
  size_t end = strlen(path);
  while (end > 1 && path[end - 1] == '/')
    end--;
  const char *slash = memrchr(path, '/', end);
  const char *start = slash ? slash + 1 : path;
  const char *name = strndupa(start, (size_t)(path + end - start));
  return tfm_json_text(name);
}

/* A run's label: its folder's name, or the whole path if another run's folder has the same name. */
static json_t *label_of(const char *const *runs, size_t count, size_t index) {
  json_auto_t *name = last_name(runs[index]);
  for (size_t i = 0; i < count; i++) {
    json_auto_t *other = last_name(runs[i]);
    if (i != index && json_equal(name, other)) return tfm_json_text(runs[index]);
  }
  return json_incref(name);
}

static json_t *row_of(json_t *run) {
  json_t *row = json_object(), *value = NULL;
  const char *key = NULL;
  json_object_foreach(run, key, value) {
    if (!json_is_array(value) && !json_is_object(value)) json_object_set(row, key, value);
  }
  return row;
}

static tfm_status add_run(overlay *all, const char *const *runs, size_t index, tfm_error *error) {
  json_t *own = NULL, *run = json_pack("{so so}", "label", label_of(runs, all->count, index),
                                       "folder", tfm_json_text(runs[index]));
  const tfm_status status = tfm_summary_read(runs[index], &own, error);
  json_object_del(own, "case_text");
  const bool added = json_object_update_missing_new(run, own) == 0;
  if (json_array_append_new(json_object_get(all->summary, "runs"), run) != 0)
    return TFM_NO_MEMORY(error);
  TFM_TRY(status);
  const char *command = tfm_text_in(run, "command");
  if (!added || json_array_append_new(all->rows, row_of(run)) != 0) return TFM_NO_MEMORY(error);
  if (strcmp(command, "run") != 0)
    return TFM_REFUSE(error, "",
                      "%s holds the results of `%.40s`, and only runs can be laid over each other.",
                      runs[index], command);
  tfm_path path;
  snprintf(path.text, sizeof path.text, "%s/%s", runs[index], tfm_solution_file.name);
  if (!(all->solutions[index] = realpath(path.text, NULL)))
    return TFM_REFUSE(error, "", "there is no %s to draw. Run the case again.", path.text);
  return TFM_OK;
}

/* Takes the first run's units, and its title if all the runs share it. */
static void take_heading(json_t *summary) {
  const json_t *runs = json_object_get(summary, "runs"), *first = json_array_get(runs, 0);
  json_t *title = json_object_get(first, "title"), *units = json_object_get(first, "output_units");
  bool shared = title != NULL;
  for (size_t i = 1; i < json_array_size(runs); i++)
    shared = shared && json_equal(title, json_object_get(json_array_get(runs, i), "title"));
  json_object_set_new(summary, "title",
                      shared ? json_incref(title)
                             : json_sprintf("%zu runs", json_array_size(runs)));
  if (units) json_object_set(summary, "output_units", units);
}

static tfm_status write_page(FILE *stream, const void *content, tfm_error *error) {
  const overlay *all = content;
  return tfm_report_draw_several(stream, all->summary, (const char *const *)all->solutions,
                                 all->count, error);
}

static void release(overlay *all) {
  for (size_t i = 0; i < all->count; i++)
    free(all->solutions[i]);
}

tfm_status tfm_overlay(const char *const *runs, size_t count, const char *path, const char *units,
                       tfm_error *error) {
  if (count > TFM_MOST_OVERLAID)
    return TFM_REFUSE(error, "",
                      "a report takes at most %d runs, and got %zu. A sweep's report shows the "
                      "figures of any number.",
                      TFM_MOST_OVERLAID, count);
  json_auto_t *summary = tfm_summary_begin("report", &(tfm_origin){0}), *rows = json_array();
  if (!rows || json_object_set_new(summary, "runs", json_array()) != 0) return TFM_NO_MEMORY(error);
  TFM_AUTO(release) overlay all = {summary, rows, count, {0}};
  for (size_t i = 0; i < count; i++)
    TFM_TRY(add_run(&all, runs, i, error));
  take_heading(summary);
  if (units) json_object_set_new(summary, "output_units", json_string(units));
  TFM_AUTO(tfm_folder_release) tfm_folder *folder = NULL;
  TFM_TRY(tfm_study_open(path, "report", &folder, error));
  TFM_TRY(tfm_study_write_figures(folder, summary, rows, error));
  return tfm_file_write(folder, &tfm_report_file, write_page, &all, error);
}
