/* What the sandbox and its messages need from C. */
#include "dsl/host/natives.h"
#include "dsl/host/state.h"
#include "runtime/core/nearest.h"
#include "runtime/stepping/methods/catalogue.h"

/* nearest(word, names) gives the name that was most likely meant, or nil. */
static int nearest(lua_State *lua) {
  tfm_nearest found = {.word = luaL_checkstring(lua, 1)};
  luaL_checktype(lua, 2, LUA_TTABLE);
  for (lua_Integer i = 1; lua_rawgeti(lua, 2, i) == LUA_TSTRING; i++, lua_pop(lua, 1))
    tfm_nearest_offer(&found, lua_tostring(lua, -1));
  lua_pushstring(lua, found.name);
  return 1;
}

static int rank_of(lua_State *lua, int index) {
  const int type = lua_type(lua, index);
  return type == LUA_TNUMBER ? 0 : type == LUA_TSTRING ? 1 : type == LUA_TBOOLEAN ? 2 : 3;
}

static bool comes_before(lua_State *lua, int first, int second) {
  const int rank = rank_of(lua, first);
  if (rank != rank_of(lua, second)) return rank < rank_of(lua, second);
  if (lua_isboolean(lua, first)) return lua_toboolean(lua, first) < lua_toboolean(lua, second);
  if (lua_isstring(lua, first)) return lua_compare(lua, first, second, LUA_OPLT);
  const uint64_t serial = tfm_guard_serial(lua, first), other = tfm_guard_serial(lua, second);
  if (serial != other) return serial < other;
  /* Two C functions of a library. Their addresses differ between processes, but their order does
   * not. */
  return (uintptr_t)lua_topointer(lua, first) < (uintptr_t)lua_topointer(lua, second);
}

/* precedes(a, b) orders any two keys, and does so alike in every process. */
static int precedes(lua_State *lua) {
  lua_settop(lua, 2);
  lua_pushboolean(lua, comes_before(lua, 1, 2));
  return 1;
}

/* first_entry(table) gives the key that precedes all others and its value, or nil. */
static int first_entry(lua_State *lua) {
  enum { TABLE = 1, FIRST, KEY };
  luaL_checktype(lua, TABLE, LUA_TTABLE);
  lua_settop(lua, TABLE);
  lua_settop(lua, KEY);
  for (; lua_next(lua, TABLE); lua_pop(lua, 1))
    if (lua_isnil(lua, FIRST) || comes_before(lua, KEY, FIRST)) lua_copy(lua, KEY, FIRST);
  if (lua_isnil(lua, FIRST)) return 1;
  lua_pushvalue(lua, FIRST);
  lua_rawget(lua, TABLE);
  return 2;
}

/* allow_rows(count) raises the limits for our own work on a long table, which is not the case's
 * code. */
static int allow_rows(lua_State *lua) {
  tfm_guard_allow_rows(&tfm_host_of(lua)->guard, (size_t)luaL_checkinteger(lua, 1));
  return 0;
}

/* method_kind(name) gives a method's kind and whether it has an embedding, or nil. */
static int method_kind(lua_State *lua) {
  tfm_method method;
  tfm_error unused;
  const tfm_status status = tfm_method_named(NULL, luaL_checkstring(lua, 1), &method, &unused);
  tfm_method_free(&method);
  lua_pushstring(lua, status == TFM_OK ? tfm_method_kinds[method.kind] : NULL);
  lua_pushboolean(lua, method.embedding_order > 0);
  return 2;
}

const luaL_Reg tfm_language_natives[] = {{"allow_rows", allow_rows},   {"first_entry", first_entry},
                                         {"method_kind", method_kind}, {"nearest", nearest},
                                         {"precedes", precedes},       {NULL, NULL}};
