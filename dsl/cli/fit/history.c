#include "dsl/cli/fit/history.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <math.h>
#include <strings.h>

enum { LARGEST_FILE = 256 << 20 };

/* The best come first. */
static const char *const TIME_HEADINGS[] = {
    "time",          "timestamp", "time stamp",   "datetime", "date time", "date/time",
    "date and time", "elapsed",   "elapsed time", "date",     "t"};

/* What historians write in a gap, besides words. */
static const double SENTINELS[] = {-999, -999.25, -9999, -99999};

typedef struct reader {
  tfm_analysis *analysis;
  const char *path;
  tfm_text text;
  tfm_units *units;
  tfm_measured_history *history;
  size_t time_column, date_column; /* the second is the first unless dates stand apart */
  size_t columns[TFM_MOST_MEASURED_TRENDS];
} reader;

static void close_reader(reader *work) {
  tfm_text_free(&work->text);
  tfm_units_destroy(work->units);
}

/* The number of columns if there is none. */
static size_t column_headed(const tfm_records *records, const char *heading, size_t length) {
  size_t column = 0;
  while (column < records->column_count &&
         (strlen(records->headings[column]) != length ||
          strncasecmp(records->headings[column], heading, length) != 0))
    column++;
  return column;
}

static tfm_status find_time(reader *work, tfm_error *error) {
  const tfm_records *records = &work->history->records;
  const size_t dates = column_headed(records, "date", strlen("date"));
  for (size_t i = 0; i < TFM_COUNT(TIME_HEADINGS); i++) {
    work->time_column = column_headed(records, TIME_HEADINGS[i], strlen(TIME_HEADINGS[i]));
    work->date_column = dates < records->column_count ? dates : work->time_column;
    if (work->time_column < records->column_count) return TFM_OK;
  }
  return TFM_REFUSE(error, "", "%s has no column of times; head one 'time' or 'timestamp'",
                    work->path);
}

static tfm_status add_times(const reader *work, size_t number, tfm_notation *notation,
                            tfm_error *error) {
  const tfm_measured_history *history = work->history;
  char heading[TFM_LONGEST_HEADING] = "";
  for (size_t i = 0; history->records.headings[number][i]; i++)
    heading[i] = (char)tfm_lower(history->records.headings[number][i]);
  tfm_column column = {.names = (const char *const[]){heading, NULL}, .unit = "s"};
  tfm_rows rows;
  TFM_TRY(tfm_read_columns(&work->text, work->path, work->units, &column, 1, &rows, error));
  const bool agrees = rows.count == history->records.rows.count;
  for (size_t row = 0; agrees && row < rows.count; row++)
    history->times[row] += column.values[row];
  *notation = column.notation;
  tfm_columns_free(&column, 1, &rows);
  if (agrees) return TFM_OK;
  return TFM_REFUSE(error, "",
                    "%s: not every row under '%s' has a time; keep one row of headings and one "
                    "of units at most",
                    work->path, history->records.headings[number]);
}

static tfm_status read_times(reader *work, tfm_error *error) {
  const tfm_measured_history *history = work->history;
  const char *given = tfm_option_value(work->analysis->arguments, "--history-start", 0);
  double start = 0;
  if (given && tfm_parse_quantity(work->units, given, "s", &start, error) != TFM_OK)
    return TFM_REFUSE(error, "", "--history-start: %s", error->message);
  for (size_t row = 0; row < history->records.rows.count; row++)
    history->times[row] = start;
  tfm_notation notation = TFM_NUMBERS;
  TFM_TRY(find_time(work, error));
  TFM_TRY(add_times(work, work->time_column, &notation, error));
  if (notation == TFM_CLOCK_TIMES && work->date_column != work->time_column)
    TFM_TRY(add_times(work, work->date_column, &notation, error));
  for (size_t row = 1; row < history->records.rows.count; row++)
    if (history->times[row] < history->times[row - 1])
      return TFM_REFUSE(error, "",
                        "%s:%zu: the time is %g s before that of the row above; put the times in "
                        "order, with their dates and their time zone",
                        work->path, history->records.rows.lines[row],
                        history->times[row - 1] - history->times[row]);
  return TFM_OK;
}

