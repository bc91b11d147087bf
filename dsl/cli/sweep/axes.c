/* Builds a sweep's axes from --rows and --vary. */
#include "dsl/cli/sweep/axes.h"

#include "dsl/cli/rows.h"
#include "runtime/core/error.h"

#include <string.h>

const char *tfm_axes_name(const tfm_axes *axes, size_t column) {
  return json_string_value(json_array_get(axes->names, column));
}

const char *tfm_axes_value(const tfm_axes *axes, size_t run, size_t column) {
  const json_t *entry = json_array_get(axes->columns, column);
  const json_t *values = json_object_get(entry, "values");
  const size_t repeats = (size_t)json_integer_value(json_object_get(entry, "repeats"));
  return json_string_value(json_array_get(values, run / repeats % json_array_size(values)));
}

/* Makes way for an axis of `length` values. It changes fastest, so each value of the earlier axes
 * now lasts `length` times as many runs. */
static tfm_status begin_axis(tfm_axes *axes, size_t length, tfm_error *error) {
  if (length > TFM_MOST_RUNS / axes->runs)
    return TFM_REFUSE(error, "", "the sweep has more than %d runs; take fewer values, or split it",
                      TFM_MOST_RUNS);
  axes->runs *= length;
  for (size_t i = 0; i < json_array_size(axes->columns); i++) {
    json_t *repeats = json_object_get(json_array_get(axes->columns, i), "repeats");
    json_integer_set(repeats, json_integer_value(repeats) * (json_int_t)length);
  }
  return TFM_OK;
}

static tfm_status add_column(tfm_axes *axes, const char *name, json_t *values, tfm_error *error) {
  for (size_t i = 0; i < json_array_size(axes->names); i++)
    if (strcmp(tfm_axes_name(axes, i), name) == 0)
      return TFM_REFUSE(error, "", "'%s' is varied twice; keep one", name);
  if (json_array_append_new(axes->names, json_string(name)) != 0 ||
      json_array_append_new(axes->columns, json_pack("{sO si}", "values", values, "repeats", 1)))
    return TFM_NO_MEMORY(error);
  return TFM_OK;
}

static tfm_status add_file_column(tfm_axes *axes, const char *path, const tfm_records *records,
                                  size_t column, tfm_error *error) {
  const char *name = records->headings[column];
  if (!*name || strchr(name, '='))
    return TFM_REFUSE(error, "",
                      "%s: column %zu is headed '%s'; head it with a param or a key of the case",
                      path, column + 1, name);
  json_auto_t *values = json_array();
  for (size_t row = 0; row < records->rows.count; row++) {
    const char *cell = records->cells[row * records->column_count + column];
    if (!*cell)
      return TFM_REFUSE(error, "", "%s:%zu: '%s' is empty; every run needs a value", path,
                        records->rows.lines[row], name);
    if (json_array_append_new(values, json_string(cell)) != 0) return TFM_NO_MEMORY(error);
  }
  return add_column(axes, name, values, error);
}

static tfm_status add_file(tfm_host *host, tfm_request request, tfm_axes *axes, const char *path,
                           tfm_error *error) {
  TFM_AUTO(tfm_records_free) tfm_records records = {0};
  TFM_TRY(tfm_read_rows(host, &request, path, NULL, &records, error));
  TFM_TRY(begin_axis(axes, records.rows.count, error));
  for (size_t column = 0; column < records.column_count; column++)
    TFM_TRY(add_file_column(axes, path, &records, column, error));
  return TFM_OK;
}

/* An error's message does not name the option. */
static tfm_status add_varied(tfm_host *host, tfm_axes *axes, const char *option, tfm_error *error) {
  json_auto_t *valid = json_string(option), *values = json_array();
  if (!values) return TFM_NO_MEMORY(error);
  if (!valid) return TFM_REFUSE(error, "", "this is not UTF-8 text");
  char *text = strdupa(option), *equals = strchr(text, '=');
  if (!equals || equals == text)
    return TFM_REFUSE(error, "", "write NAME=a,b,... or NAME=from:to:count");
  *equals = '\0';
  TFM_TRY(tfm_expand_values(host, equals + 1, values, error));
  TFM_TRY(begin_axis(axes, json_array_size(values), error));
  return add_column(axes, text, values, error);
}

tfm_status tfm_axes_read(tfm_host *host, const tfm_arguments *arguments, tfm_axes *axes,
                         tfm_error *error) {
  *axes = (tfm_axes){json_array(), json_array(), 1};
  const char *text = tfm_option_value(arguments, "--rows", 0);
  if (text) TFM_TRY(add_file(host, tfm_request_of(arguments), axes, text, error));
  for (size_t i = 0; (text = tfm_option_value(arguments, "--vary", i)); i++) {
    const tfm_status status = add_varied(host, axes, text, error);
    if (status != TFM_OK) return TFM_FAIL(error, status, "--vary %.200s: %s", text, error->message);
  }
  if (json_array_size(axes->names) == 0)
    return TFM_REFUSE(error, "",
                      "nothing is varied; give --vary NAME=a,b,..., --vary NAME=from:to:count or "
                      "--rows FILE");
  for (size_t column = 0; (text = tfm_axes_name(axes, column)); column++)
    if (tfm_is_overridden(arguments, text))
      return TFM_REFUSE(error, "", "'%s' is both set and varied; keep one", text);
  return TFM_OK;
}

void tfm_axes_free(tfm_axes *axes) {
  json_decref(axes->names);
  json_decref(axes->columns);
}
