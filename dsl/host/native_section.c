/* Cross-sections for the Lua side. Each function gives {height, area, perimeter, fit}, where `fit`
 * points to a tfm_section that lasts as long as the case; or nil and the cause. */
#include "dsl/host/natives.h"
#include "dsl/host/state.h"
#include "generator/section/fit.h"
#include "runtime/core/error.h"
#include "runtime/core/level.h"

#include <stdlib.h>
#include <string.h>

static int adopt(lua_State *lua, tfm_status status, const tfm_section *section,
                 const tfm_error *error) {
  if (status != TFM_OK) return tfm_native_failure(lua, status, error);
  tfm_host *host = tfm_host_of(lua);
  const size_t size = section->piece_count * sizeof *section->pieces;
  tfm_section *kept = tfm_keep(lua, host->loading, sizeof *kept + size);
  *kept = *section;
  if (size > 0) kept->pieces = memcpy(kept + 1, section->pieces, size);
  free((void *)section->pieces);
  /* The number of fits is bounded, so they do not count towards an endless loop. */
  tfm_guard_renew(&host->guard);
  lua_createtable(lua, 0, 4);
  lua_pushlightuserdata(lua, kept);
  lua_setfield(lua, -2, "fit");
  lua_pushnumber(lua, section->perimeter);
  lua_setfield(lua, -2, "perimeter");
  lua_pushnumber(lua, section->height);
  lua_setfield(lua, -2, "height");
  lua_pushnumber(lua, section->area);
  lua_setfield(lua, -2, "area");
  return 1;
}

/* straight_section(height, area, perimeter) */
static int straight_section(lua_State *lua) {
  const tfm_section section = {.height = luaL_checknumber(lua, 1),
                               .area = luaL_checknumber(lua, 2),
                               .perimeter = luaL_checknumber(lua, 3)};
  return adopt(lua, TFM_OK, &section, NULL);
}

static tfm_status fit_round(tfm_round_fit *last, tfm_round_fit wanted, tfm_section *section,
                            tfm_error *error) {
  if (wanted.outer_diameter != last->outer_diameter ||
      wanted.inner_diameter != last->inner_diameter || wanted.offset != last->offset) {
    TFM_TRY(wanted.inner_diameter > 0
                ? tfm_fit_annulus(wanted.outer_diameter, wanted.inner_diameter, wanted.offset,
                                  &wanted.section, error)
                : tfm_fit_pipe(wanted.outer_diameter, &wanted.section, error));
    free((void *)last->section.pieces);
    *last = wanted;
  }
  *section = last->section;
  const size_t size = section->piece_count * sizeof *section->pieces;
  void *pieces = malloc(size);
  if (!pieces) return TFM_NO_MEMORY(error);
  section->pieces = memcpy(pieces, section->pieces, size);
  return TFM_OK;
}

/* round_section(outer_diameter, inner_diameter, offset); a pipe has no inner diameter. */
static int round_section(lua_State *lua) {
  const tfm_round_fit wanted = {.outer_diameter = luaL_checknumber(lua, 1),
                                .inner_diameter = luaL_optnumber(lua, 2, 0),
                                .offset = luaL_optnumber(lua, 3, 0)};
  tfm_section section;
  tfm_error error;
  const tfm_status status = fit_round(&tfm_host_of(lua)->last_fit, wanted, &section, &error);
  return adopt(lua, status, &section, &error);
}

/* points_section(levels, widths) */
static int points_section(lua_State *lua) {
  size_t count = 0;
  const double *widths = tfm_keep_numbers(lua, NULL);
  lua_pop(lua, 1);
  const double *levels = tfm_keep_numbers(lua, &count);
  tfm_section section;
  tfm_error error;
  const tfm_status status = tfm_fit_points(count, levels, widths, &section, &error);
  return adopt(lua, status, &section, &error);
}

/* An error stays on the stack, to be raised again once the fit has released its memory. */
static tfm_status width_at(void *context, double level, double *width, tfm_error *error) {
  lua_State *lua = context;
  lua_pushvalue(lua, 2);
  lua_pushnumber(lua, level);
  if (lua_pcall(lua, 1, 1, 0) != LUA_OK) return TFM_FAIL(error, TFM_BAD_INPUT, "no width");
  *width = lua_tonumber(lua, -1);
  lua_pop(lua, 1);
  return TFM_OK;
}

/* width_section(height, function) */
static int width_section(lua_State *lua) {
  tfm_section section;
  tfm_error error;
  const tfm_status status =
      tfm_fit_width(luaL_checknumber(lua, 1), width_at, lua, &section, &error);
  if (status != TFM_OK && lua_gettop(lua) > 2) return lua_error(lua);
  return adopt(lua, status, &section, &error);
}

/* level_at(fit, holdup) */
static int level_at(lua_State *lua) {
  lua_pushnumber(lua, tfm_level_at(lua_touserdata(lua, 1), luaL_checknumber(lua, 2)));
  return 1;
}

const luaL_Reg tfm_section_natives[] = {
    {"level_at", level_at},           {"straight_section", straight_section},
    {"round_section", round_section}, {"points_section", points_section},
    {"width_section", width_section}, {NULL, NULL}};
