#include "runtime/results/solution_layout.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/arkode.h"
#include "runtime/stepping/control.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

enum { NO_DIMENSION = -1 };

static const tfm_quantity probe_places = {"s_probe", "m", "distance along the duct of a probe",
                                          .place = TFM_IN_DUCT};

static const char *const origin_names[] = {"title", "case_text", "overrides"};

static const char *origin_text(const tfm_origin *origin, size_t index) {
  const char *const texts[] = {origin->title, origin->text, origin->overrides};
  return texts[index] ? texts[index] : "";
}

static int put_text(int id, int variable, const char *name, const char *text) {
  return nc_put_att_text(id, variable, name, strlen(text), text);
}

static int put_globals(int id, const tfm_case *setup) {
  char sundials[64];
  tfm_sundials_version(sundials, sizeof sundials);
  const int format_version = TFM_FORMAT_VERSION;
  const double length = tfm_route_length(&setup->route);
  /* First, since it is the file's signature. */
  TFM_NC_TRY(put_text(id, NC_GLOBAL, tfm_solution_file.signature, TFM_VERSION));
  TFM_NC_TRY(nc_put_att_int(id, NC_GLOBAL, "format_version", NC_INT, 1, &format_version));
  TFM_NC_TRY(put_text(id, NC_GLOBAL, "sundials_version", sundials));
  TFM_NC_TRY(put_text(id, NC_GLOBAL, "Conventions", "CF-1.8"));
  for (size_t i = 0; i < TFM_COUNT(origin_names); i++)
    TFM_NC_TRY(put_text(id, NC_GLOBAL, origin_names[i], origin_text(&setup->origin, i)));
  if (setup->origin.settings)
    TFM_NC_TRY(put_text(id, NC_GLOBAL, "settings", setup->origin.settings));
  TFM_NC_TRY(nc_put_att_double(id, NC_GLOBAL, "duct_height", NC_DOUBLE, 1, &setup->section.height));
  TFM_NC_TRY(nc_put_att_double(id, NC_GLOBAL, "duct_area", NC_DOUBLE, 1, &setup->section.area));
  return nc_put_att_double(id, NC_GLOBAL, "duct_length", NC_DOUBLE, 1, &length);
}

/* Each fitting has the attributes KIND.NAME.at, and KIND.NAME.on, which is "cell" or "face". */
static int put_fittings(int id, const tfm_case *setup, tfm_table parameters) {
  for (const tfm_quantity *row = parameters.rows; row < parameters.rows + parameters.count; row++) {
    if (!(row->traits & TFM_PLACE)) continue;
    char name[NC_MAX_NAME];
    snprintf(name, sizeof name, "%.*son", (int)(strlen(row->name) - strlen("at")), row->name);
    TFM_NC_TRY(put_text(id, NC_GLOBAL, name, row->traits & TFM_IN_CELL ? "cell" : "face"));
    TFM_NC_TRY(nc_put_att_double(id, NC_GLOBAL, row->name, NC_DOUBLE, 1,
                                 tfm_case_parameter(setup, row->name)));
  }
  return NC_NOERR;
}

#define AS_WORD(name) " " #name

static int define(int id, const tfm_quantity *quantity, int outer, int inner, int *variable) {
  const int dimensions[] = {outer, inner};
  const int rank = inner == NO_DIMENSION ? 1 : 2;
  TFM_NC_TRY(nc_def_var(id, quantity->name, NC_DOUBLE, rank, dimensions, variable));
  TFM_NC_TRY(put_text(id, *variable, "units", quantity->unit));
  if (quantity->key) TFM_NC_TRY(put_text(id, *variable, "case_key", quantity->key));
  if (quantity->traits & TFM_REGIME) {
    const double codes[] = {TFM_REGIMES(TFM_CODE_OF_REGIME)};
    TFM_NC_TRY(nc_put_att_double(id, *variable, "flag_values", NC_DOUBLE, TFM_COUNT(codes), codes));
    TFM_NC_TRY(put_text(id, *variable, "flag_meanings", &TFM_REGIMES(AS_WORD)[1]));
  }
  return put_text(id, *variable, "long_name", quantity->description);
}

static int define_probes(int id, const tfm_contents *contents, int time, int *places) {
  int probe, variable;
  TFM_NC_TRY(nc_def_dim(id, "probe", contents->probe_count, &probe));
  TFM_NC_TRY(define(id, &probe_places, probe, NO_DIMENSION, places));
  for (size_t i = 0; i < contents->field_count; i++) {
    const tfm_quantity *field = tfm_field_of(contents, i);
    char name[96], long_name[192];
    snprintf(name, sizeof name, "probe_%s", field->name);
    snprintf(long_name, sizeof long_name, "%s at a probe", field->description);
    const tfm_quantity probed = {name, field->unit, long_name, .traits = field->traits,
                                 .key = field->key};
    TFM_NC_TRY(define(id, &probed, time, probe, &variable));
    TFM_NC_TRY(put_text(id, variable, "coordinates", probe_places.name));
  }
  return NC_NOERR;
}

