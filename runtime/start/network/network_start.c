#include "runtime/start/network/network_start.h"

#include "runtime/core/error.h"
#include "runtime/start/network/starts.h"
#include "runtime/start/steady_start.h"

#include <stdlib.h>

double tfm_mass_of(const tfm_starts *starts, const double *amounts) {
  const tfm_system *duct = starts->system->subsystems;
  double mass = 0;
  for (size_t amount = 0; tfm_unknown_field(duct, amount)->traits & TFM_MASS; amount++)
    mass += amounts[amount];
  return mass;
}

void tfm_set_mixture(const tfm_starts *starts, size_t junction, const double *amounts) {
  const double mass = tfm_mass_of(starts, amounts);
  for (size_t amount = 0; mass > 0 && isfinite(mass) && amount < starts->network->amounts; amount++)
    starts->mixtures[amount][junction] = amounts[amount] / mass;
}

void tfm_mix_junctions(const tfm_starts *starts) {
  enum { NEWTON_STEPS = 6 };
  tfm_system *junctions = starts->network->junctions;
  if (!junctions) return;
  junctions->context.partials = starts->mixtures;
  for (int step = 0; step < (junctions->model.flash ? NEWTON_STEPS : 1); step++)
    tfm_call(junctions, junctions->model.mix, starts->state + junctions->begin);
}

static tfm_status set_state(tfm_solver *solver, tfm_starts *starts, tfm_error *error) {
  enum { LONGEST_CHAIN = 8 };
  tfm_system *system = starts->system, *junctions = starts->network->junctions;
  const tfm_case *setup = system->setup;
  TFM_FOR_SUBSYSTEMS(own, system) {
    own->context.starting = true;
    TFM_TRY(tfm_start_open(starts->ducts + (own - system->subsystems), own, error));
  }
  starts->pressures = junctions ? junctions->context.primitives.pressure : NULL;
  TFM_TRY(
      (setup->initial.steady ? tfm_guess_network_flow : tfm_take_network_fields)(starts, error));
  if (junctions) tfm_call(junctions, junctions->model.start, starts->state + junctions->begin);
  for (int link = 0; link < LONGEST_CHAIN; link++)
    tfm_call(system, system->model.sense, starts->state);
  snprintf(solver->start, sizeof solver->start, "%s",
           setup->start_note       ? setup->start_note
           : setup->initial.steady ? "the network's steady flow"
                                   : "");
  system->context.holding = solver->is_held;
  return setup->initial.steady && !solver->is_held ? tfm_start_steadily(solver, NULL, error)
                                                   : TFM_OK;
}

tfm_status tfm_start_network(tfm_solver *solver, tfm_error *error) {
  tfm_system *system = &solver->system;
  tfm_starts starts = {
      .system = system,
      .network = system->network,
      .state = tfm_vector_values(solver->state),
      .ducts = calloc(system->subsystem_count, sizeof(tfm_start)),
      .mixtures = tfm_arrays_create(system->network->amounts, system->network->junction_count)};
  const tfm_status status =
      starts.ducts && starts.mixtures ? set_state(solver, &starts, error) : TFM_NO_MEMORY(error);
  for (size_t i = 0; starts.ducts && i < system->subsystem_count; i++) {
    tfm_start_end(starts.ducts + i);
    for (size_t amount = 0; amount < TFM_MOST_AMOUNTS; amount++)
      system->network->links[i].joint.entering[amount] = 0;
  }
  free(starts.ducts);
  tfm_arrays_destroy(starts.mixtures);
  return status;
}
