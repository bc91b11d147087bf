/* Creates and destroys the host, and answers what needs no case. */
#include "dsl/host/host.h"

#include "dsl/host/modules.h"
#include "dsl/host/state.h"
#include "dsl/units/parsing.h"
#include "runtime/core/error.h"

#include <stdlib.h>
#include <string.h>

static const double default_seconds = 5;

static tfm_status start(tfm_host *host, tfm_error *error) {
  const char *wish = getenv("TWOFLUID_COMPILE");
  host->compiles_all = wish && strcmp(wish, "all") == 0;
  if (wish && wish[0] && !host->compiles_all)
    return TFM_REFUSE(error, "", "TWOFLUID_COMPILE is '%.40s'; set it to all, or leave it unset",
                      wish);
  host->seconds = default_seconds;
  host->units = tfm_units_create();
  if (!host->units) return TFM_NO_MEMORY(error);
  TFM_TRY(tfm_guard_open(&host->guard, error));
  *(tfm_host **)lua_getextraspace(host->guard.lua) = host;
  return tfm_guard_call(&host->guard, "twofluid", host->seconds, tfm_open_modules, NULL, error);
}

tfm_status tfm_host_create(tfm_host **host, tfm_error *error) {
  *host = calloc(1, sizeof **host);
  if (!*host) return TFM_NO_MEMORY(error);
  const tfm_status status = start(*host, error);
  if (status != TFM_OK) {
    tfm_host_destroy(*host);
    *host = NULL;
  }
  return status;
}

void tfm_host_destroy(tfm_host *host) {
  if (!host) return;
  while (host->generated) {
    tfm_generated *generated = host->generated;
    host->generated = generated->next;
    if (generated->library.kernels) tfm_library_close(&generated->library);
    free(generated->signature);
    free(generated);
  }
  tfm_guard_close(&host->guard);
  tfm_units_destroy(host->units);
  free((void *)host->last_fit.section.pieces);
  free(host);
}

void tfm_host_compile_all(tfm_host *host) {
  host->compiles_all = true;
}

void tfm_host_limit_time(tfm_host *host, double seconds) {
  host->seconds = seconds;
}

tfm_status tfm_host_quantity(tfm_host *host, const char *text, const char *unit, double *value,
                             tfm_error *error) {
  return tfm_parse_quantity(host->units, text, unit, value, error);
}

tfm_status tfm_host_unit_in_si(tfm_host *host, const char *unit, double *size, double *zero,
                               tfm_error *error) {
  tfm_measure measure = {.scale = 1};
  long double offset = 0;
  tfm_standard *standard = tfm_standard_of(host->units), kept = *standard;
  *standard = (tfm_standard){.amount = 1, .is_gas = strstr(unit, "Nm") != NULL};
  const tfm_status status =
      *unit ? tfm_parse_marked_unit(host->units, unit, &measure, &offset, error) : TFM_OK;
  *standard = kept;
  *size = (double)measure.scale, *zero = (double)offset;
  return status;
}

typedef struct page {
  const char *module, **text;
} page;

/* The text is a field of its module, so it lasts as long as the host. */
static int make_page(lua_State *lua) {
  const page *wanted = lua_touserdata(lua, 1);
  tfm_push_function(lua, wanted->module, "text");
  *wanted->text = lua_tostring(lua, -1);
  return 0;
}

tfm_status tfm_host_reference(tfm_host *host, const char **markdown, tfm_error *error) {
  page wanted = {"dsl.pages.reference", markdown};
  return tfm_guard_call(&host->guard, "twofluid", host->seconds, make_page, &wanted, error);
}

tfm_status tfm_host_stubs(tfm_host *host, const char **stubs, tfm_error *error) {
  page wanted = {"dsl.pages.stubs", stubs};
  return tfm_guard_call(&host->guard, "twofluid", host->seconds, make_page, &wanted, error);
}
