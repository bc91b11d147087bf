#include "runtime/studies/linear/linear_file.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"

#include <netcdf.h>
#include <string.h>

const tfm_file tfm_linear_file = {.name = "linear.nc", .signature = "twofluid_version"};

enum { STATE, STATE_COLUMN, INPUT, OUTPUT, FREQUENCY, LETTER, DIMENSIONS };

/* Its values lie `strides` apart along each dimension. */
typedef struct variable {
  const char *name, *description;
  const double *values;
  int rank, dimensions[3];
  ptrdiff_t strides[3];
} variable;

static int describe(int file, int id, const char *key, const char *text) {
  return nc_put_att_text(file, id, key, strlen(text), text);
}

static int define_names(int file, const char *name, int dimension, int *id) {
  TFM_NC_TRY(nc_def_var(file, name, NC_CHAR, 2, (int[]){dimension, LETTER}, id));
  return describe(file, *id, "_Encoding", "utf-8");
}

static int put_names(int file, int id, const tfm_channel *channels, size_t count) {
  for (size_t i = 0; i < count; i++)
    TFM_NC_TRY(nc_put_vara_text(file, id, (size_t[]){i, 0}, (size_t[]){1, strlen(channels[i].name)},
                                channels[i].name));
  return NC_NOERR;
}

static int define(int file, const size_t *sizes, const variable *variables, size_t count) {
  static const char *const names[DIMENSIONS] = {"state",  "state_column", "input",
                                                "output", "frequency",    "letter"};
  int id = 0;
  TFM_NC_TRY(describe(file, NC_GLOBAL, tfm_linear_file.signature, TFM_VERSION));
  TFM_NC_TRY(
      nc_put_att_int(file, NC_GLOBAL, "format_version", NC_INT, 1, &(int){TFM_FORMAT_VERSION}));
  for (size_t i = 0; i < DIMENSIONS; i++)
    TFM_NC_TRY(nc_def_dim(file, names[i], sizes[i], &id));
  for (const variable *own = variables; own < variables + count; own++) {
    TFM_NC_TRY(nc_def_var(file, own->name, NC_DOUBLE, own->rank, own->dimensions, &id));
    TFM_NC_TRY(describe(file, id, "long_name", own->description));
  }
  return NC_NOERR;
}

static size_t longest_name(const tfm_channel *channels, size_t count, size_t longest) {
  for (size_t i = 0; i < count; i++)
    longest = strlen(channels[i].name) > longest ? strlen(channels[i].name) : longest;
  return longest;
}

static int write_all(int file, const tfm_plant *plant, const tfm_state_space *model,
                     const tfm_response_table *table) {
  const ptrdiff_t states = (ptrdiff_t)model->states, outputs = (ptrdiff_t)model->outputs,
                  channels = outputs * (ptrdiff_t)model->inputs,
                  row = sizeof(tfm_channel) / sizeof(double);
  const double *response = (const double *)table->responses;
  const size_t sizes[DIMENSIONS] = {
      model->states,
      model->states,
      model->inputs,
      model->outputs,
      table->count,
      longest_name(plant->inputs, model->inputs, longest_name(plant->outputs, model->outputs, 1))};
  const variable variables[] = {
      {"A", "dx/dt = A x + B u", model->a, 2, {STATE, STATE_COLUMN}, {1, states}},
      {"B", "dx/dt = A x + B u", model->b, 2, {STATE, INPUT}, {1, states}},
      {"C", "y = C x + D u + D_rate du/dt", model->c, 2, {OUTPUT, STATE}, {1, outputs}},
      {"D", "y = C x + D u + D_rate du/dt", model->d, 2, {OUTPUT, INPUT}, {1, outputs}},
      {"D_rate", "y = C x + D u + D_rate du/dt", plant->d_rate, 2, {OUTPUT, INPUT}, {1, outputs}},
      {"steady_input",
       "from which u counts, in SI units",
       &plant->inputs->steady,
       1,
       {INPUT},
       {row}},
      {"steady_output",
       "from which y counts, in SI units",
       &plant->outputs->steady,
       1,
       {OUTPUT},
       {row}},
      {"frequency", "angular frequency in rad/s", table->frequencies, 1, {FREQUENCY}, {1}},
      {"response_real",
       "of the whole line, y over u",
       response,
       3,
       {FREQUENCY, OUTPUT, INPUT},
       {2 * channels, 2, 2 * outputs}},
      {"response_imaginary",
       "of the whole line, y over u",
       response + 1,
       3,
       {FREQUENCY, OUTPUT, INPUT},
       {2 * channels, 2, 2 * outputs}}};
  int of_inputs = 0, of_outputs = 0;
  TFM_NC_TRY(define(file, sizes, variables, TFM_COUNT(variables)));
  TFM_NC_TRY(define_names(file, "input", INPUT, &of_inputs));
  TFM_NC_TRY(define_names(file, "output", OUTPUT, &of_outputs));
  TFM_NC_TRY(nc_enddef(file));
  for (size_t i = 0; i < TFM_COUNT(variables); i++) {
    const int *own = variables[i].dimensions;
    TFM_NC_TRY(nc_put_varm_double(file, (int)i, (size_t[3]){0},
                                  (size_t[]){sizes[own[0]], sizes[own[1]], sizes[own[2]]}, NULL,
                                  variables[i].strides, variables[i].values));
  }
  TFM_NC_TRY(put_names(file, of_inputs, plant->inputs, model->inputs));
  return put_names(file, of_outputs, plant->outputs, model->outputs);
}

tfm_status tfm_linear_file_write(const tfm_folder *folder, const tfm_plant *plant,
                                 const tfm_state_space *model, const tfm_response_table *table,
                                 tfm_error *error) {
  int file = 0;
  int code = nc_create(tfm_draft_clear(folder, &tfm_linear_file).text,
                       NC_NOCLOBBER | NC_64BIT_OFFSET, &file);
  if (code == NC_NOERR) {
    code = write_all(file, plant, model, table);
    const int closed = nc_close(file);
    if (code == NC_NOERR) code = closed;
  }
  if (code == NC_NOERR) return tfm_draft_commit(folder, &tfm_linear_file, error);
  tfm_draft_clear(folder, &tfm_linear_file);
  return TFM_CANNOT(error, "write", folder, tfm_linear_file.name, nc_strerror(code));
}
