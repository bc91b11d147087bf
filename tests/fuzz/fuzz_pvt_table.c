/* Any text as a PVT table gives a fluid whose properties are finite, or a message that names the
 * file. */
#include "dsl/host/host.h"
#include "dsl/host/state.h"
#include "tests/fuzz/lua_coverage.h"
#include "tests/support/testing.h"

#include <stdio.h>

static const char CASE_TEXT[] =
    "return { geometry = pipe { diameter = 0.2 }, length = 10, cells = 4, ends = 'closed',\n"
    "  fluid = pvt_table 'oil.tab', temperature = 300, time = { stop = 1 },\n"
    "  initial = { holdup = 0.5, pressure = '20 bar' } }\n";

static void insist(bool claim, const char *text) {
  if (claim) return;
  fprintf(stderr, "%s\n", text);
  abort();
}

/* A fault of the reader's own shows as a message of Lua's, which has no file's name after the
 * case's. */
static bool is_explained(const char *message) {
  return strstr(message, "oil.tab") || strstr(message, "outside the range of fluid");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static tfm_host *host;
  static tfm_request request;
  static const char *table;
  tfm_error error = {0};
  if (!host) {
    insist(tfm_host_create(&host, &error) == TFM_OK, error.message);
    tfm_host_limit_time(host, 60); /* the hook slows Lua down */
    request.path = scratch_file("case.lua", CASE_TEXT);
    table = scratch_path("oil.tab");
  }
  FILE *file = fopen(table, "w");
  insist(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "cannot write");
  tfm_loaded *loaded = NULL;
  report_lua_lines(host->guard.lua);
  const tfm_status status = tfm_host_load(host, &request, &loaded, &error);
  insist(status == TFM_OK || (status == TFM_BAD_INPUT && is_explained(error.message)),
         error.message);
  if (status != TFM_OK) return 0;
  const char *point = NULL;
  insist(tfm_loaded_properties(loaded, 20e5, 300, &point, &error) == TFM_OK, error.message);
  insist(!strstr(point, "\"density_upper\":null") && !strstr(point, "\"density_lower\":null") &&
             !strstr(point, "\"enthalpy\":null"),
         point);
  tfm_loaded_free(loaded);
  return 0;
}
