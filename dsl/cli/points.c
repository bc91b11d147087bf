#include "dsl/cli/points.h"

#include "dsl/cli/rows.h"
#include "dsl/cli/sweep/worker.h"
#include "runtime/core/error.h"

#include <errno.h>
#include <omp.h>
#include <signal.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const char REGIME_HEADING[] = "measured.regime";

#define FIGURE(key, ...)                                                                           \
  { key, "measured." key, __VA_ARGS__ }

static const tfm_point_figure OF_FLOWS[] = {
    FIGURE("holdup", "1", "hold-up", NULL),
    FIGURE("pressure_gradient", "Pa/m", "pressure gradient",
           "it is dp/ds, so a pressure that falls along the flow is negative"),
    {0}};

static const tfm_point_figure OF_LINES[] = {
    FIGURE("inlet_pressure", "Pa", "inlet pressure", NULL),
    FIGURE("pressure_drop", "Pa", "pressure drop", "it is the inlet's pressure less the outlet's"),
    FIGURE("liquid_inventory", "m3", "liquid inventory", NULL),
    FIGURE("outlet_temperature", "K", "outlet temperature", NULL),
    FIGURE("mass_flow_upper", "kg/s", "upper fluid's outflow", NULL),
    FIGURE("mass_flow_lower", "kg/s", "lower fluid's outflow", NULL),
    {0}};

const tfm_point_figure *tfm_point_figures(bool whole_lines) {
  return whole_lines ? OF_LINES : OF_FLOWS;
}

bool tfm_is_measured(const tfm_points *points, size_t column) {
  for (size_t i = 0; i < TFM_MOST_FIGURES; i++)
    if (points->columns[i] == (ptrdiff_t)column) return true;
  return points->regime_column == (ptrdiff_t)column;
}

static tfm_status place_column(tfm_points *points, size_t column, tfm_error *error) {
  const char *name = points->records.headings[column];
  for (size_t i = 0; points->figures[i].key; i++)
    if (strcmp(name, points->figures[i].heading) == 0) points->columns[i] = (ptrdiff_t)column;
  if (!points->whole_lines && strcmp(name, REGIME_HEADING) == 0)
    points->regime_column = (ptrdiff_t)column;
  if (tfm_is_measured(points, column)) return TFM_OK;
  if (strchr(name, '=') || strncasecmp(name, "measured", strlen("measured")) == 0)
    return TFM_REFUSE(
        error, "",
        "%s: column %zu is headed '%s'; head it with a param or a key of the case, or "
        "with %s, %s or %s. With --line, the measured columns are %s, %s, %s and %s instead",
        points->path, column + 1, name, OF_FLOWS[0].heading, OF_FLOWS[1].heading, REGIME_HEADING,
        OF_LINES[0].heading, OF_LINES[1].heading, OF_LINES[2].heading, OF_LINES[3].heading);
  if (tfm_is_overridden(points->analysis->arguments, name))
    return TFM_REFUSE(error, "", "'%s' is both set and a column of %s; keep one", name,
                      points->path);
  return TFM_OK;
}

static bool has_whole_lines(const tfm_analysis *analysis) {
  return tfm_option_value(analysis->arguments, "--line", 0) != NULL;
}

tfm_status tfm_points_read(tfm_analysis *analysis, const char *path, tfm_points *points,
                           tfm_error *error) {
  const tfm_point_figure *figures = tfm_point_figures(has_whole_lines(analysis));
  const char *headings[TFM_MOST_FIGURES + 2] = {REGIME_HEADING};
  for (size_t i = 0; figures[i].key; i++)
    headings[i + 1] = figures[i].heading;
  const tfm_request request = tfm_request_of(analysis->arguments);
  tfm_records records;
  TFM_TRY(tfm_read_rows(analysis->host, &request, path, headings, &records, error));
  return tfm_points_of(analysis, path, records, points, error);
}

tfm_status tfm_points_of(tfm_analysis *analysis, const char *path, tfm_records records,
                         tfm_points *points, tfm_error *error) {
  const bool whole_lines = has_whole_lines(analysis);
  *points = (tfm_points){.analysis = analysis,
                         .path = path,
                         .records = records,
                         .whole_lines = whole_lines,
                         .figures = tfm_point_figures(whole_lines),
                         .columns = {-1, -1, -1, -1, -1, -1},
                         .regime_column = -1};
  const size_t rows = points->records.rows.count;
  points->results = tfm_shared_memory(rows * sizeof *points->results);
  if (whole_lines) points->warnings = tfm_shared_memory(rows * sizeof *points->warnings);
  tfm_status status = points->results && (points->warnings || !whole_lines)
                          ? TFM_OK
                          : (tfm_status)TFM_NO_MEMORY(error);
  for (size_t column = 0; column < points->records.column_count && status == TFM_OK; column++)
    status = place_column(points, column, error);
  if (status != TFM_OK) tfm_points_free(points);
  return status;
}

