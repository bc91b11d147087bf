/* The table of a --rows file's results, and its errors against the measurements. */
#include "dsl/cli/columns.h"
#include "dsl/cli/points.h"
#include "dsl/units/characters.h"
#include "runtime/core/error.h"
#include "runtime/results/units.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_ROWS_SHOWN = 20 };

static bool names_a_result(const tfm_points *points, const char *name) {
  for (const tfm_point_figure *figure = points->figures; figure->key; figure++)
    if (strcmp(name, figure->key) == 0) return true;
  static const char *const keys[] = {"well_posed", "status", "reason", "line"};
  for (size_t i = 0; i < TFM_COUNT(keys); i++)
    if (strcmp(name, keys[i]) == 0) return true;
  return tfm_is_listed(name, strlen(name),
                       points->whole_lines ? "stable growth_rate period" : "regime equilibria");
}

typedef struct input_key {
  char text[TFM_LONGEST_HEADING + 8];
} input_key;

/* An input with the name of a result becomes given.NAME. */
static input_key key_of(const tfm_points *points, size_t column) {
  const char *name = points->records.headings[column];
  input_key key;
  snprintf(key.text, sizeof key.text, "%s%s", names_a_result(points, name) ? "given." : "", name);
  return key;
}

static void add_input(tfm_findings *findings, json_t *row, const char *key, const char *cell) {
  char *end = NULL;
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
    add_input(findings, row, key_of(points, column).text,
              records->cells[index * records->column_count + column]);
  for (size_t i = 0; points->figures[i].key; i++)
    if (isfinite(result->measured[i]))
      tfm_put(findings, row, records->headings[points->columns[i]], json_real(result->measured[i]));
  for (size_t i = 0; points->figures[i].key; i++)
    tfm_put(findings, row, points->figures[i].key, tfm_json_number(result->predicted[i]));
  if (!points->whole_lines)
    tfm_put(findings, row, "regime", found->regime ? json_string(found->regime) : json_null());
  tfm_put(findings, row, "well_posed", solved ? json_boolean(found->well_posed) : json_null());
  if (points->whole_lines && points->detail != TFM_NO_VERDICT) {
    tfm_put(findings, row, "stable",
            isnan(result->stable) ? json_null() : json_boolean(result->stable > 0));
    tfm_put(findings, row, "growth_rate", tfm_json_number(result->growth_rate));
    tfm_put(findings, row, "period", tfm_json_number(result->period));
  }
  if (!points->whole_lines)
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

static json_t *errors_in(const tfm_points *points, size_t index) {
  const tfm_point_figure *figure = points->figures + index;
  tfm_findings *findings = &points->analysis->findings;
  size_t count = 0, opposed = 0;
  double sum = 0, sizes = 0, squares = 0;
  for (size_t row = 0; row < points->records.rows.count; row++) {
    const double error = tfm_point_error(points->results + row, index);
    if (isnan(error)) continue;
    count++, opposed += error < -1;
    sum += error, sizes += fabs(error), squares += error * error;
  }
  if (2 * opposed > count && figure->sign)
    tfm_add_warning(findings, "%s has the other sign in %zu of %zu rows; %s", figure->heading,
                    opposed, count, figure->sign);
  json_t *errors =
      TFM_RECORD({"mean", sum / (double)count}, {"mean_absolute", sizes / (double)count},
                 {"rms", sqrt(squares / (double)count)});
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

static bool varies(const tfm_records *records, size_t column) {
  for (size_t row = 1; row < records->rows.count; row++)
    if (strcmp(records->cells[row * records->column_count + column], records->cells[column]) != 0)
      return true;
  return false;
}

/* What the page needs to draw the results against an input. */
static void note_varied(const tfm_points *points) {
  tfm_findings *findings = &points->analysis->findings;
  json_t *varied = json_array(), *units = json_object();
  for (size_t column = 0; column < points->records.column_count; column++) {
    if (tfm_is_measured(points, column) || !varies(&points->records, column)) continue;
    const input_key key = key_of(points, column);
    const char *unit = NULL;
    tfm_error ignored; /* an axis can do without its unit */
    tfm_append(findings, varied, tfm_json_text(key.text));
    if (tfm_loaded_unit(points->analysis->prepared.loaded, points->records.headings[column], &unit,
                        &ignored) == TFM_OK &&
        *unit)
      tfm_put(findings, units, key.text, json_string(unit));
  }
  tfm_note(findings, "whole_lines", json_true());
  tfm_note(findings, "varied", varied);
  for (size_t row = 0; row < points->records.rows.count; row++)
    if (points->results[row].finds_its_rate) tfm_note(findings, "finds_its_rate", json_true());
  tfm_note(findings, "units", units);
}

void tfm_points_report(const tfm_points *points) {
  tfm_findings *findings = &points->analysis->findings;
  size_t failed = 0;
  for (size_t row = 0; row < points->records.rows.count; row++) {
    tfm_append(findings, findings->rows, row_of(points, row));
    failed += points->results[row].status != TFM_OK;
  }
  json_t *errors = json_object();
  for (size_t i = 0; points->figures[i].key; i++)
    if (points->columns[i] >= 0)
      tfm_put(findings, errors, points->figures[i].key, errors_in(points, i));
  if (points->regime_column >= 0) tfm_put(findings, errors, "regime", regime_scores(points));
  if (failed > 0)
    tfm_add_warning(
        findings, "%zu of %zu rows were refused or have no %s; the table gives each one's reason",
        failed, points->records.rows.count, points->whole_lines ? "steady flow" : "equilibrium");
  if (points->whole_lines) {
    tfm_points_summarise_warnings(points);
    note_varied(points);
  }
  tfm_note(findings, "errors", errors);
  tfm_note(findings, "rows", json_incref(findings->rows));
}

static void show_count(const json_t *errors) {
  printf("%.0f rows", tfm_number_in(errors, "count"));
  if (tfm_number_in(errors, "left_out") > 0)
    printf(", with %.0f left out", tfm_number_in(errors, "left_out"));
  putchar('\n');
}

static void show_errors(const json_t *all, bool whole_lines) {
  if (json_object_size(all) > 0) puts("\nAgainst the measurements:\n");
  for (const tfm_point_figure *figure = tfm_point_figures(whole_lines); figure->key; figure++) {
    const json_t *errors = json_object_get(all, figure->key);
    if (!errors) continue;
    printf("  %-*s  ", whole_lines ? 18 : 17, figure->title);
    if (tfm_number_in(errors, "count") > 0)
      printf("mean error %+.3g%%, mean size %.3g%%, RMS error %.3g%%, in ",
             100 * tfm_number_in(errors, "mean"), 100 * tfm_number_in(errors, "mean_absolute"),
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

static void convert(json_t *rows, const char *key, const tfm_shown_unit *unit) {
  for (size_t i = 0; i < json_array_size(rows); i++) {
    json_t *value = json_object_get(json_array_get(rows, i), key);
    if (json_is_real(value))
      json_real_set(value, (json_real_value(value) - unit->zero) / unit->size);
  }
}

/* With the input that varies, if only one does. */
static void show_lines(const json_t *rows, const json_t *summary) {
  const json_t *varied = json_object_get(summary, "varied");
  const char *units = tfm_text_in(summary, "output_units");
  static const char *const titles[TFM_MOST_FIGURES] = {"inlet",  "drop",  "liquid",
                                                       "outlet", "upper", "lower"};
  json_auto_t *shown = json_deep_copy(rows);
  char headings[TFM_MOST_FIGURES][32];
  for (size_t i = 0; i < TFM_MOST_FIGURES; i++) {
    const tfm_point_figure *figure = tfm_point_figures(true) + i;
    const tfm_shown_unit *unit = tfm_shown_unit_for(units, figure->unit);
    snprintf(headings[i], sizeof *headings, "%s (%s)", titles[i], unit ? unit->name : figure->unit);
    if (unit) convert(shown, figure->key, unit), convert(shown, figure->heading, unit);
  }
  const bool finds_rates = json_is_true(json_object_get(summary, "finds_its_rate"));
  const char *input =
      json_array_size(varied) == 1 ? json_string_value(json_array_get(varied, 0)) : "";
  TFM_PRINT_COLUMNS(
      shown, {"line", "line", 0}, {input, input, 6}, {"inlet_pressure", headings[0], 8},
      {"measured.inlet_pressure", "measured", 8}, {"pressure_drop", headings[1], 8},
      {"measured.pressure_drop", "measured", 8}, {"liquid_inventory", headings[2], 6},
      {"measured.liquid_inventory", "measured", 6}, {"outlet_temperature", headings[3], 6},
      {"measured.outlet_temperature", "measured", 6},
      {finds_rates ? "mass_flow_upper" : "", headings[4], 6},
      {"measured.mass_flow_upper", "measured", 6},
      {finds_rates ? "mass_flow_lower" : "", headings[5], 6},
      {"measured.mass_flow_lower", "measured", 6}, {"well_posed", "well-posed", 0},
      {"stable", "stable", 0});
}

void tfm_points_show(const json_t *summary) {
  const bool whole_lines = json_is_true(json_object_get(summary, "whole_lines"));
  const json_t *rows = json_object_get(summary, "rows");
  json_auto_t *shown = json_array();
  for (size_t i = 0; i < json_array_size(rows) && i < MOST_ROWS_SHOWN; i++)
    json_array_append(shown, json_array_get(rows, i));
  if (whole_lines)
    show_lines(shown, summary);
  else
    TFM_PRINT_COLUMNS(shown, {"line", "line", 0}, {"holdup", "hold-up", 6},
                      {"measured.holdup", "measured", 6}, {"pressure_gradient", "dp/ds (Pa/m)", 6},
                      {"measured.pressure_gradient", "measured", 6}, {"regime", "regime", 0},
                      {"well_posed", "well-posed", 0}, {"equilibria", "equilibria", 0});
  if (json_array_size(rows) > MOST_ROWS_SHOWN)
    printf("  and %zu more in %s.csv\n", json_array_size(rows) - MOST_ROWS_SHOWN,
           tfm_text_in(summary, "command"));
  show_errors(json_object_get(summary, "errors"), whole_lines);
}