static int define_trend(int id, const tfm_contents *contents, size_t index, int time) {
  const tfm_quantity *trend = tfm_trend_of(contents, index);
  const tfm_table budget = contents->model->budget;
  const ptrdiff_t line = tfm_row_named(budget, trend->name);
  int variable = 0;
  TFM_NC_TRY(define(id, trend, time, NO_DIMENSION, &variable));
  if (line < 0) return NC_NOERR;
  return nc_put_att_double(id, variable, "budget_sign", NC_INT, 1, &budget.rows[line].value);
}

int tfm_layout_define(const tfm_solution *solution, tfm_solver *solver) {
  const int id = solution->id;
  const tfm_case *setup = solution->setup;
  const tfm_contents *contents = solution->contents;
  int time, cell, face, variable, fixed[TFM_COUNT(tfm_coordinates)], places = 0;
  TFM_NC_TRY(nc_def_dim(id, "time", NC_UNLIMITED, &time));
  TFM_NC_TRY(nc_def_dim(id, "s_cell", setup->cells, &cell));
  TFM_NC_TRY(nc_def_dim(id, "s_face", setup->cells + 1, &face));
  TFM_NC_TRY(put_globals(id, setup));
  TFM_NC_TRY(put_fittings(id, setup, contents->model->parameters));
  for (size_t i = 0; i < TFM_COUNT(tfm_coordinates); i++) {
    const int place = tfm_coordinates[i].place == TFM_ON_FACES ? face : cell;
    TFM_NC_TRY(define(id, &tfm_coordinates[i], place, NO_DIMENSION, &fixed[i]));
  }
  for (size_t i = 1; i < contents->trend_count; i++)
    TFM_NC_TRY(define_trend(id, contents, i, time));
  for (size_t i = 0; i < contents->field_count; i++) {
    const int place = tfm_field_of(contents, i)->place == TFM_ON_FACES ? face : cell;
    TFM_NC_TRY(define(id, tfm_field_of(contents, i), time, place, &variable));
  }
  const size_t probe_count = setup->output.probe_count;
  if (probe_count > 0) TFM_NC_TRY(define_probes(id, contents, time, &places));
  /* Time ends each record, so a frame whose time reads back has not been cut short. */
  TFM_NC_TRY(define_trend(id, contents, 0, time));
  TFM_NC_TRY(nc_enddef(id));

  for (size_t i = 0; i < TFM_COUNT(tfm_coordinates); i++) {
    const double *values = tfm_solver_field_named(solver, tfm_coordinates[i].name, NULL);
    TFM_NC_TRY(values ? nc_put_var_double(id, fixed[i], values) : NC_ENOMEM);
  }
  return probe_count > 0 ? nc_put_var_double(id, places, setup->output.probes) : NC_NOERR;
}

/* A variable over time, with `width` values a frame; a width of 0 means no second dimension. */
static int find(int id, const char *name, size_t width, int *variable) {
  int rank, time, dimensions[2];
  size_t length = 0;
  TFM_NC_TRY(nc_inq_varid(id, name, variable));
  TFM_NC_TRY(nc_inq_varndims(id, *variable, &rank));
  if (rank != (width > 0 ? 2 : 1)) return NC_EBADDIM;
  TFM_NC_TRY(nc_inq_unlimdim(id, &time));
  TFM_NC_TRY(nc_inq_vardimid(id, *variable, dimensions));
  if (width > 0) TFM_NC_TRY(nc_inq_dimlen(id, dimensions[1], &length));
  return dimensions[0] == time && length == width ? NC_NOERR : NC_EBADDIM;
}

int tfm_layout_find(tfm_solution *solution) {
  const int id = solution->id;
  const tfm_contents *contents = solution->contents;
  const size_t probe_count = contents->probe_count;
  for (size_t i = 0; i < contents->trend_count; i++)
    TFM_NC_TRY(find(id, tfm_trend_of(contents, i)->name, 0, &solution->trends[i]));
  for (size_t i = 0; i < contents->field_count; i++) {
    const tfm_quantity *field = tfm_field_of(contents, i);
    TFM_NC_TRY(find(id, field->name, tfm_count_of(field, contents->cells), &solution->fields[i]));
    char name[96];
    snprintf(name, sizeof name, "probe_%s", field->name);
    if (probe_count > 0) TFM_NC_TRY(find(id, name, probe_count, &solution->probes[i]));
  }
  int time;
  TFM_NC_TRY(nc_inq_unlimdim(id, &time));
  return nc_inq_dimlen(id, time, &solution->frames);
}

static bool has_text(int id, const char *name, const char *text) {
  size_t length;
  if (nc_inq_attlen(id, NC_GLOBAL, name, &length) != NC_NOERR || length != strlen(text))
    return false;
  char *stored = malloc(length + 1);
  const bool same = stored && nc_get_att_text(id, NC_GLOBAL, name, stored) == NC_NOERR &&
                    memcmp(stored, text, length) == 0;
  free(stored);
  return same;
}

bool tfm_layout_has_origin(const tfm_solution *solution) {
  for (size_t i = 0; i < TFM_COUNT(origin_names); i++)
    if (!has_text(solution->id, origin_names[i], origin_text(&solution->setup->origin, i)))
      return false;
  return true;
}
