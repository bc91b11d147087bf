/* Numbers for the Lua side: quantities, fingerprints, and arrays along the duct. */
#include "dsl/host/natives.h"
#include "dsl/host/state.h"
#include "runtime/core/grid.h"
#include "runtime/results/text_units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { SAMPLES_PER_ALLOWANCE = 500000 };

/* Hashes numbers rounded to 30 bits, about nine digits. Other units or another maths library change
 * the last digits. */
static uint64_t hash_numbers(const double *values, size_t count, uint64_t hash) {
  for (size_t i = 0; i < count; i++) {
    const double value = values[i] + 0.0; /* without a sign on zero */
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits = (bits + (1U << 21U)) >> 22U;
    hash = XXH3_64bits_withSeed(&bits, sizeof bits, hash);
  }
  return hash;
}

/* Pushes 40 bits of the hash, which a reader of JSON holds exactly in a double. */
static void push_fingerprint(lua_State *lua, uint64_t hash) {
  lua_pushinteger(lua, (lua_Integer)(hash >> 24U));
}

/* fingerprint(...) gives a hash of any strings and lists of numbers. */
static int fingerprint(lua_State *lua) {
  uint64_t hash = 0;
  for (; lua_gettop(lua) > 0; lua_pop(lua, 1)) {
    size_t size = 0;
    if (lua_istable(lua, -1)) {
      const double *values = tfm_keep_numbers(lua, &size);
      hash = hash_numbers(values, size, hash);
    } else {
      const char *bytes = luaL_checklstring(lua, -1, &size);
      hash = XXH3_64bits_withSeed(bytes, size, hash);
    }
  }
  push_fingerprint(lua, hash);
  return 1;
}

/* quantity(text, unit) gives a number, or nil and the cause. */
static int quantity(lua_State *lua) {
  double value = 0;
  tfm_error error;
  const tfm_status status = tfm_parse_quantity(tfm_host_of(lua)->units, luaL_checkstring(lua, 1),
                                               luaL_checkstring(lua, 2), &value, &error);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  lua_pushnumber(lua, value);
  return 1;
}

static int push_text(lua_State *lua) {
  lua_pushstring(lua, lua_touserdata(lua, 1));
  return 1;
}

/* convert_text(system, text, kept) is tfm_convert_text, where `kept` is a list of strings. */
static int convert_text(lua_State *lua) {
  const char *system = luaL_checkstring(lua, 1), *text = luaL_checkstring(lua, 2);
  luaL_checktype(lua, 3, LUA_TTABLE);
  const size_t count = lua_rawlen(lua, 3);
  const char **kept = (const char **)lua_newuserdatauv(lua, (count + 1) * sizeof *kept, 0);
  for (size_t i = 0; i <= count; i++) {
    const bool is_string = lua_rawgeti(lua, 3, (lua_Integer)i + 1) == LUA_TSTRING;
    kept[i] = is_string ? lua_tostring(lua, -1) : NULL;
    lua_pop(lua, 1);
  }
  char *converted = tfm_convert_text(system, text, kept);
  if (!converted) return luaL_error(lua, "out of memory");
  /* Protected, so that the text is freed even if the interpreter has no room for it. */
  lua_pushcfunction(lua, push_text);
  lua_pushlightuserdata(lua, converted);
  const int status = lua_pcall(lua, 1, 1, 0);
  free(converted);
  return status == LUA_OK ? 1 : lua_error(lua);
}

/* count_standard(amount, unit, is_gas) makes one Sm3 convert to `amount` of `unit`, "kg" or "m3".
 * Without arguments, standard volumes are refused again. It gives the names of the standard
 * conditions that were used since the last call. */
static int count_standard(lua_State *lua) {
  tfm_standard *standard = tfm_standard_of(tfm_host_of(lua)->units);
  const unsigned used = standard->used;
  *standard = (tfm_standard){lua_tonumber(lua, 1), strcmp(luaL_optstring(lua, 2, ""), "kg") == 0,
                             lua_toboolean(lua, 3), 0};
  lua_newtable(lua);
  for (unsigned i = 0; tfm_standard_conditions(i); i++)
    if (used >> i & 1U) {
      lua_pushstring(lua, tfm_standard_conditions(i));
      lua_rawseti(lua, -2, (lua_Integer)lua_rawlen(lua, -2) + 1);
    }
  return 1;
}

/* sample(function, length, cells, on_faces, lowest, highest, repair, faces) evaluates a function of
 * s on the grid. It gives a pointer to the values, their fingerprint, and their least and greatest.
 * A result that is not a number within the bounds goes to repair(value, s), which gives a number or
 * raises. Equal cells have no `faces`. */
