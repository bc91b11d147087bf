/* The table of a --rows file's results, and its errors against the measurements. */
#include "dsl/cli/columns.h"
#include "dsl/cli/points.h"
#include "runtime/core/error.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_ROWS_SHOWN = 20 };

static const char *const RESULT_KEYS[] = {
    "holdup", "pressure_gradient", "regime", "well_posed", "equilibria", "status", "reason",
    "line"};

/* Copies an input cell into the row. An input with the name of a result becomes given.NAME. */
static void add_input(tfm_findings *findings, json_t *row, const char *name, const char *cell) {
  char key[TFM_LONGEST_HEADING + 8], *end = NULL;
  bool taken = false;
  for (size_t i = 0; i < TFM_COUNT(RESULT_KEYS); i++)
    taken |= strcmp(name, RESULT_KEYS[i]) == 0;
  snprintf(key, sizeof key, "%s%s", taken ? "given." : "", name);
  const double number = strtod(cell, &end);
  tfm_put(findings, row, key,
          !*cell                      ? json_null()
          : !*end && isfinite(number) ? json_real(number)
                                      : tfm_json_text(cell));
}

static json_t *row_of(const tfm_points *points, size_t index) {
  tfm_findings *findings = &points->analysis->findings;
  const tfm_records *records = &points->records;
  const tfm_point_result *result = points->results + index;
  const tfm_lowest_equilibrium *found = &result->found;
  const bool solved = result->status == TFM_OK;
  json_t *row = json_pack("{sI}", "line", (json_int_t)records->rows.lines[index]);
  for (size_t column = 0; column < records->column_count; column++)
    add_input(findings, row, records->headings[column],
              records->cells[index * records->column_count + column]);
  for (size_t i = 0; i < TFM_MEASURED_REGIME; i++)
    if (isfinite(result->measured[i]))
      tfm_put(findings, row, records->headings[points->columns[i]], json_real(result->measured[i]));
  tfm_put(findings, row, "holdup", tfm_json_number(solved ? found->holdup : NAN));
  tfm_put(findings, row, "pressure_gradient",
          tfm_json_number(solved ? found->pressure_gradient : NAN));
  tfm_put(findings, row, "regime", found->regime ? json_string(found->regime) : json_null());
  tfm_put(findings, row, "well_posed", solved ? json_boolean(found->well_posed) : json_null());
  tfm_put(findings, row, "equilibria", json_integer((json_int_t)found->count));
  tfm_put(findings, row, "status", json_string(solved ? "finished" : "failed"));
  if (!solved) tfm_put(findings, row, "reason", tfm_json_text(result->reason));
  return row;
}

static json_t *with_counts(const tfm_points *points, json_t *errors, size_t count) {
  tfm_findings *findings = &points->analysis->findings;
  tfm_put(findings, errors, "count", json_integer((json_int_t)count));
  tfm_put(findings, errors, "left_out",
          json_integer((json_int_t)(points->records.rows.count - count)));
  return errors;
}

static json_t *errors_in(const tfm_points *points, tfm_measured quantity) {
  tfm_findings *findings = &points->analysis->findings;
  size_t count = 0, opposed = 0;
  double sum = 0, squares = 0;
  for (size_t row = 0; row < points->records.rows.count; row++) {
    const double error = tfm_point_error(points->results + row, quantity);
    if (isnan(error)) continue;
    count++, opposed += error < -1;
    sum += error, squares += error * error;
  }
  if (2 * opposed > count)
    tfm_add_warning(findings,
                    "measured.pressure_gradient has the other sign in %zu of %zu rows; it is "
                    "dp/ds, so a pressure that falls along the flow is negative",
                    opposed, count);
  json_t *errors =
      TFM_RECORD({"mean", sum / (double)count}, {"rms", sqrt(squares / (double)count)});
  return with_counts(points, errors, count);
}

