#include "dsl/host/setup.h"

#include "dsl/host/state.h"
#include "runtime/compat/members.h"
#include "runtime/core/model.h"

/* These read a field of the table on top of the stack. What is absent is zero. */

static double number(lua_State *lua, const char *name) {
  lua_getfield(lua, -1, name);
  const double value = lua_tonumber(lua, -1);
  lua_pop(lua, 1);
  return value;
}

static bool flag(lua_State *lua, const char *name) {
  lua_getfield(lua, -1, name);
  const bool value = lua_toboolean(lua, -1);
  lua_pop(lua, 1);
  return value;
}

static const char *text(lua_State *lua, const char *name) {
  const char *value = NULL;
  if (lua_getfield(lua, -1, name) == LUA_TSTRING)
    value = tfm_keep_text(lua, tfm_host_of(lua)->loading, lua_tostring(lua, -1));
  lua_pop(lua, 1);
  return value;
}

static const double *numbers(lua_State *lua, const char *name, size_t *count) {
  lua_getfield(lua, -1, name);
  const double *values = tfm_keep_numbers(lua, count);
  lua_pop(lua, 1);
  return values;
}

static const void *pointer(lua_State *lua, const char *name) {
  lua_getfield(lua, -1, name);
  const void *value = lua_touserdata(lua, -1);
  lua_pop(lua, 1);
  return value;
}

/* Pushes a table's field for the readers above, and tells whether it is there. Pop it after. */
static bool enter(lua_State *lua, const char *name) {
  if (lua_getfield(lua, -1, name) == LUA_TTABLE) return true;
  lua_pop(lua, 1);
  lua_newtable(lua);
  return false;
}

static void read_origin(lua_State *lua, tfm_origin *origin) {
  enter(lua, "origin");
  origin->name = text(lua, "name");
  origin->title = text(lua, "title");
  origin->text = text(lua, "text");
  origin->overrides = text(lua, "overrides");
  origin->settings = text(lua, "settings");
  lua_pop(lua, 1);
}

static void read_route(lua_State *lua, tfm_route *route) {
  enter(lua, "route");
  route->distances = numbers(lua, "distances", &route->count);
  route->elevations = numbers(lua, "elevations", NULL);
  lua_pop(lua, 1);
}

static void read_end(lua_State *lua, const char *name, tfm_end *end) {
  static const char *const kinds[] = {[TFM_PERIODIC] = "periodic",
                                      [TFM_CLOSED] = "closed",
                                      [TFM_INFLOW] = "inflow",
                                      [TFM_OUTFLOW] = "outflow",
                                      NULL};
  enter(lua, name);
  lua_getfield(lua, -1, "kind");
  end->kind = (tfm_end_kind)luaL_checkoption(lua, -1, NULL, kinds);
  lua_pop(lua, 2);
}

static tfm_profile profile_on_top(lua_State *lua, bool given) {
  return (tfm_profile){given, number(lua, "constant"), pointer(lua, "values")};
}

static void read_profile(lua_State *lua, const char *name, tfm_profile *profile) {
  const bool given = enter(lua, name);
  *profile = profile_on_top(lua, given);
  lua_pop(lua, 1);
}

/* These read the entry of a list. They return false if the case has a member for it instead. */
typedef bool entry_reader(lua_State *lua, tfm_case *setup, void *entry);

static bool read_parameter(lua_State *lua, tfm_case *setup, void *entry) {
  const tfm_parameter parameter = {text(lua, "name"), number(lua, "value")};
  double *member = (double *)tfm_member_parameter(setup, parameter.name);
  if (member) *member = parameter.value;
  *(tfm_parameter *)entry = parameter;
  return !member && !tfm_case_parameter(setup, parameter.name);
}

static bool read_signal(lua_State *lua, tfm_case *setup, void *entry) {
  tfm_named_signal *named = entry;
  named->name = text(lua, "name");
  tfm_signal *member = (tfm_signal *)tfm_member_signal(setup, named->name);
  tfm_signal *signal = member ? member : &named->signal;
  signal->times = numbers(lua, "times", &signal->count);
  signal->values = numbers(lua, "values", NULL);
  signal->function_scale = number(lua, "function_scale");
  return !member;
}

static bool read_named_profile(lua_State *lua, tfm_case *setup, void *entry) {
  (void)setup;
  *(tfm_named_profile *)entry = (tfm_named_profile){text(lua, "name"), profile_on_top(lua, true)};
  return true;
}

static bool read_shape(lua_State *lua, tfm_case *setup, void *entry) {
  (void)setup;
  *(tfm_section *)entry = *(const tfm_section *)pointer(lua, "fit");
  return true;
}

/* Room for every entry of a list. */
static void *room_for(lua_State *lua, const char *name, size_t size) {
  enter(lua, name);
  const size_t length = lua_rawlen(lua, -1);
  lua_pop(lua, 1);
  return tfm_keep(lua, tfm_host_of(lua)->loading, length * size);
}

