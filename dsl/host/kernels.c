/* A loaded case's kernels. The model, each Jacobian and each pass that replaces a tape are
 * libraries of their own, so that a run compiles only what it uses. */
#include "dsl/host/host.h"
#include "dsl/host/libraries.h"
#include "runtime/core/error.h"
#include "runtime/stepping/methods/catalogue.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const JACOBIAN_PARTS[] = {[TFM_WHOLE] = "whole", [TFM_STIFF_PART] = "stiff"};

static bool is_of_junctions(const tfm_part *part) {
  const tfm_loaded *loaded = part->loaded;
  return loaded->setup.junctions && part == loaded->parts + loaded->part_count - 1;
}

/* The Jacobian that a run of the case is sure to need, or NULL. */
static const char *certain_jacobian(const tfm_part *part) {
  const tfm_loaded *loaded = part->loaded;
  const tfm_case *setup = &loaded->setup;
  if (setup->duct_count > 0) return is_of_junctions(part) ? NULL : JACOBIAN_PARTS[TFM_WHOLE];
  tfm_method method = {0};
  tfm_error unused;
  if (setup->time.method) (void)tfm_method_named(setup, setup->time.method, &method, &unused);
  tfm_method_free(&method);
  if (method.kind == TFM_IMEX) return JACOBIAN_PARTS[TFM_STIFF_PART];
  const bool uneven_flow = setup->route.count > 2 || setup->profile_count > 0;
  const bool by_default = !setup->time.method && loaded->implicit_by_default;
  return method.kind == TFM_IMPLICIT || by_default || (setup->initial.steady && uneven_flow)
             ? JACOBIAN_PARTS[TFM_WHOLE]
             : NULL;
}

bool tfm_same_structure(const tfm_loaded *one, const tfm_loaded *other) {
  if (one->part_count != other->part_count || one->setup.duct_count != other->setup.duct_count)
    return false;
  for (size_t i = 0; i < one->part_count; i++)
    if (strcmp(one->parts[i].signature, other->parts[i].signature) != 0) return false;
  for (size_t i = 0; i < one->setup.duct_count; i++)
    if (one->setup.ducts[i].kernels != other->setup.ducts[i].kernels) return false;
  return true;
}

size_t tfm_loaded_part_count(const tfm_loaded *loaded) {
  return loaded->part_count;
}

tfm_status tfm_loaded_source(tfm_loaded *loaded, size_t number, const bool jacobians[2],
                             const char **source, tfm_error *error) {
  const tfm_part *part = loaded->parts + number;
  char wanted[32] = "model";
  /* The order of a Jacobian's terms, and so its rounding, depends on what was generated before it.
   * The case's own comes first, so that it is the same as in a run. */
  const size_t first = certain_jacobian(part) == JACOBIAN_PARTS[TFM_STIFF_PART];
  for (size_t i = 0; jacobians && !is_of_junctions(part) && i < TFM_COUNT(JACOBIAN_PARTS); i++)
    if (jacobians[i ^ first])
      snprintf(wanted + strlen(wanted), sizeof wanted - strlen(wanted), " %s",
               JACOBIAN_PARTS[i ^ first]);
  return tfm_part_generate(part, wanted, source, error);
}

static tfm_order order_of(const tfm_part *part, const char *library) {
  tfm_order order = {.of = part};
  snprintf(order.wanted, sizeof order.wanted, "%s%s", library,
           part->loaded->host->compiles_all ? "" : " tapes");
  return order;
}

static tfm_status make_jacobian(const tfm_kernels *kernels, tfm_jacobian_kind kind,
                                const tfm_jacobian **jacobian, tfm_error *error) {
  tfm_order order = order_of((const tfm_part *)kernels, JACOBIAN_PARTS[kind]);
  tfm_fill_orders(&order, 1);
  if (!order.library) return *error = order.error, order.status;
  *jacobian = order.library->kernels->jacobians[kind];
  return TFM_OK;
}

/* If it fails, the tape goes on to the same results. */
static tfm_any_pass *compile_tape(const tfm_kernels *kernels, const char *name, bool compiles) {
  tfm_order order = {.of = (const tfm_part *)kernels, .only_cached = !compiles};
  snprintf(order.wanted, sizeof order.wanted, "%s", name);
  tfm_fill_orders(&order, 1);
  if (!order.library && compiles)
    fprintf(stderr, "note: a kernel stays in its slower form: %s\n", order.error.message);
  if (!order.library) return NULL;
  /* The tape may outlast this host, if another has loaded it too. */
  tfm_library_keep(order.library);
  return order.library->kernels->pass;
}

static tfm_status take_model(tfm_part *part, const tfm_order *model, tfm_ready_kernels *ready,
                             tfm_error *error) {
  if (!model->library) return *error = model->error, model->status;
  part->kernels = *model->library->kernels;
  part->kernels.make_jacobian = make_jacobian;
  part->kernels.compile_tape = compile_tape;
  ready->compiled |= model->is_new && model->library->compiled;
  if (model->is_new && model->library->notice[0]) ready->notice = model->library->notice;
  return TFM_OK;
}

/* A Jacobian that fails here fails again, with its message, when the run needs it. */
tfm_status tfm_loaded_kernels(tfm_loaded *loaded, tfm_ready_kernels *ready, tfm_error *error) {
  *ready = (tfm_ready_kernels){.kernels = loaded->setup.duct_count > 0 ? &loaded->of_network
                                                                       : &loaded->parts->kernels};
  size_t count = loaded->part_count;
  tfm_order *orders = calloc(2 * count, sizeof *orders);
  if (!orders) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < loaded->part_count; i++) {
    const char *jacobian = loaded->uniform_only ? NULL : certain_jacobian(loaded->parts + i);
    /* One library is made sooner than two, and such a model hardly ever goes without. */
    const bool with_whole = loaded->implicit_by_default && !is_of_junctions(loaded->parts + i);
    orders[i] = order_of(loaded->parts + i, with_whole ? "model whole" : "model");
    if (jacobian && !(with_whole && jacobian == JACOBIAN_PARTS[TFM_WHOLE]))
      orders[count++] = order_of(loaded->parts + i, jacobian);
  }
  tfm_fill_orders(orders, count);
  tfm_status status = TFM_OK;
  for (size_t i = 0; status == TFM_OK && i < loaded->part_count; i++)
    status = take_model(loaded->parts + i, orders + i, ready, error);
  free(orders);
  return status;
}
