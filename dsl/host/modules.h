/* The trusted side of the interpreter: its libraries and the embedded Lua modules. */
#pragma once

#include <lua.h>

/* Both are for use inside tfm_guard_call, and may raise a Lua error. */

/* A task that opens the standard libraries, `require` for the embedded modules, and
 * "dsl.native". */
int tfm_open_modules(lua_State *lua);

/* Pushes a function of an embedded module. */
void tfm_push_function(lua_State *lua, const char *module, const char *name);