void tfm_points_free(tfm_points *points) {
  const size_t rows = points->records.rows.count;
  if (points->results) munmap(points->results, rows * sizeof *points->results);
  if (points->warnings) munmap(points->warnings, rows * sizeof *points->warnings);
  tfm_records_free(&points->records);
}

static const char *cell_of(const tfm_points *points, size_t row, ptrdiff_t column) {
  return column < 0 ? ""
                    : points->records.cells[row * points->records.column_count + (size_t)column];
}

static tfm_status check_regime(const char *cell, tfm_error *error) {
  static const char *const names[] = TFM_REGIME_NAMES;
  for (size_t i = 0; i < TFM_COUNT(names); i++)
    if (!*cell || strcasecmp(cell, names[i]) == 0) return TFM_OK;
  return TFM_REFUSE(error, "", "measured.regime is '%.40s'; it must be %s, %s, %s or %s", cell,
                    names[0], names[1], names[2], names[3]);
}

static tfm_status read_measured(const tfm_points *points, size_t row, double *values,
                                tfm_error *error) {
  for (size_t i = 0; points->figures[i].key; i++) {
    const tfm_point_figure *figure = points->figures + i;
    const char *cell = cell_of(points, row, points->columns[i]);
    if (!*cell) continue;
    if (tfm_host_quantity(points->analysis->host, cell, figure->unit, values + i, error) != TFM_OK)
      return TFM_REFUSE(error, "", "%s: %s", figure->heading, error->message);
    if (values[i] == 0)
      return TFM_REFUSE(error, "", "%s is 0, against which no error is relative; empty the cell",
                        figure->heading);
  }
  if (!points->whole_lines && (values[0] < 0 || values[0] > 1))
    return TFM_REFUSE(error, "",
                      "measured.holdup is %g; it must lie between 0 and 1, or have the unit %%",
                      values[0]);
  return check_regime(cell_of(points, row, points->regime_column), error);
}

static tfm_status solve_flow(const tfm_prepared *prepared, tfm_point_result *result,
                             tfm_error *error) {
  TFM_TRY(tfm_find_lowest_equilibrium(prepared->setup, prepared->kernels, &result->found, error));
  result->predicted[0] = result->found.holdup;
  result->predicted[1] = result->found.pressure_gradient;
  return TFM_OK;
}

static void keep_warning(char *kept, const char *text) {
  const size_t used = strlen(kept), room = TFM_ROW_WARNINGS_SIZE - used;
  if (strlen(text) + 1 < room) snprintf(kept + used, room, "%s\n", text);
}

static void keep_line(const tfm_points *points, const json_t *summary, size_t row) {
  tfm_point_result *result = points->results + row;
  const json_t *line = json_object_get(summary, "line"), *stable = json_object_get(line, "stable"),
               *slopes = json_object_get(summary, "sensitivities"),
               *warnings = json_object_get(summary, "warnings");
  for (size_t i = 0; points->figures[i].key; i++) {
    result->predicted[i] = tfm_number_in(line, points->figures[i].key);
    for (size_t k = 0; points->params && k < points->params->count; k++)
      result->slopes[k][i] = tfm_number_in(json_object_get(slopes, points->params->list[k].name),
                                           points->figures[i].key);
  }
  result->found.well_posed = json_is_true(json_object_get(line, "well_posed"));
  result->finds_its_rate = json_is_true(json_object_get(line, "finds_its_rate"));
  if (json_is_boolean(stable)) result->stable = json_is_true(stable);
  result->growth_rate = tfm_number_in(line, "growth_rate");
  result->period = tfm_number_in(line, "period");
  for (size_t i = 0; i < json_array_size(warnings); i++)
    keep_warning(points->warnings[row], json_string_value(json_array_get(warnings, i)));
}

/* A row that has no derivatives is still solved. */
static tfm_status solve_line(const tfm_points *points, tfm_loading loading,
                             const tfm_prepared *prepared, size_t row, tfm_error *error) {
  TFM_AUTO(tfm_perturbed_free) tfm_perturbed perturbed = {0};
  if (points->params &&
      tfm_perturb(loading, prepared->loaded, points->params, &perturbed, error) != TFM_OK)
    perturbed.all.count = 0;
  json_auto_t *summary = json_pack("{s[]}", "warnings");
  tfm_findings findings = {.summary = summary};
  const tfm_status status =
      tfm_solve_line(prepared->setup, prepared->kernels,
                     (tfm_line_request){points->detail, &perturbed.all}, &findings, error);
  if (findings.out_of_memory) return TFM_NO_MEMORY(error);
  if (status == TFM_MACHINE_FAULT || !json_object_get(summary, "line") ||
      (status != TFM_OK && !points->params))
    return status;
  keep_line(points, summary, row);
  return TFM_OK;
}

