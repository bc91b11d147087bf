/* The functions of "dsl.native", a list from each native_*.c. */
#pragma once

#include "dsl/host/request.h"

#include <lauxlib.h>
#include <twofluid/status.h>

extern const luaL_Reg tfm_file_natives[], tfm_number_natives[], tfm_section_natives[],
    tfm_language_natives[], tfm_table_natives[], tfm_result_natives[];

/* Sets a field of the table on top of the stack. `type` ends the name of a lua_push function. */
#define TFM_SET(lua, key, type, value) (lua_push##type(lua, value), lua_setfield(lua, -2, key))

/* Refuses a file that the case may not read. Otherwise writes its real path, in PATH_MAX bytes. */
tfm_status tfm_permitted_path(const tfm_request *request, const char *path, char *real_path,
                              tfm_error *error);
