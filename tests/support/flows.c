#include "tests/support/flows.h"

#include "runtime/start/base_flow.h"

const char *flow_case(const char *keys) {
  static int count;
  char name[32], text[8192];
  snprintf(name, sizeof name, "flow%d.lua", ++count);
  snprintf(text, sizeof text,
           "local case = { cells = 40, gravity = 9.8, ends = 'periodic', time = { stop = 1 } }\n"
           "for _, keys in ipairs { {\n%s} } do\n"
           "  for key, value in pairs(keys) do case[key] = value end\n"
           "end\n"
           "return case\n",
           keys);
  return scratch_file(name, text);
}

opened_flow open_flow(const char *keys) {
  opened_flow flow = {0};
  tfm_error error;
  const tfm_request request = {.path = flow_case(keys)};
  tfm_ready_kernels ready;
  tfm_base_flow base_flow;
  assert_succeeds(tfm_host_create(&flow.host, &error), error);
  assert_succeeds(tfm_host_load(flow.host, &request, &flow.loaded, &error), error);
  assert_succeeds(tfm_loaded_kernels(flow.loaded, &ready, &error), error);
  flow.setup = tfm_loaded_case(flow.loaded);
  assert_succeeds(tfm_unsolved_base_flow_of(flow.setup, ready.kernels, &base_flow, &error), error);
  flow.duct = base_flow.duct;
  return flow;
}

void close_flow(opened_flow *flow) {
  tfm_loaded_free(flow->loaded);
  tfm_host_destroy(flow->host);
}

json_t *summary_of(outcome result) {
  assert_exit(result, 0);
  require(result.json, "not JSON: %s", result.out);
  json_t *summary = json_incref(result.json);
  outcome_free(&result);
  return summary;
}

size_t count_of(const json_t *object, const char *list) {
  require(json_is_array(json_object_get(object, list)), "'%s' is not a list", list);
  return json_array_size(json_object_get(object, list));
}

const json_t *item_of(const json_t *object, const char *list, size_t index) {
  require(index < count_of(object, list), "'%s' has no entry %zu", list, index);
  return json_array_get(json_object_get(object, list), index);
}

bool warns_of(const json_t *summary, const char *text) {
  for (size_t i = 0; i < count_of(summary, "warnings"); i++)
    if (strstr(json_string_value(item_of(summary, "warnings", i)), text)) return true;
  return false;
}