static int sample(lua_State *lua) {
  tfm_host *host = tfm_host_of(lua);
  const double length = luaL_checknumber(lua, 2), cells = luaL_checknumber(lua, 3);
  const bool on_faces = lua_toboolean(lua, 4);
  const double lowest = luaL_checknumber(lua, 5), highest = luaL_checknumber(lua, 6);
  const double *faces = lua_touserdata(lua, 8);
  const size_t count = (size_t)cells + on_faces;
  double *values = tfm_keep(lua, host->loading, count * sizeof *values);
  double least = INFINITY, greatest = -INFINITY;
  for (size_t i = 0; i < count; i++) {
    if ((i + 1) % SAMPLES_PER_ALLOWANCE == 0) tfm_guard_renew(&host->guard);
    const double s = faces ? (faces[i] + faces[on_faces ? i : i + 1]) / 2
                           : ((double)i + (on_faces ? 0 : 0.5)) / cells * length;
    lua_pushvalue(lua, 1);
    lua_pushnumber(lua, s);
    lua_call(lua, 1, 1);
    double value = lua_type(lua, -1) == LUA_TNUMBER ? lua_tonumber(lua, -1) : (double)NAN;
    if (!(value >= lowest && value <= highest)) {
      lua_pushvalue(lua, 7);
      lua_insert(lua, -2);
      lua_pushnumber(lua, s);
      lua_call(lua, 2, 1);
      value = lua_tonumber(lua, -1);
    }
    lua_pop(lua, 1);
    values[i] = value;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  lua_pushlightuserdata(lua, values);
  push_fingerprint(lua, hash_numbers(values, count, 0));
  lua_pushnumber(lua, least);
  lua_pushnumber(lua, greatest);
  return 4;
}

/* keep(list) gives a pointer to a copy that lasts as long as the case. */
static int keep(lua_State *lua) {
  luaL_checktype(lua, 1, LUA_TTABLE);
  lua_settop(lua, 1);
  lua_pushlightuserdata(lua, (void *)tfm_keep_numbers(lua, NULL));
  return 1;
}

/* entry(pointer, index) gives one number of a C array, counting from 1. */
static int entry(lua_State *lua) {
  const double *values = lua_touserdata(lua, 1);
  lua_pushnumber(lua, values[luaL_checkinteger(lua, 2) - 1]);
  return 1;
}

/* split(faces, cells, parts) gives a pointer to the faces of each cell's equal parts. */
static int split(lua_State *lua) {
  const double *faces = lua_touserdata(lua, 1);
  const size_t cells = (size_t)luaL_checkinteger(lua, 2), parts = (size_t)luaL_checkinteger(lua, 3);
  double *finer = tfm_keep(lua, tfm_host_of(lua)->loading, (cells * parts + 1) * sizeof *finer);
  for (size_t i = 0; i < cells; i++)
    for (size_t k = 0; k < parts; k++)
      finer[i * parts + k] = faces[i] + (faces[i + 1] - faces[i]) * (double)k / (double)parts;
  finer[cells * parts] = faces[cells];
  lua_pushlightuserdata(lua, finer);
  return 1;
}

static double elevation_at(const tfm_route *route, double distance) {
  const size_t passed = tfm_count_up_to(route->distances, route->count - 1, distance);
  const double *s = route->distances + passed - 1, *z = route->elevations + passed - 1;
  return z[0] + (z[1] - z[0]) * (distance - s[0]) / (s[1] - s[0]);
}

/* farthest(distances, elevations, count, from, to) finds the point of a route that lies farthest
 * above or below its chord between two distances. It gives how far, and the point's distance. */
static int farthest(lua_State *lua) {
  tfm_guard_renew(&tfm_host_of(lua)->guard);
  const tfm_route route = {(size_t)luaL_checkinteger(lua, 3), lua_touserdata(lua, 1),
                           lua_touserdata(lua, 2)};
  const double from = luaL_checknumber(lua, 4), to = luaL_checknumber(lua, 5);
  const double start = elevation_at(&route, from);
  const double slope = (elevation_at(&route, to) - start) / (to - from);
  double most = 0, place = from;
  for (size_t i = tfm_count_up_to(route.distances, route.count, from);
       i < route.count && route.distances[i] < to; i++) {
    const double gap = fabs(route.elevations[i] - start - slope * (route.distances[i] - from));
    if (gap > most) most = gap, place = route.distances[i];
  }
  lua_pushnumber(lua, most);
  lua_pushnumber(lua, place);
  return 2;
}

const luaL_Reg tfm_number_natives[] = {{"convert_text", convert_text},
                                       {"count_standard", count_standard},
                                       {"entry", entry},
                                       {"farthest", farthest},
                                       {"fingerprint", fingerprint},
                                       {"keep", keep},
                                       {"quantity", quantity},
                                       {"sample", sample},
                                       {"split", split},
                                       {NULL, NULL}};