static json_t *regime_scores(const tfm_points *points) {
  tfm_findings *findings = &points->analysis->findings;
  double count = 0, right = 0, stratified_or_not = 0;
  for (size_t i = 0; i < json_array_size(findings->rows); i++) {
    const json_t *row = json_array_get(findings->rows, i);
    const char *measured = tfm_text_in(row, "measured.regime");
    const char *predicted = points->results[i].found.regime;
    if (!measured || !predicted) continue;
    count++, right += strcasecmp(measured, predicted) == 0;
    stratified_or_not += !strcasecmp(measured, "stratified") == !strcmp(predicted, "stratified");
  }
  json_t *scores =
      TFM_RECORD({"right", right / count}, {"stratified_or_not", stratified_or_not / count});
  return with_counts(points, scores, (size_t)count);
}

void tfm_points_report(const tfm_points *points) {
  tfm_findings *findings = &points->analysis->findings;
  size_t failed = 0;
  for (size_t row = 0; row < points->records.rows.count; row++) {
    tfm_append(findings, findings->rows, row_of(points, row));
    failed += points->results[row].status != TFM_OK;
  }
  json_t *errors = json_object();
  for (tfm_measured i = 0; i < TFM_MEASURED_COUNT; i++)
    if (points->columns[i] >= 0)
      tfm_put(findings, errors, RESULT_KEYS[i],
              i == TFM_MEASURED_REGIME ? regime_scores(points) : errors_in(points, i));
  if (failed > 0)
    tfm_add_warning(
        findings,
        "%zu of %zu rows were refused or have no equilibrium; the table gives each one's reason",
        failed, points->records.rows.count);
  tfm_note(findings, "errors", errors);
  tfm_note(findings, "rows", json_incref(findings->rows));
}

static void show_count(const json_t *errors) {
  printf("%.0f rows", tfm_number_in(errors, "count"));
  if (tfm_number_in(errors, "left_out") > 0)
    printf(", with %.0f left out", tfm_number_in(errors, "left_out"));
  putchar('\n');
}

static void show_errors(const json_t *all) {
  static const char *const titles[] = {"hold-up", "pressure gradient"};
  if (json_object_size(all) > 0) puts("\nAgainst the measurements:\n");
  for (size_t i = 0; i < TFM_COUNT(titles); i++) {
    const json_t *errors = json_object_get(all, RESULT_KEYS[i]);
    if (!errors) continue;
    printf("  %-17s  ", titles[i]);
    if (tfm_number_in(errors, "count") > 0)
      printf("mean error %+.3g%%, RMS error %.3g%%, in ", 100 * tfm_number_in(errors, "mean"),
             100 * tfm_number_in(errors, "rms"));
    show_count(errors);
  }
  const json_t *scores = json_object_get(all, "regime");
  if (tfm_number_in(scores, "count") > 0) {
    printf("  %-17s  right in %.1f%%, stratified or not in %.1f%%, of ", "regime",
           100 * tfm_number_in(scores, "right"), 100 * tfm_number_in(scores, "stratified_or_not"));
    show_count(scores);
  }
}

void tfm_points_show(const json_t *summary) {
  const json_t *rows = json_object_get(summary, "rows");
  json_auto_t *shown = json_array();
  for (size_t i = 0; i < json_array_size(rows) && i < MOST_ROWS_SHOWN; i++)
    json_array_append(shown, json_array_get(rows, i));
  TFM_PRINT_COLUMNS(shown, {"line", "line", 0}, {"holdup", "hold-up", 6},
                    {"measured.holdup", "measured", 6}, {"pressure_gradient", "dp/ds (Pa/m)", 6},
                    {"measured.pressure_gradient", "measured", 6}, {"regime", "regime", 0},
                    {"well_posed", "well-posed", 0}, {"equilibria", "equilibria", 0});
  if (json_array_size(rows) > MOST_ROWS_SHOWN)
    printf("  and %zu more in %s.csv\n", json_array_size(rows) - MOST_ROWS_SHOWN,
           tfm_text_in(summary, "command"));
  show_errors(json_object_get(summary, "errors"));
}