static void read_list(lua_State *lua, const char *name, entry_reader *read, const void *entries,
                      size_t size, size_t *count) {
  enter(lua, name);
  for (lua_Integer i = 1; lua_rawgeti(lua, -1, i) == LUA_TTABLE; i++, lua_pop(lua, 1))
    *count += read(lua, &tfm_host_of(lua)->loading->setup, (char *)entries + *count * size);
  lua_pop(lua, 2);
}

#define READ_LIST(list, count, reader)                                                             \
  (setup->list = room_for(lua, #list, sizeof *setup->list),                                        \
   read_list(lua, #list, reader, setup->list, sizeof *setup->list, &setup->count))

static void read_initial(lua_State *lua, tfm_case *setup) {
  tfm_initial *initial = &setup->initial;
  enter(lua, "initial");
  read_profile(lua, "holdup", &initial->holdup);
  read_profile(lua, "interface_elevation", &initial->interface_elevation);
  read_profile(lua, "u_upper", &initial->u_upper);
  read_profile(lua, "u_lower", &initial->u_lower);
  initial->steady = flag(lua, "steady");
  initial->equilibrium = (size_t)number(lua, "equilibrium");
  read_profile(lua, "pressure", &setup->initial_pressure);
  setup->hydrostatic = flag(lua, "hydrostatic");
  setup->start_note = text(lua, "note");
  setup->start_solution = text(lua, "solution");
  setup->inexact_start = flag(lua, "inexact");
  lua_pop(lua, 1);
}

static void read_law(lua_State *lua, const char *name, tfm_law *law) {
  law->pieces = numbers(lua, name, &law->piece_count);
  law->piece_count /= TFM_LAW_ROW;
}

static void read_wave(lua_State *lua, tfm_wave *wave) {
  enter(lua, "wave");
  wave->amplitude = number(lua, "amplitude");
  wave->wavenumber = number(lua, "wavenumber");
  wave->slow = flag(lua, "slow");
  lua_pop(lua, 1);
}

static void read_butcher(lua_State *lua, tfm_butcher *butcher) {
  enter(lua, "butcher");
  butcher->a = numbers(lua, "a", NULL);
  butcher->b = numbers(lua, "b", &butcher->stages);
  butcher->c = numbers(lua, "c", NULL);
  butcher->embedding = numbers(lua, "embedding", NULL);
  butcher->order = (int)number(lua, "order");
  butcher->embedding_order = (int)number(lua, "embedding_order");
  lua_pop(lua, 1);
}

static void read_time(lua_State *lua, tfm_case *setup) {
  tfm_time *time = &setup->time;
  enter(lua, "time");
  time->stop = number(lua, "stop");
  time->method = text(lua, "method");
  read_butcher(lua, &time->butcher);
  time->order = (int)number(lua, "order");
  time->step = number(lua, "step");
  time->cfl = number(lua, "cfl");
  time->rtol = number(lua, "rtol");
  time->atol = number(lua, "atol");
  time->relaxation = flag(lua, "relaxation");
  time->init_step = number(lua, "init_step");
  time->min_step = number(lua, "min_step");
  time->max_step = number(lua, "max_step");
  time->safety_factor = number(lua, "safety_factor");
  time->controller = text(lua, "controller");
  time->max_num_steps = (long)number(lua, "max_num_steps");
  setup->max_nonlin_iters = (int)number(lua, "max_nonlin_iters");
  setup->nonlin_conv_coef = number(lua, "nonlin_conv_coef");
  lua_pop(lua, 1);
}

static void read_output(lua_State *lua, tfm_output *output) {
  enter(lua, "output");
  output->every = number(lua, "every");
  output->probes = numbers(lua, "probes", &output->probe_count);
  output->checkpoint_every = number(lua, "checkpoint_every");
  lua_pop(lua, 1);
}

void tfm_read_setup(lua_State *lua) {
  tfm_case *setup = &tfm_host_of(lua)->loading->setup;
  read_origin(lua, &setup->origin);
  read_route(lua, &setup->route);
  setup->cells = (size_t)number(lua, "cells");
  setup->order = (int)number(lua, "order");
  setup->faces = pointer(lua, "faces");
  setup->section = *(const tfm_section *)pointer(lua, "section");
  READ_LIST(shapes, shape_count, read_shape);
  read_end(lua, "left", &setup->left);
  read_end(lua, "right", &setup->right);
  READ_LIST(parameters, parameter_count, read_parameter);
  READ_LIST(signals, signal_count, read_signal);
  READ_LIST(profiles, profile_count, read_named_profile);
  read_initial(lua, setup);
  read_law(lua, "upper_law", setup->laws);
  read_law(lua, "lower_law", setup->laws + 1);
  read_wave(lua, &setup->wave);
  read_time(lua, setup);
  read_output(lua, &setup->output);
  setup->warnings = text(lua, "warnings");
}
