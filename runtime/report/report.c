/* Fills the slots of page/page.html. A slot is {{summary}}, {{solution}} or {{a file's name}}. */
#include "runtime/report/report.h"

#include "runtime/core/embedded.h"
#include "runtime/core/error.h"
#include "runtime/report/digest.h"
#include "runtime/report/excerpt.h"
#include "runtime/results/units.h"

#include <string.h>
#include <twofluid/model.h>

extern const tfm_embedded tfm_page_files[];

/* The page stays under 5 MB: its scripts take 0.2 MB, and a run's digest up to 4.3 MB. A network of
 * thousands of ducts adds their outline to that. */
enum { STUDY_SUMMARY_BYTES = 4400000, RUN_SUMMARY_BYTES = 300000 };

/* JSON has a '<' only inside a string, where an escape means the same and cannot end a script. */
static int put_json_piece(const char *text, size_t size, void *page) {
  for (size_t i = 0; i < size; i++)
    if (text[i] == '<')
      fputs("\\u003c", page);
    else
      putc_unlocked(text[i], page);
  return 0;
}

static tfm_status put_json(FILE *page, const char *id, const json_t *value, tfm_error *error) {
  fprintf(page, "<script type=\"application/json\" id=\"%s\">", id);
  if (!value || json_dump_callback(value, put_json_piece, page, JSON_COMPACT) != 0)
    return TFM_NO_MEMORY(error);
  fputs("</script>\n", page);
  return TFM_OK;
}

/* Base64 without padding, which a browser does not need. */
static void put_array(FILE *page, const void *values, size_t size) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const unsigned char *bytes = values;
  fputs("<script type=\"application/octet-stream\">", page);
  /* A digit takes six bits, which may lie in two bytes. */
  for (size_t bit = 0; bit < 8 * size; bit += 6) {
    const size_t first = bit / 8;
    const unsigned pair = (unsigned)bytes[first] << 8U | (first + 1 < size ? bytes[first + 1] : 0U);
    putc_unlocked(digits[pair >> (10 - bit % 8) & 63U], page);
  }
  fputs("</script>\n", page);
}

/* The arrays follow in the order of the layout. */
static tfm_status put_digest(FILE *page, const char *id, tfm_digest digest, tfm_error *error) {
  TFM_TRY(put_json(page, id, digest.layout, error));
  put_array(page, digest.row_times, digest.rows * sizeof(double));
  for (size_t i = 0; i < digest.field_count; i++) {
    const tfm_digest_field *field = &digest.fields[i];
    const size_t size = digest.rows * field->points * sizeof(float);
    put_array(page, field->shown, size);
    if (!field->least) continue;
    put_array(page, field->least, size);
    put_array(page, field->greatest, size);
  }
  for (size_t i = 0; i < digest.line_count; i++) {
    const tfm_digest_line *line = &digest.lines[i];
    put_array(page, line->values, line->columns * line->peaks[0].points * sizeof(double));
  }
  return TFM_OK;
}

static tfm_status put_solution(FILE *page, const char *path, size_t index, size_t count,
                               tfm_error *error) {
  TFM_AUTO(tfm_digest_free) tfm_digest digest;
  TFM_TRY(tfm_digest_read(path, count, &digest, error));
  char id[64];
  snprintf(id, sizeof id, "layout-%zu", index);
  TFM_TRY(put_digest(page, id, digest, error));
  for (size_t duct = 0; duct < digest.duct_count; duct++) {
    snprintf(id, sizeof id, "layout-%zu-%zu", index, duct);
    TFM_TRY(put_digest(page, id, digest.ducts[duct], error));
  }
  return TFM_OK;
}

static tfm_status find_file(const char *name, const tfm_embedded **file, tfm_error *error) {
  char path[128];
  snprintf(path, sizeof path, "runtime/report/page/%s", name);
  *file = tfm_embedded_find(tfm_page_files, path);
  if (!*file) *file = tfm_embedded_find(tfm_page_files, name);
  if (*file) return TFM_OK;
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "this build lacks the report's %s; build again", name);
}

/* Leaves off a last line that points at a source map, which a browser's tools would ask for. */
static tfm_status put_file(FILE *page, const char *name, tfm_error *error) {
  const tfm_embedded *file = NULL;
  TFM_TRY(find_file(name, &file, error));
  const char *last_line = memrchr(file->text, '\n', file->size - 1);
  const bool cut = last_line && strstr(last_line, "# sourceMappingURL=");
  fwrite(file->text, 1, cut ? (size_t)(last_line - file->text) : file->size, page);
  return TFM_OK;
}

/* The lists that the page shares with the rest of the runtime. */
static tfm_status put_vocabulary(FILE *page, tfm_error *error) {
  static const char *const regimes[] = TFM_REGIME_NAMES;
  json_auto_t *lists = json_pack("{s[] s[]}", "regimes", "units");
  int faults = 0;
  for (size_t i = 0; i < TFM_COUNT(regimes); i++)
    faults |= json_array_append_new(json_object_get(lists, "regimes"), json_string(regimes[i]));
  for (const tfm_shown_unit *row = tfm_shown_units; row->system; row++)
    faults |= json_array_append_new(
        json_object_get(lists, "units"),
        json_pack("[sssfsf]", row->system, row->si, row->name, row->size, row->pattern, row->zero));
  return faults ? TFM_NO_MEMORY(error) : put_json(page, "vocabulary", lists, error);
}

tfm_status tfm_report_draw_several(FILE *page, const json_t *summary, const char *const *solutions,
                                   size_t count, tfm_error *error) {
  const tfm_embedded *frame = NULL;
  TFM_TRY(find_file("page.html", &frame, error));
  const char *rest = frame->text;
  for (const char *slot; (slot = strstr(rest, "{{"));) {
    char name[64];
    const size_t length = strcspn(slot + 2, "}");
    snprintf(name, sizeof name, "%.*s", (int)length, slot + 2);
    fwrite(rest, 1, (size_t)(slot - rest), page);
    rest = slot + length + 4;
    if (strcmp(name, "summary") == 0) {
      json_auto_t *excerpt =
          tfm_summary_excerpt(summary, count > 0 ? RUN_SUMMARY_BYTES : STUDY_SUMMARY_BYTES);
      TFM_TRY(put_json(page, "summary", excerpt, error));
      TFM_TRY(put_vocabulary(page, error));
    } else if (strcmp(name, "solution") != 0) {
      TFM_TRY(put_file(page, name, error));
    } else {
      for (size_t i = 0; i < count; i++)
        TFM_TRY(put_solution(page, solutions[i], i, count, error));
    }
  }
  fputs(rest, page);
  return TFM_OK;
}

tfm_status tfm_report_draw(FILE *page, const json_t *summary, const char *solution_path,
                           tfm_error *error) {
  return tfm_report_draw_several(page, summary, &solution_path, solution_path != NULL, error);
}