static tfm_status add_trend(reader *work, size_t column, const char *name,
                            const tfm_quantity *quantity, tfm_error *error) {
  tfm_measured_history *history = work->history;
  if (history->trend_count == TFM_MOST_MEASURED_TRENDS)
    return TFM_REFUSE(error, "", "%s has more than %d trends; choose some with --column",
                      work->path, TFM_MOST_MEASURED_TRENDS);
  for (size_t i = 0; i < history->trend_count; i++)
    if (work->columns[i] == column)
      return TFM_REFUSE(error, "", "--column names '%s' twice", history->records.headings[column]);
  work->columns[history->trend_count] = column;
  history->trends[history->trend_count++] =
      (tfm_measured_trend){history->records.headings[column], name, quantity->unit, 0};
  return TFM_OK;
}

static tfm_status take_named(reader *work, const tfm_readout *results, const char *option,
                             tfm_error *error) {
  const tfm_records *records = &work->history->records;
  const char *equals = strrchr(option, '='), *name = equals ? equals + 1 : option;
  const size_t length = equals ? (size_t)(equals - option) : strlen(option),
               column = column_headed(records, option, length);
  if (column == records->column_count)
    return TFM_REFUSE(error, "",
                      "--column %.100s: %s has no column headed '%.*s'; leave out its unit", option,
                      work->path, (int)length, option);
  tfm_readout_column found;
  if (tfm_readout_find(results, name, &found, error) != TFM_OK)
    return TFM_REFUSE(error, "", "--column %.100s: %s", option, error->message);
  return add_trend(work, column, name, found.quantity, error);
}

static tfm_status choose_trends(reader *work, const tfm_readout *results, tfm_error *error) {
  const tfm_records *records = &work->history->records;
  const char *option = NULL;
  for (size_t i = 0; (option = tfm_option_value(work->analysis->arguments, "--column", i)); i++)
    TFM_TRY(take_named(work, results, option, error));
  if (work->history->trend_count > 0) return TFM_OK;
  char others[300] = "";
  for (size_t column = 0; column < records->column_count; column++) {
    const char *heading = records->headings[column];
    tfm_readout_column found;
    if (column == work->time_column || column == work->date_column) continue;
    /* A run's own errors are no measure of anything. */
    if (!strstr(heading, "_error") && tfm_readout_find(results, heading, &found, error) == TFM_OK)
      TFM_TRY(add_trend(work, column, heading, found.quantity, error));
    else
      snprintf(others + strlen(others), sizeof others - strlen(others), "%s'%s'",
               *others ? ", " : "", heading);
  }
  static const char advice[] = "Name what a column measures, as in --column PT-101=inlet_pressure";
  if (work->history->trend_count == 0)
    return TFM_REFUSE(error, "",
                      "%s: no column is headed with a trend or a probe of the case%s%s. %s",
                      work->path, *others ? "; it has " : "", others, advice);
  if (*others)
    tfm_add_warning(&work->analysis->findings, "%s: these columns are not fitted: %s. %s",
                    work->path, others, advice);
  return TFM_OK;
}

static bool is_gap(const char *cell) {
  if (!tfm_is_digit(cell[strspn(cell, "+-.")])) return true;
  for (size_t i = 0; i < TFM_COUNT(SENTINELS); i++)
    if (strtod(cell, NULL) == SENTINELS[i]) return true;
  return false;
}

