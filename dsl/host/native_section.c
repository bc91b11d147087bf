/* Cross-sections for the Lua side. Each function gives {height, area, perimeter, fit}, where `fit`
 * points to a tfm_section that lasts as long as the case; or nil and the cause. */
#include "dsl/host/natives.h"
#include "dsl/host/state.h"
#include "generator/section/fit.h"
#include "runtime/core/error.h"
#include "runtime/core/level.h"

#include <stdlib.h>
#include <string.h>

/* Copies the section into the loading case, and pushes its table. */
static int push_section(lua_State *lua, const tfm_section *section) {
  tfm_host *host = tfm_host_of(lua);
  const size_t size = section->piece_count * sizeof *section->pieces;
  tfm_section *kept = tfm_keep(lua, host->loading, sizeof *kept + size);
  *kept = *section;
  if (size > 0) kept->pieces = memcpy(kept + 1, section->pieces, size);
  /* The number of fits is bounded, so they do not count towards an endless loop. */
  tfm_guard_renew(&host->guard);
  lua_createtable(lua, 0, 4);
  TFM_SET(lua, "fit", lightuserdata, kept);
  TFM_SET(lua, "perimeter", number, section->perimeter);
  TFM_SET(lua, "height", number, section->height);
  TFM_SET(lua, "area", number, section->area);
  return 1;
}

/* Ends a native function with the outcome of a new fit. The host owns the fit's pieces from here
 * on, so a Lua error cannot leak them. */
static int finish_fit(lua_State *lua, tfm_status status, const tfm_last_fit *fit,
                      const tfm_error *error) {
  if (status != TFM_OK) return tfm_native_failure(lua, status, error);
  tfm_last_fit *last = &tfm_host_of(lua)->last_fit;
  free((void *)last->section.pieces);
  *last = *fit;
  return push_section(lua, &last->section);
}

/* straight_section(height, area, perimeter) */
static int straight_section(lua_State *lua) {
  const tfm_section section = {.height = luaL_checknumber(lua, 1),
                               .area = luaL_checknumber(lua, 2),
                               .perimeter = luaL_checknumber(lua, 3)};
  return push_section(lua, &section);
}

/* round_section(outer_diameter, inner_diameter, offset); a pipe has no inner diameter. */
static int round_section(lua_State *lua) {
  tfm_last_fit fit = {.outer = luaL_checknumber(lua, 1),
                      .inner = luaL_optnumber(lua, 2, 0),
                      .offset = luaL_optnumber(lua, 3, 0)};
  const tfm_last_fit *last = &tfm_host_of(lua)->last_fit;
  if (fit.outer == last->outer && fit.inner == last->inner && fit.offset == last->offset)
    return push_section(lua, &last->section);
  tfm_error error;
  const tfm_status status =
      fit.inner > 0 ? tfm_fit_annulus(fit.outer, fit.inner, fit.offset, &fit.section, &error)
                    : tfm_fit_pipe(fit.outer, &fit.section, &error);
  return finish_fit(lua, status, &fit, &error);
}

/* points_section(levels, widths) */
static int points_section(lua_State *lua) {
  size_t count = 0;
  const double *widths = tfm_keep_numbers(lua, NULL);
  lua_pop(lua, 1);
  const double *levels = tfm_keep_numbers(lua, &count);
  tfm_last_fit fit = {0};
  tfm_error error;
  const tfm_status status = tfm_fit_points(count, levels, widths, &fit.section, &error);
  return finish_fit(lua, status, &fit, &error);
}

/* An error stays on the stack, to be raised again once the fit has released its memory. */
static tfm_status width_at(void *context, double level, double *width, tfm_error *error) {
  lua_State *lua = context;
  lua_pushvalue(lua, 2);
  lua_pushnumber(lua, level);
  if (lua_pcall(lua, 1, 1, 0) != LUA_OK) return TFM_REFUSE(error, "", "no width");
  *width = lua_tonumber(lua, -1);
  lua_pop(lua, 1);
  return TFM_OK;
}

/* width_section(height, function) */
static int width_section(lua_State *lua) {
  tfm_last_fit fit = {0};
  tfm_error error;
  const tfm_status status =
      tfm_fit_width(luaL_checknumber(lua, 1), width_at, lua, &fit.section, &error);
  if (status != TFM_OK && lua_gettop(lua) > 2) return lua_error(lua);
  return finish_fit(lua, status, &fit, &error);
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
