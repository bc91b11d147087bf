#include "runtime/stepping/stepper.h"

#include "runtime/core/error.h"
#include "runtime/stepping/implicit/matrix.h"

#include <strings.h>

enum { HIGHEST_ORDER = 8 };

/* By kind. An order means the same table in every version of ARKODE. */
static const char *const METHOD_OF_ORDER[3][HIGHEST_ORDER + 1] = {
    {[2] = "heun_euler",
     "bogacki_shampine",
     "zonneveld",
     "dormand_prince",
     "verner",
     "fehlberg_13_7_8",
     "fehlberg_13_7_8"},
    {[2] = "implicit", "ESDIRK325L2SA_5_2_3", "ESDIRK436L2SA_6_3_4", "ESDIRK547L2SA2_7_4_5"},
    {[2] = "imex", "imex", "ARK436L2SA_6_3_4", "ARK548L2SA_8_4_5"}};

static const double IMPLICIT_RTOL = 1e-4, IMPLICIT_ATOL = 1e-5;

tfm_method_kind tfm_kind_for_order(const tfm_time *time, const tfm_system *system) {
  if (!time->method) return system->model.implicit_by_default ? TFM_IMPLICIT : TFM_EXPLICIT;
  return strcasecmp(time->method, "implicit") == 0 ? TFM_IMPLICIT
         : strcasecmp(time->method, "imex") == 0   ? TFM_IMEX
                                                   : TFM_EXPLICIT;
}

static tfm_status load_method(const tfm_time *time, const tfm_system *system, tfm_method *method,
                              tfm_error *error) {
  if (time->butcher.stages > 0)
    return tfm_own_method(
        &(tfm_named_method){.name = "butcher", .key = "time.method", .table = time->butcher},
        method, error);
  const char *name = time->method;
  const tfm_method_kind kind = tfm_kind_for_order(time, system);
  if (time->order != 0 && (!name || kind != TFM_EXPLICIT)) {
    if (time->order < 2 || time->order > HIGHEST_ORDER)
      return TFM_REFUSE(error, "arkode.order", "arkode.order is %d; it must be from 2 to 8",
                        time->order);
    /* Kernels of release 1.1 have no Jacobian if their case gave an order. */
    const bool can =
        (name || tfm_has_jacobian(system, TFM_WHOLE)) && METHOD_OF_ORDER[kind][time->order];
    name = METHOD_OF_ORDER[can ? kind : TFM_EXPLICIT][time->order];
  }
  const bool dissipative = system->model.dissipative;
  if (!name && system->model.implicit_by_default) name = "implicit";
  if (!name && time->rtol > 0) name = dissipative ? "bogacki_shampine" : "dormand_prince";
  if (!name) name = dissipative ? "ssprk3" : "rk4";
  return tfm_method_named(system->setup, name, method, error);
}

static tfm_status check_method(const tfm_method *method, const tfm_system *system,
                               const tfm_time *time, tfm_error *error) {
  const bool implicit = method->kind != TFM_EXPLICIT;
  if (system->network && (method->kind != TFM_IMPLICIT || time->relaxation))
    return TFM_REFUSE(
        error, "time.method",
        "a network needs an implicit method without relaxation, since its junctions are far "
        "smaller than its cells, and '%s' is %s. Leave the method out, or set "
        "time.method = \"implicit\"",
        method->name, tfm_method_kinds[method->kind]);
  if (time->rtol > 0 && method->embedding_order == 0)
    return TFM_REFUSE(error, "time.rtol",
                      "time.rtol needs a method with an embedding to estimate its error, and '%s' "
                      "has none. Set time.method = \"%s\", or give time.step",
                      method->name, implicit ? "implicit" : "dormand_prince");
  if (time->relaxation && method->order < 2)
    return TFM_REFUSE(error, "time.relaxation",
                      "time.relaxation needs a method of order 2 or more, and '%s' has order 1",
                      method->name);
  if (implicit && !tfm_has_jacobian(system, tfm_jacobian_kind_of(method)))
    return TFM_REFUSE(error, "time.method",
                      "time.method '%s' needs a Jacobian, which these kernels lack. Generate them "
                      "again",
                      method->name);
  return TFM_OK;
}

tfm_status tfm_stepper_open(tfm_stepper *stepper, const tfm_system *system, const tfm_time *time,
                            tfm_error *error) {
  tfm_method *method = &stepper->method;
  *stepper = (tfm_stepper){.time = *time};
  TFM_TRY(load_method(time, system, method, error));
  TFM_TRY(check_method(method, system, time, error));
  if (method->kind != TFM_EXPLICIT && method->embedding_order > 0 && time->step == 0 &&
      time->cfl == 0 && time->rtol == 0) {
    stepper->time.rtol = IMPLICIT_RTOL;
    if (time->atol == 0) stepper->time.atol = IMPLICIT_ATOL;
  }
  ARKodeButcherTable for_waves =
      method->explicit_table ? method->explicit_table : method->implicit_table;
  stepper->decay_limit =
      tfm_butcher_decay_limit(method->implicit_table ? method->implicit_table : for_waves);
  stepper->wave_limit = tfm_butcher_wave_limit(for_waves, 1e-2);
  stepper->quiet_limit = tfm_butcher_wave_limit(for_waves, 1e-6);
  return TFM_OK;
}

void tfm_stepper_close(tfm_stepper *stepper) {
  tfm_method_free(&stepper->method);
}
