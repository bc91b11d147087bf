/* Writes a folder's report.html from its summary. */
#include "runtime/report/drawing.h"

#include "runtime/core/error.h"
#include "runtime/report/report.h"

#include <string.h>

typedef struct report_sources {
  const json_t *summary;
  const char *solution_path;
} report_sources;

static tfm_status write_report(FILE *stream, const void *content, tfm_error *error) {
  const report_sources *sources = content;
  return tfm_report_draw(stream, sources->summary, sources->solution_path, error);
}

static bool is_of_run(const json_t *summary) {
  const char *command = tfm_text_in(summary, "command");
  return command && strcmp(command, "run") == 0;
}

tfm_status tfm_summary_draw(const tfm_folder *folder, const json_t *summary, tfm_error *error) {
  const tfm_path solution = tfm_file_path(folder, &tfm_solution_file);
  const report_sources sources = {summary, is_of_run(summary) ? solution.text : NULL};
  return tfm_file_write(folder, &tfm_report_file, write_report, &sources, error);
}

tfm_status tfm_redraw(const char *path, const char *units, tfm_error *error) {
  /* A first look without the lock, so that a mistyped name makes no folder and no lock file. */
  json_auto_t *found = NULL, *summary = NULL;
  TFM_TRY(tfm_summary_read(path, &found, error));
  TFM_AUTO(tfm_folder_release) tfm_folder *folder = NULL;
  TFM_TRY(tfm_folder_open(path, &folder, error));
  TFM_TRY(tfm_summary_read(folder->path, &summary, error));
  if (strcmp(tfm_text_in(summary, "command"), "report") == 0)
    return TFM_REFUSE(error, "",
                      "%s holds a report of several runs. Name their folders to draw it again.",
                      folder->path);
  if (is_of_run(summary) && tfm_file_size(folder, &tfm_solution_file) < 0)
    return TFM_REFUSE(error, "", "there is no %s/solution.nc to draw. Run the case again.",
                      folder->path);
  if (units) json_object_set_new(summary, "output_units", json_string(units));
  TFM_TRY(tfm_file_claim(folder, &tfm_report_file, error));
  return tfm_summary_draw(folder, summary, error);
}