/* Gives whether the row has a value. */
static tfm_status read_row(const reader *work, size_t row, bool *has_value, json_t *gaps,
                           tfm_error *error) {
  tfm_measured_history *history = work->history;
  const tfm_records *records = &history->records;
  double *values = history->values + history->time_count * history->trend_count;
  for (size_t i = 0; i < history->trend_count; i++) {
    tfm_measured_trend *trend = history->trends + i;
    const char *cell = records->cells[row * records->column_count + work->columns[i]];
    values[i] = NAN;
    if (is_gap(cell)) {
      if (*cell && !json_object_get(gaps, trend->heading))
        json_object_set_new(
            gaps, trend->heading,
            json_sprintf("'%.*s' on line %zu", tfm_excerpt(cell), cell, records->rows.lines[row]));
      continue;
    }
    if (tfm_parse_quantity(work->units, cell, trend->unit, values + i, error) != TFM_OK)
      return TFM_REFUSE(error, "", "%s:%zu: column '%s': %s", work->path, records->rows.lines[row],
                        trend->heading, error->message);
    trend->count++, *has_value = true;
  }
  return TFM_OK;
}

static tfm_status read_values(const reader *work, tfm_error *error) {
  tfm_measured_history *history = work->history;
  tfm_findings *findings = &work->analysis->findings;
  const size_t rows = history->records.rows.count;
  const double stop = work->analysis->prepared.setup->time.stop, first = history->times[0],
               last = history->times[rows - 1];
  json_auto_t *gaps = json_object();
  size_t outside = 0;
  for (size_t row = 0; row < rows; row++) {
    const double time = history->times[row];
    bool has_value = false;
    if (time < 0 || time > stop)
      outside++;
    else
      TFM_TRY(read_row(work, row, &has_value, gaps, error));
    if (has_value) history->times[history->time_count++] = time;
  }
  if (outside == rows)
    return TFM_REFUSE(
        error, "",
        "%s does not overlap the run: its times go from %g to %g s, and the run's from 0 "
        "to %g s. Check their unit, raise time.stop, or shift them with --history-start",
        work->path, first, last, stop);
  if (outside > 0)
    tfm_add_warning(
        findings,
        "%s: %zu of its %zu rows lie outside the run, which goes from 0 to %g s, and are "
        "left out",
        work->path, outside, rows, stop);
  for (const tfm_measured_trend *own = history->trends;
       own < history->trends + history->trend_count; own++) {
    const char *example = tfm_text_in(gaps, own->heading);
    if (own->count == 0)
      return TFM_REFUSE(error, "", "%s: column '%s' has no number within the run", work->path,
                        own->heading);
    if (example)
      tfm_add_warning(findings, "%s: column '%s' has %zu gaps, such as %s", work->path,
                      own->heading, rows - outside - own->count, example);
  }
  return TFM_OK;
}

/* Only with a filter may cells be empty. */
static bool keep_column(char heading[TFM_LONGEST_HEADING] __attribute__((unused)),
                        void *context __attribute__((unused))) {
  return true;
}

tfm_status tfm_read_history(tfm_analysis *analysis, const tfm_readout *results,
                            tfm_measured_history *history, tfm_error *error) {
  *history = (tfm_measured_history){0};
  TFM_AUTO(close_reader)
  reader work = {analysis, tfm_option_value(analysis->arguments, "--history", 0),
                 .units = tfm_units_create(), .history = history};
  if (!work.units) return TFM_NO_MEMORY(error);
  TFM_TRY(tfm_table_read(work.path, work.path, LARGEST_FILE, &work.text, error));
  TFM_TRY(tfm_read_filtered_records(&work.text, work.path, keep_column, NULL, &history->records,
                                    error));
  const size_t rows = history->records.rows.count;
  if (rows == 0) return TFM_REFUSE(error, "", "%s has no rows of data", work.path);
  if (!(history->times = calloc(rows, sizeof(double)))) return TFM_NO_MEMORY(error);
  TFM_TRY(read_times(&work, error));
  TFM_TRY(choose_trends(&work, results, error));
  if (!(history->values = calloc(rows * history->trend_count, sizeof(double))))
    return TFM_NO_MEMORY(error);
  return read_values(&work, error);
}

void tfm_measured_history_free(tfm_measured_history *history) {
  tfm_records_free(&history->records);
  free(history->times);
  free(history->values);
}
