/* From the checked table of dsl/lua/setup to a tfm_case. The two have the same names. */
#pragma once

#include <lua.h>

/* Fills the loading case, apart from its section, from the table on top of the stack. */
void tfm_read_setup(lua_State *lua);
