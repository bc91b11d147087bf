/* outline.lua and overrides.lua: any text has an outline, and as overrides it gives a case or a
 * message. */
#include "dsl/host/host.h"
#include "dsl/host/modules.h"
#include "dsl/host/state.h"
#include "tests/fuzz/lua_coverage.h"
#include "tests/support/overriding.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char outline_check[] =
    "local outline_of, text = ...\n"
    "local last_line = select(2, text:gsub('\\n', '')) + 1\n"
    "local function check(node)\n"
    "  for _, child in pairs(node.children or {}) do\n"
    "    assert(not child.line or child.line >= 1 and child.line <= last_line)\n"
    "    check(child)\n"
    "  end\n"
    "end\n"
    "check(outline_of(text))\n";

static int check_outline(lua_State *lua) {
  const char *text = lua_touserdata(lua, 1);
  if (luaL_loadstring(lua, outline_check) != LUA_OK) return lua_error(lua);
  tfm_push_function(lua, "dsl.outline", "of");
  lua_pushstring(lua, text);
  lua_call(lua, 2, 0);
  return 0;
}

static void insist(bool claim, const tfm_error *error) {
  if (claim) return;
  fprintf(stderr, "%s\n", error->message);
  abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static tfm_host *host;
  tfm_error error = {0};
  if (!host) insist(tfm_host_create(&host, &error) == TFM_OK, &error);
  char *text = strndup((const char *)data, size);
  if (!text) return 0;
  tfm_host_limit_time(host, 60); /* the hook slows Lua down */
  report_lua_lines(host->guard.lua);
  insist(tfm_guard_call(&host->guard, "text", 60, check_outline, text, &error) == TFM_OK, &error);
  report_lua_lines(host->guard.lua);
  insist(overrides_are_taken_or_explained(host, text, &error), &error);
  free(text);
  return 0;
}
