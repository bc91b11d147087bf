#include "tests/support/commands.h"

const char *write_tank(const char *name) {
  return scratch_file(name,
                      "local fill, tilt = param('fill', 0.5), param('tilt', 0.05)\n"
                      "return {\n"
                      "  geometry = channel { height = 0.1 },\n"
                      "  length = 2, cells = 20, gravity = 10,\n"
                      "  upper = { density = 800 },\n"
                      "  lower = { density = 1000 },\n"
                      "  ends = 'closed',\n"
                      "  initial = { holdup = function(s) return fill + tilt * (s - 1) end },\n"
                      "  time = { stop = 1, step = 0.02, method = 'rk4' },\n"
                      "}\n");
}

char *read_scratch(const char *name) {
  return read_whole_file(scratch_path("%s", name), NULL);
}

const char *text_at(const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  return text ? text : "";
}
