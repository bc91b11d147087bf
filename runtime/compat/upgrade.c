/* From any release's case and kernels to today's. */
#include "runtime/compat/kernels_1/duct.h"
#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <stdlib.h>
#include <string.h>

#define NAMED(name, path)                                                                          \
  { name, #path, offsetof(tfm_case, path) }
#define SAME(path) NAMED(#path, path)

const tfm_released_input tfm_released_parameters[] = {SAME(gravity),
                                                      SAME(upper.density),
                                                      SAME(upper.viscosity),
                                                      SAME(upper.axial_viscosity),
                                                      SAME(lower.density),
                                                      SAME(lower.viscosity),
                                                      SAME(lower.axial_viscosity),
                                                      SAME(surface_tension),
                                                      NAMED("friction.roughness", roughness),
                                                      SAME(pressure_gradient),
                                                      NAMED("ends.left.pressure", left.pressure),
                                                      NAMED("ends.right.pressure", right.pressure),
                                                      {0}};

const tfm_released_input tfm_released_signals[] = {
    SAME(inflow.upper), SAME(inflow.lower), SAME(inflow.holdup), {0}};

bool tfm_is_released(const tfm_released_input *inputs, const char *name) {
  while (inputs->name && strcmp(inputs->name, name) != 0)
    inputs++;
  return inputs->name;
}

/* The members go first in the lists, where they are found first. */
static bool list_members(tfm_upgraded *upgraded) {
  tfm_case *setup = &upgraded->setup;
  const size_t parameters = TFM_COUNT(tfm_released_parameters) - 1,
               signals = TFM_COUNT(tfm_released_signals) - 1;
  upgraded->parameters = calloc(parameters + setup->parameter_count, sizeof(tfm_parameter));
  upgraded->signals = calloc(signals + setup->signal_count, sizeof(tfm_named_signal));
  if (!upgraded->parameters || !upgraded->signals) return false;
  tfm_parameter *parameter = upgraded->parameters;
  for (const tfm_released_input *input = tfm_released_parameters; input->name; input++)
    *parameter++ = (tfm_parameter){input->name, *(double *)((char *)setup + input->offset)};
  for (size_t i = 0; i < setup->parameter_count; i++)
    *parameter++ = setup->parameters[i];
  tfm_named_signal *signal = upgraded->signals;
  for (const tfm_released_input *input = tfm_released_signals; input->name; input++)
    *signal++ = (tfm_named_signal){input->name, *(tfm_signal *)((char *)setup + input->offset)};
  for (size_t i = 0; i < setup->signal_count; i++)
    *signal++ = setup->signals[i];
  setup->parameters = upgraded->parameters, setup->parameter_count += parameters;
  setup->signals = upgraded->signals, setup->signal_count += signals;
  return true;
}

static const char *const END_NAMES[] = {"periodic", "closed", "inflow", "outflow"};
static const unsigned END_TRAITS[] = {TFM_WRAPS, TFM_REFLECTS, TFM_FEEDS, TFM_DRAINS};

/* The fluid whose flow into the duct a signal gives: 0 for the upper, 1 for the lower, or -1. */
static int fluid_supplied_by(const char *signal) {
  if (!tfm_starts_with(signal, "inflow.") && !tfm_starts_with(signal, "sources.")) return -1;
  const char *last = strrchr(signal, '.');
  return strcmp(last, ".upper") == 0 ? 0 : strcmp(last, ".lower") == 0 ? 1 : -1;
}

/* A run asks only for the whole duct's, so the sources' places do not matter. */
static void supply(tfm_context *in) {
  const tfm_upgraded *upgraded = (const tfm_upgraded *)in->kernels;
  const double densities[] = {upgraded->setup.upper.density, upgraded->setup.lower.density};
  in->supply =
      (tfm_supply){.liquid_per_count = upgraded->model.compressible ? 1 / densities[1] : 1};
  for (size_t row = 0; row < upgraded->model.signals.count; row++) {
    const char *name = upgraded->signal_rows[row].name;
    const int fluid = fluid_supplied_by(name);
    if (fluid >= 0 && tfm_starts_with(name, "inflow."))
      in->supply.inlet[fluid] = in->signals[row].value;
    else if (fluid >= 0)
      in->supply.fittings[fluid] += in->signals[row].value / (densities[fluid] * in->section.area);
  }
}

/* Gives a model what those of versions 1 and 2 do not say of themselves. False without memory. */
static bool add_traits(tfm_upgraded *upgraded, const tfm_end_kind kinds[2]) {
  static const char *const counters[2][2] = {{"liquid_passed_left", "liquid_passed_right"},
                                             {"mass_lower_passed_left", "mass_lower_passed_right"}};
  tfm_model *model = &upgraded->model;
  for (int side = 0; side < 2; side++) {
    model->ends[side] = END_NAMES[kinds[side]];
    model->end_traits[side] = END_TRAITS[kinds[side]];
    if (kinds[side] == TFM_OUTFLOW)
      model->liquid_counters[side] =
          (int)tfm_row_named(model->unknowns, counters[model->compressible][side]);
  }
  model->most_courant = 2.0 / 3;
  model->reads_time = true; /* these kernels do not say */
  model->checks_each_step = model->compressible;
  model->one_fluid_fills = model->compressible && model->dissipative;
  model->implicit_by_default = model->compressible && (model->dissipative || tfm_is_open(model));
  model->resistance[0] = "friction", model->resistance[1] = "friction = churchill {}";
  model->supply = supply;
  upgraded->signal_rows = calloc(model->signals.count + 1, sizeof(tfm_quantity));
  for (size_t i = 0; upgraded->signal_rows && i < model->signals.count; i++) {
    upgraded->signal_rows[i] = model->signals.rows[i];
    if (fluid_supplied_by(model->signals.rows[i].name) == 1)
      upgraded->signal_rows[i].traits |= TFM_SUPPLIES;
  }
  model->signals.rows = upgraded->signal_rows;
  return upgraded->signal_rows;
}

static bool suits_ends(const tfm_kernels *kernels, const tfm_end_kind kinds[2]) {
  for (int side = 0; side < 2; side++) {
    if ((unsigned)kinds[side] >= TFM_COUNT(END_NAMES)) return false;
    if (kernels->version == 2 && strcmp(kernels->model->ends[side], END_NAMES[kinds[side]]) != 0)
      return false;
    if (kernels->version > 2 &&
        (kernels->model->end_traits[side] & ~(unsigned)TFM_JOINS) != END_TRAITS[kinds[side]])
      return false;
  }
  /* Kernels of version 1 were not generated for particular ends. */
  return kernels->version > 1 ||
         ((kinds[0] == TFM_OUTFLOW || kinds[1] == TFM_OUTFLOW) == (kernels->speeds != NULL) &&
          (kinds[0] == TFM_PERIODIC) == (kinds[1] == TFM_PERIODIC));
}

/* Each case of a network has those members too. */
static tfm_status upgrade_parts(tfm_upgraded *network, tfm_error *error) {
  tfm_case *setup = &network->setup;
  const tfm_kernels *kernels = network->kernels;
  network->ducts = calloc(setup->duct_count, sizeof *network->ducts);
  network->parts = (tfm_upgraded **)calloc(setup->duct_count + 1, sizeof(tfm_upgraded *));
  if (!network->ducts || !network->parts) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < setup->duct_count; i++) {
    tfm_named_duct *duct = network->ducts + i;
    *duct = setup->ducts[i];
    if (duct->kernels >= kernels->part_count)
      return TFM_REFUSE(error, "ducts", "the duct %s names kernels that are not there", duct->name);
    TFM_TRY(tfm_upgrade(duct->setup, kernels->parts[duct->kernels], network->parts + i, error));
    duct->setup = &network->parts[i]->setup;
  }
  setup->ducts = network->ducts;
  if (!setup->junctions) return TFM_OK;
  tfm_upgraded **last = network->parts + setup->duct_count;
  TFM_TRY(tfm_upgrade(setup->junctions, kernels->parts[kernels->part_count - 1], last, error));
  setup->junctions = &(*last)->setup;
  return TFM_OK;
}

