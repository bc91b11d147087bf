#include "runtime/results/solution_layout.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/core/network/network.h"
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

typedef struct full_name {
  char text[NC_MAX_NAME + 1];
} full_name;

/* In a network, a duct's own dimensions, variables and attributes begin with DUCT. */
static full_name within(const tfm_system *duct, const char *before, const char *name) {
  full_name full;
  snprintf(full.text, sizeof full.text, "%s%s%s%s", duct->name ? duct->name : "",
           duct->name ? "." : "", before, name);
  return full;
}

static int put_number(int id, const tfm_system *duct, const char *name, double value) {
  return nc_put_att_double(id, NC_GLOBAL, within(duct, "", name).text, NC_DOUBLE, 1, &value);
}

static int put_network(int id, const tfm_case *setup) {
  json_auto_t *network = tfm_network_outline(setup);
  TFM_AUTO_FREE char *text = json_dumps(network, JSON_COMPACT);
  return text ? put_text(id, NC_GLOBAL, "network", text) : NC_ENOMEM;
}

static int put_globals(int id, const tfm_case *setup) {
  char sundials[64];
  tfm_sundials_version(sundials, sizeof sundials);
  const int format_version = TFM_FORMAT_VERSION;
  /* First, since it is the file's signature. */
  TFM_NC_TRY(put_text(id, NC_GLOBAL, tfm_solution_file.signature, TFM_VERSION));
  TFM_NC_TRY(nc_put_att_int(id, NC_GLOBAL, "format_version", NC_INT, 1, &format_version));
  TFM_NC_TRY(put_text(id, NC_GLOBAL, "sundials_version", sundials));
  TFM_NC_TRY(put_text(id, NC_GLOBAL, "Conventions", "CF-1.8"));
  for (size_t i = 0; i < TFM_COUNT(origin_names); i++)
    TFM_NC_TRY(put_text(id, NC_GLOBAL, origin_names[i], origin_text(&setup->origin, i)));
  if (setup->origin.settings)
    TFM_NC_TRY(put_text(id, NC_GLOBAL, "settings", setup->origin.settings));
  return setup->duct_count > 0 ? put_network(id, setup) : NC_NOERR;
}

