/* Helpers for the C functions that Lua calls: memory that lasts with a case, and failures. */
#include "dsl/host/state.h"

#include <stdlib.h>
#include <string.h>

tfm_host *tfm_host_of(lua_State *lua) {
  return *(tfm_host **)lua_getextraspace(lua);
}

int tfm_push_protected(lua_State *lua, lua_CFunction push, void *value) {
  lua_pushcfunction(lua, push);
  lua_pushlightuserdata(lua, value);
  return lua_pcall(lua, 1, 1, 0);
}

void *tfm_keep(lua_State *lua, tfm_loaded *loaded, size_t size) {
  tfm_block *block = malloc(sizeof *block + size);
  if (!block) {
    loaded->host->guard.status = TFM_MACHINE_FAULT;
    lua_pushliteral(lua, "out of memory");
    lua_error(lua);
    abort(); /* not reached */
  }
  block->next = loaded->blocks;
  loaded->blocks = block;
  return block->data;
}

const char *tfm_keep_text(lua_State *lua, tfm_loaded *loaded, const char *text) {
  const size_t size = strlen(text) + 1;
  return memcpy(tfm_keep(lua, loaded, size), text, size);
}

int tfm_native_failure(lua_State *lua, tfm_status status, const tfm_error *error) {
  lua_pushnil(lua);
  lua_pushstring(lua, error->message);
  if (status == TFM_BAD_INPUT) return 2;
  tfm_host_of(lua)->guard.status = status;
  return lua_error(lua);
}

const double *tfm_keep_numbers(lua_State *lua, size_t *count) {
  const size_t length = lua_rawlen(lua, -1);
  if (count) *count = length;
  if (length == 0) return NULL;
  double *values = tfm_keep(lua, tfm_host_of(lua)->loading, length * sizeof *values);
  for (size_t i = 0; i < length; i++) {
    lua_rawgeti(lua, -1, (lua_Integer)i + 1);
    values[i] = lua_tonumber(lua, -1);
    lua_pop(lua, 1);
  }
  return values;
}
