/* twofluid methods: lists the Runge-Kutta methods. */
#include "dsl/cli/columns.h"
#include "dsl/cli/command.h"
#include "runtime/core/error.h"
#include "runtime/stepping/arkode.h"
#include "runtime/stepping/methods/catalogue.h"

static json_t *describe(const tfm_method *method) {
  const bool adaptive = method->embedding_order > 0;
  return json_pack("{ss ss? ss si si sb so}", "name", method->name, "short_name",
                   method->short_name, "kind", tfm_method_kinds[method->kind], "order",
                   method->order, "stages", method->stages, "adaptive", adaptive, "embedding_order",
                   adaptive ? json_integer(method->embedding_order) : json_null());
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  json_auto_t *methods = json_array();
  tfm_method method;
  for (size_t i = 0; tfm_method_at(i, &method); i++) {
    tfm_method_free(&method);
    if (json_array_append_new(methods, describe(&method)) != 0) return TFM_NO_MEMORY(error);
  }
  char version[32];
  tfm_sundials_version(version, sizeof version);
  json_auto_t *document = json_pack("{ss sO}", "sundials_version", version, "methods", methods);
  if (!document) return TFM_NO_MEMORY(error);
  if (tfm_option_value(arguments, "--json", 0)) {
    tfm_print_json(arguments, document);
  } else {
    printf("Runge-Kutta methods, with SUNDIALS %s:\n\n", version);
    TFM_PRINT_COLUMNS(methods, {"name", "name", 0}, {"short_name", "short name", 0},
                      {"kind", "kind", 0}, {"order", "order", 0}, {"stages", "stages", 0},
                      {"adaptive", "adaptive", 0});
    puts("\ntime.method takes either name, in any letter case and with or without ARKODE_.\n"
         "An adaptive method also takes time.rtol. An imex one takes only the stiff terms "
         "implicitly.");
  }
  return TFM_OK;
}

const tfm_command tfm_methods_command = {
    .name = "methods", .summary = "list the integrators", .rank = 40, .execute = execute};
