#include "dsl/host/modules.h"

#include "dsl/host/natives.h"
#include "runtime/core/embedded.h"
#include "runtime/core/error.h"

#include <lualib.h>
#include <string.h>

extern const tfm_embedded tfm_dsl_files[], tfm_generator_files[];

/* "generator.model.state" is generator/model/state.lua, and "dsl.case" is dsl/lua/case.lua. */
static int run_module(lua_State *lua) {
  const char *name = lua_tostring(lua, 1);
  const char *path = luaL_gsub(lua, name, ".", "/");
  const char *chunk_name = strncmp(path, "dsl/", 4) == 0
                               ? lua_pushfstring(lua, "=dsl/lua/%s.lua", path + 4)
                               : lua_pushfstring(lua, "=%s.lua", path);
  const tfm_embedded *file = tfm_embedded_find(tfm_dsl_files, chunk_name + 1);
  if (!file) file = tfm_embedded_find(tfm_generator_files, chunk_name + 1);
  if (!file) return luaL_error(lua, "no module '%s' is embedded", name);
  if (luaL_loadbufferx(lua, file->text, file->size, chunk_name, "b") != LUA_OK)
    return lua_error(lua);
  lua_pushvalue(lua, 1);
  lua_call(lua, 1, 1);
  return 1;
}

static int require_module(lua_State *lua) {
  luaL_requiref(lua, luaL_checkstring(lua, 1), run_module, 0);
  return 1;
}

void tfm_push_function(lua_State *lua, const char *module, const char *name) {
  luaL_requiref(lua, module, run_module, 0);
  lua_getfield(lua, -1, name);
  lua_remove(lua, -2);
}

static int open_natives(lua_State *lua) {
  lua_newtable(lua);
  luaL_setfuncs(lua, tfm_file_natives, 0);
  luaL_setfuncs(lua, tfm_number_natives, 0);
  luaL_setfuncs(lua, tfm_section_natives, 0);
  luaL_setfuncs(lua, tfm_table_natives, 0);
  luaL_setfuncs(lua, tfm_result_natives, 0);
  luaL_setfuncs(lua, tfm_language_natives, 0);
  TFM_SET(lua, "version", string, TFM_VERSION);
  return 1;
}

int tfm_open_modules(lua_State *lua) {
  static const luaL_Reg libraries[] = {
      {LUA_GNAME, luaopen_base},        {LUA_TABLIBNAME, luaopen_table},
      {LUA_STRLIBNAME, luaopen_string}, {LUA_MATHLIBNAME, luaopen_math},
      {LUA_UTF8LIBNAME, luaopen_utf8},  {LUA_DBLIBNAME, luaopen_debug}};
  for (size_t i = 0; i < TFM_COUNT(libraries); i++)
    luaL_requiref(lua, libraries[i].name, libraries[i].func, 1);
  luaL_requiref(lua, "dsl.native", open_natives, 0);
  lua_register(lua, "require", require_module);

  /* Any string leads to this table, so a case's own copy of it would not hide `dump`. */
  lua_getglobal(lua, LUA_STRLIBNAME);
  lua_pushnil(lua);
  lua_setfield(lua, -2, "dump");
  return 0;
}
