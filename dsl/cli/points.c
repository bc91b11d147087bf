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

static const char *const measured_headings[] = {"measured.holdup", "measured.pressure_gradient",
                                                "measured.regime", NULL};

static bool is_measured(const tfm_points *points, size_t column) {
  for (size_t i = 0; i < TFM_MEASURED_COUNT; i++)
    if (points->columns[i] == (ptrdiff_t)column) return true;
  return false;
}

static tfm_status place_column(tfm_points *points, size_t column, tfm_error *error) {
  const char *name = points->records.headings[column];
  for (size_t i = 0; i < TFM_MEASURED_COUNT; i++)
    if (strcmp(name, measured_headings[i]) == 0) points->columns[i] = (ptrdiff_t)column;
  if (is_measured(points, column)) return TFM_OK;
  if (strchr(name, '=') || strncasecmp(name, "measured", strlen("measured")) == 0)
    return TFM_REFUSE(
        error, "",
        "%s: column %zu is headed '%s'; head it with a param or a key of the case, or "
        "with %s, %s or %s",
        points->path, column + 1, name, measured_headings[0], measured_headings[1],
        measured_headings[2]);
  if (tfm_is_overridden(points->analysis->arguments, name))
    return TFM_REFUSE(error, "", "'%s' is both set and a column of %s; keep one", name,
                      points->path);
  return TFM_OK;
}

tfm_status tfm_points_read(tfm_analysis *analysis, const char *path, tfm_points *points,
                           tfm_error *error) {
  *points = (tfm_points){.analysis = analysis, .path = path, .columns = {-1, -1, -1}};
  const tfm_request request = tfm_request_of(analysis->arguments);
  TFM_TRY(
      tfm_read_rows(analysis->host, &request, path, measured_headings, &points->records, error));
  points->results = tfm_shared_memory(points->records.rows.count * sizeof *points->results);
  tfm_status status = points->results ? TFM_OK : (tfm_status)TFM_NO_MEMORY(error);
  for (size_t column = 0; column < points->records.column_count && status == TFM_OK; column++)
    status = place_column(points, column, error);
  if (status != TFM_OK) tfm_points_free(points);
  return status;
}

void tfm_points_free(tfm_points *points) {
  if (points->results)
    munmap(points->results, points->records.rows.count * sizeof *points->results);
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
  static const char *const units[] = {"1", "Pa/m"};
  for (size_t i = 0; i < TFM_COUNT(units); i++) {
    const char *cell = cell_of(points, row, points->columns[i]);
    if (!*cell) continue;
    if (tfm_host_quantity(points->analysis->host, cell, units[i], values + i, error) != TFM_OK)
      return TFM_REFUSE(error, "", "%s: %s", measured_headings[i], error->message);
    if (values[i] == 0)
      return TFM_REFUSE(error, "", "%s is 0, against which no error is relative; empty the cell",
                        measured_headings[i]);
  }
  if (values[TFM_MEASURED_HOLDUP] < 0 || values[TFM_MEASURED_HOLDUP] > 1)
    return TFM_REFUSE(error, "",
                      "measured.holdup is %g; it must lie between 0 and 1, or have the unit %%",
                      values[TFM_MEASURED_HOLDUP]);
  return check_regime(cell_of(points, row, points->columns[TFM_MEASURED_REGIME]), error);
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
    if (is_measured(points, column)) continue;
    if (!*cell) return TFM_REFUSE(error, "", "column '%s' has no value", name);
    json_t *text = json_sprintf("%s=%s", name, cell);
    if (json_array_append_new(texts, text) != 0) return TFM_NO_MEMORY(error);
    overrides[count++] = json_string_value(text);
  }
  tfm_prepared prepared;
  TFM_TRY(tfm_prepare(points->analysis->host, points->analysis->arguments, overrides, count,
                      &prepared, error));
  const tfm_status status =
      tfm_find_lowest_equilibrium(prepared.setup, prepared.kernels, &result->found, error);
  tfm_loaded_free(prepared.loaded);
  return status;
}

static tfm_status fill_result(const tfm_points *points, size_t row, tfm_error *error) {
  tfm_point_result *result = points->results + row;
  *result = (tfm_point_result){.measured = {NAN, NAN}};
  result->status = solve_row(points, row, result, error);
  if (result->status == TFM_MACHINE_FAULT) return result->status;
  if (result->status != TFM_OK)
    snprintf(result->reason, sizeof result->reason, "%.399s", error->message);
  result->done = true;
  return TFM_OK;
}

/* Processes take every nth row. What one leaves undone, the caller does again, and so meets the
 * same fault with its message. */
static void share_rows(const tfm_points *points, size_t first) {
  enum { ROWS_A_PROCESS = 30, MOST_PROCESSES = 64 };
  const size_t rows = points->records.rows.count, worth = (rows - first) / ROWS_A_PROCESS;
  const size_t count = MIN(MIN((size_t)omp_get_max_threads(), worth), MOST_PROCESSES);
  pid_t children[MOST_PROCESSES];
  for (size_t i = 0; count > 1 && i < count; i++) {
    if ((children[i] = fork()) != 0) continue;
    tfm_error error;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    omp_set_num_threads(1);
    for (size_t row = first + i; row < rows && fill_result(points, row, &error) == TFM_OK;)
      row += count;
    _exit(0);
  }
  for (size_t i = 0; count > 1 && i < count; i++)
    if (children[i] > 0) (void)TEMP_FAILURE_RETRY(waitpid(children[i], NULL, 0));
}

tfm_status tfm_points_solve(tfm_points *points, tfm_error *error) {
  const size_t rows = points->records.rows.count;
  for (size_t row = 0; row < rows; row++)
    points->results[row].done = false;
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

double tfm_point_error(const tfm_point_result *result, tfm_measured quantity) {
  const double predicted =
      quantity == TFM_MEASURED_HOLDUP ? result->found.holdup : result->found.pressure_gradient;
  return result->status == TFM_OK ? predicted / result->measured[quantity] - 1 : NAN;
}