static tfm_status solve_row(const tfm_points *points, size_t row, tfm_point_result *result,
                            tfm_error *error) {
  TFM_TRY(read_measured(points, row, result->measured, error));
  const size_t columns = points->records.column_count, shared = points->override_count;
  const char *overrides[shared + columns];
  json_auto_t *texts = json_array();
  size_t count = 0;
  for (; count < shared; count++)
    overrides[count] = points->overrides[count];
  for (size_t column = 0; column < columns; column++) {
    const char *name = points->records.headings[column],
               *cell = cell_of(points, row, (ptrdiff_t)column);
    if (tfm_is_measured(points, column)) continue;
    if (!*cell) return TFM_REFUSE(error, "", "column '%s' has no value", name);
    json_t *text = json_sprintf("%s=%s", name, cell);
    if (json_array_append_new(texts, text) != 0) return TFM_NO_MEMORY(error);
    overrides[count++] = json_string_value(text);
  }
  const tfm_loading loading = {points->analysis->host, points->analysis->arguments, overrides,
                               count};
  tfm_prepared prepared;
  TFM_TRY(tfm_prepare(loading.host, loading.arguments, overrides, count, &prepared, error));
  const tfm_status status = points->whole_lines ? solve_line(points, loading, &prepared, row, error)
                                                : solve_flow(&prepared, result, error);
  tfm_loaded_free(prepared.loaded);
  return status;
}

static tfm_status fill_result(const tfm_points *points, size_t row, tfm_error *error) {
  tfm_point_result *result = points->results + row;
  result->found = (tfm_lowest_equilibrium){0};
  for (size_t i = 0; i < TFM_MOST_FIGURES; i++)
    result->predicted[i] = result->measured[i] = NAN;
  result->stable = result->growth_rate = result->period = NAN;
  if (points->warnings) points->warnings[row][0] = '\0';
  result->status = solve_row(points, row, result, error);
  if (result->status == TFM_MACHINE_FAULT) return result->status;
  if (result->status != TFM_OK)
    snprintf(result->reason, sizeof result->reason, "%.599s", error->message);
  result->done = true;
  return TFM_OK;
}

/* Each process takes the next row that is free. What one leaves undone, the caller does again, and
 * so meets the same fault with its message. */
static void share_rows(const tfm_points *points, size_t first) {
  enum { FLOWS_A_PROCESS = 30, LINES_A_PROCESS = 2, MOST_PROCESSES = 64 };
  const size_t rows = points->records.rows.count,
               worth = (rows - first) / (points->whole_lines ? LINES_A_PROCESS : FLOWS_A_PROCESS);
  const size_t count = MIN(MIN((size_t)omp_get_max_threads(), worth), MOST_PROCESSES);
  pid_t children[MOST_PROCESSES];
  for (size_t i = 0; count > 1 && i < count; i++) {
    if ((children[i] = fork()) != 0) continue;
    tfm_error error;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    omp_set_num_threads(1);
    for (size_t row = first; row < rows; row++)
      if (!atomic_flag_test_and_set(&points->results[row].taken) &&
          fill_result(points, row, &error) != TFM_OK)
        break;
    _exit(0);
  }
  for (size_t i = 0; count > 1 && i < count; i++)
    if (children[i] > 0) (void)TEMP_FAILURE_RETRY(waitpid(children[i], NULL, 0));
}

tfm_status tfm_points_solve(tfm_points *points, tfm_error *error) {
  const size_t rows = points->records.rows.count;
  for (size_t row = 0; row < rows; row++) {
    points->results[row].done = false;
    atomic_flag_clear(&points->results[row].taken);
  }
  bool shared = false;
  for (size_t row = 0; row < rows; row++) {
    if (!points->results[row].done) TFM_TRY(fill_result(points, row, error));
    /* The first row that is solved has loaded the kernels for all. */
    if (!shared && points->results[row].status == TFM_OK)
      share_rows(points, row + 1), shared = true;
  }
  return TFM_OK;
}

tfm_status tfm_points_require_any(const tfm_points *points, tfm_error *error) {
  for (size_t row = 0; row < points->records.rows.count; row++)
    if (points->results[row].status == TFM_OK) return TFM_OK;
  return TFM_REFUSE(error, "", "%s:%zu: no row could be solved. In this one: %s", points->path,
                    points->records.rows.lines[0], points->results[0].reason);
}

double tfm_point_error(const tfm_point_result *result, size_t figure) {
  return result->predicted[figure] / result->measured[figure] - 1;
}