/* The structs of an earlier release are shorter, so only their own length is copied. */
tfm_status tfm_upgrade(const tfm_case *setup, const tfm_kernels *kernels, tfm_upgraded **upgraded,
                       tfm_error *error) {
  const int version = kernels->version;
  const tfm_end_kind kinds[] = {setup->left.kind, setup->right.kind};
  tfm_upgraded *made = *upgraded = calloc(1, sizeof *made);
  if (!made) return TFM_NO_MEMORY(error);
  if (version < 1 || version > TFM_MODEL_VERSION)
    return TFM_REFUSE(
        error, "",
        "the kernels have version %d, and this library knows 1 to %d; generate them again", version,
        TFM_MODEL_VERSION);
  if (version == TFM_MODEL_VERSION && (kernels->part_count > 0) != (setup->duct_count > 0))
    return TFM_REFUSE(error, "", "only one of the case and the kernels is a network's");
  if ((version < TFM_MODEL_VERSION || kernels->model) && !suits_ends(kernels, kinds))
    return TFM_REFUSE(error, "ends", "the ends are not those that the kernels were generated for");
  const size_t case_sizes[] = {offsetof(tfm_case, warnings), offsetof(tfm_case, method_count),
                               sizeof *setup};
  memcpy(&made->setup, setup, case_sizes[version - 1]);
  if (!list_members(made)) return TFM_NO_MEMORY(error);
  made->kernels = version == TFM_MODEL_VERSION ? kernels : &made->own_kernels;
  if (version == TFM_MODEL_VERSION)
    return made->setup.duct_count > 0 ? upgrade_parts(made, error) : TFM_OK;
  memcpy(&made->own_kernels, kernels,
         version == 1 ? offsetof(tfm_kernels, model) : offsetof(tfm_kernels, part_count));
  if (version == 1)
    made->model = tfm_model_of_kernels_1(setup, kernels);
  else
    memcpy(&made->model, kernels->model, offsetof(tfm_model, end_traits));
  made->own_kernels.version = TFM_MODEL_VERSION;
  made->own_kernels.model = &made->model;
  return add_traits(made, kinds) ? TFM_OK : TFM_NO_MEMORY(error);
}

void tfm_upgraded_destroy(tfm_upgraded *upgraded) {
  if (!upgraded) return;
  for (size_t i = 0; upgraded->parts && i <= upgraded->setup.duct_count; i++)
    tfm_upgraded_destroy(upgraded->parts[i]);
  free((void *)upgraded->parts);
  free(upgraded->ducts);
  free(upgraded->parameters);
  free(upgraded->signals);
  free(upgraded->signal_rows);
  free(upgraded);
}
