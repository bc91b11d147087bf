/* Reports the lines of Lua that run to libFuzzer, which cannot see them itself. */
#pragma once

#include <lua.h>
#include <stdint.h>

__attribute__((used, section("__libfuzzer_extra_counters"))) static uint8_t lines_run[1U << 16U];

static void count_line(lua_State *lua, lua_Debug *event) {
  lua_getinfo(lua, "S", event);
  const size_t place =
      (event->srclen * 307 + (size_t)event->linedefined) * 31 + (size_t)event->currentline;
  lines_run[place % sizeof lines_run]++;
}

/* It holds for the next guarded call. */
static inline void report_lua_lines(lua_State *lua) {
  lua_sethook(lua, count_line, LUA_MASKLINE, 0);
}