/* Each fitting has the attributes KIND.NAME.at, and KIND.NAME.on, which is "cell" or "face". */
static int put_duct(int id, const tfm_system *duct) {
  const tfm_case *setup = duct->setup;
  const tfm_table parameters = duct->model.parameters;
  TFM_NC_TRY(put_number(id, duct, "duct_height", setup->section.height));
  TFM_NC_TRY(put_number(id, duct, "duct_area", setup->section.area));
  TFM_NC_TRY(put_number(id, duct, "duct_length", tfm_route_length(&setup->route)));
  for (const tfm_quantity *row = parameters.rows; row < parameters.rows + parameters.count; row++) {
    if (!(row->traits & TFM_PLACE)) continue;
    char name[NC_MAX_NAME / 2];
    snprintf(name, sizeof name, "%.*son", (int)(strlen(row->name) - strlen("at")), row->name);
    TFM_NC_TRY(put_text(id, NC_GLOBAL, within(duct, "", name).text,
                        row->traits & TFM_IN_CELL ? "cell" : "face"));
    TFM_NC_TRY(put_number(id, duct, row->name, *tfm_case_parameter(setup, row->name)));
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

static int define_within(int id, const tfm_system *duct, tfm_quantity quantity, int outer,
                         int inner, int *variable) {
  const full_name name = within(duct, "", quantity.name);
  quantity.name = name.text;
  TFM_NC_TRY(define(id, &quantity, outer, inner, variable));
  return duct->name ? put_text(id, *variable, "duct", duct->name) : NC_NOERR;
}

static int dimension_of(int id, const tfm_system *duct, const char *name, int *dimension) {
  return nc_inq_dimid(id, within(duct, "", name).text, dimension);
}

static int along(int id, const tfm_system *duct, const tfm_quantity *quantity, int *dimension) {
  return dimension_of(id, duct, quantity->place == TFM_ON_FACES ? "s_face" : "s_cell", dimension);
}

static int define_grid(int id, const tfm_system *duct) {
  int place, variable;
  TFM_NC_TRY(nc_def_dim(id, within(duct, "", "s_cell").text, duct->setup->cells, &place));
  TFM_NC_TRY(nc_def_dim(id, within(duct, "", "s_face").text, duct->setup->cells + 1, &place));
  TFM_NC_TRY(put_duct(id, duct));
  for (size_t i = 0; i < TFM_COUNT(tfm_coordinates); i++) {
    TFM_NC_TRY(along(id, duct, tfm_coordinates + i, &place));
    TFM_NC_TRY(define_within(id, duct, tfm_coordinates[i], place, NO_DIMENSION, &variable));
  }
  return NC_NOERR;
}

static int define_field(int id, const tfm_contents *contents, size_t index, int time) {
  const tfm_kept_field *kept = contents->fields + index;
  tfm_quantity field = *tfm_field_of(contents, index);
  int place, variable;
  field.name = tfm_own_name(kept);
  TFM_NC_TRY(along(id, kept->duct, &field, &place));
  return define_within(id, kept->duct, field, time, place, &variable);
}

static int define_probes(int id, const tfm_contents *contents, size_t index, int time) {
  const tfm_kept_field *kept = contents->fields + index;
  const tfm_quantity *field = tfm_field_of(contents, index);
  int probe, variable;
  if (dimension_of(id, kept->duct, "probe", &probe) != NC_NOERR) {
    TFM_NC_TRY(nc_def_dim(id, within(kept->duct, "", "probe").text, tfm_probe_count(kept), &probe));
    TFM_NC_TRY(define_within(id, kept->duct, probe_places, probe, NO_DIMENSION, &variable));
  }
  char name[96], long_name[192];
  snprintf(name, sizeof name, "probe_%s", tfm_own_name(kept));
  snprintf(long_name, sizeof long_name, "%s at a probe", field->description);
  const tfm_quantity probed = {name, field->unit, long_name, .traits = field->traits,
                               .key = field->key};
  TFM_NC_TRY(define_within(id, kept->duct, probed, time, probe, &variable));
  return put_text(id, variable, "coordinates", within(kept->duct, "", probe_places.name).text);
}

static int define_trend(int id, const tfm_contents *contents, size_t index, int time) {
  const tfm_quantity *trend = tfm_trend_of(contents, index);
  const tfm_trend_owner owner = tfm_owner_of_trend(contents->system, contents->trends[index]);
  const tfm_table budget = owner.duct ? owner.duct->model.budget : contents->model->budget;
  const ptrdiff_t line =
      tfm_row_named(budget, trend->name + (owner.duct ? strlen(owner.name) + 1 : 0));
  int variable = 0;
  TFM_NC_TRY(define(id, trend, time, NO_DIMENSION, &variable));
  if (owner.name) TFM_NC_TRY(put_text(id, variable, owner.duct ? "duct" : "node", owner.name));
  if (trend->traits & TFM_ABSOLUTE)
    TFM_NC_TRY(nc_put_att_int(id, variable, "absolute", NC_INT, 1, &(int){1}));
  if (line < 0) return NC_NOERR;
  return nc_put_att_double(id, variable, "budget_sign", NC_INT, 1, &budget.rows[line].value);
}

static int put_fixed(int id, const tfm_system *duct, const char *name, const double *values) {
  int variable = 0;
  TFM_NC_TRY(nc_inq_varid(id, within(duct, "", name).text, &variable));
  return values ? nc_put_var_double(id, variable, values) : NC_ENOMEM;
}

static int put_grid(int id, const tfm_system *duct, tfm_solver *solver) {
  const size_t number = (size_t)(duct - tfm_solver_system(solver)->subsystems);
  for (size_t i = 0; i < TFM_COUNT(tfm_coordinates); i++)
    TFM_NC_TRY(
        put_fixed(id, duct, tfm_coordinates[i].name, tfm_solver_coordinate(solver, number, i)));
  const tfm_output *output = &duct->setup->output;
  return output->probe_count > 0 ? put_fixed(id, duct, probe_places.name, output->probes)
                                 : NC_NOERR;
}

int tfm_layout_define(const tfm_solution *solution, tfm_solver *solver) {
  const int id = solution->id;
  const tfm_contents *contents = solution->contents;
  int time;
  TFM_NC_TRY(nc_def_dim(id, "time", NC_UNLIMITED, &time));
  TFM_NC_TRY(put_globals(id, solution->setup));
  TFM_FOR_DUCTS(duct, contents->system)
    TFM_NC_TRY(define_grid(id, duct));
  for (size_t i = 1; i < contents->trend_count; i++)
    TFM_NC_TRY(define_trend(id, contents, i, time));
  for (size_t i = 0; i < contents->field_count; i++)
    TFM_NC_TRY(define_field(id, contents, i, time));
  for (size_t i = 0; i < contents->field_count; i++)
    if (tfm_probe_count(contents->fields + i) > 0) TFM_NC_TRY(define_probes(id, contents, i, time));
  /* Time ends each record, so a frame whose time reads back has not been cut short. */
  TFM_NC_TRY(define_trend(id, contents, 0, time));
  TFM_NC_TRY(nc_enddef(id));
  TFM_FOR_DUCTS(duct, contents->system)
    TFM_NC_TRY(put_grid(id, duct, solver));
  return NC_NOERR;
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
  solution->trends = calloc(contents->trend_count + 2 * contents->field_count, sizeof(int));
  if (!solution->trends) return NC_ENOMEM;
  solution->fields = solution->trends + contents->trend_count;
  solution->probes = solution->fields + contents->field_count;
  for (size_t i = 0; i < contents->trend_count; i++)
    TFM_NC_TRY(find(id, tfm_trend_of(contents, i)->name, 0, &solution->trends[i]));
  for (size_t i = 0; i < contents->field_count; i++) {
    const tfm_kept_field *kept = contents->fields + i;
    TFM_NC_TRY(find(id, tfm_field_of(contents, i)->name, kept->count, &solution->fields[i]));
    if (tfm_probe_count(kept) > 0)
      TFM_NC_TRY(find(id, within(kept->duct, "probe_", tfm_own_name(kept)).text,
                      tfm_probe_count(kept), &solution->probes[i]));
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
