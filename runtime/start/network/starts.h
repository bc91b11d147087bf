/* What the parts of a network's start share. */
#pragma once

#include "runtime/core/network/network.h"
#include "runtime/start/start.h"

typedef struct tfm_starts {
  tfm_system *system;
  const tfm_network *network;
  double *state;
  tfm_start *ducts; /* and then the junctions' */
  /* For each amount, what a kilogram of each junction's mixture has of it. */
  double **mixtures;
  double *pressures; /* of the junctions; these are their primitives' */
} tfm_starts;

static inline double *tfm_state_of(const tfm_starts *starts, size_t duct) {
  return starts->state + starts->system->subsystems[duct].begin;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is declared */
#define TFM_FOR_ENDS(end, network, junction)                                                       \
  for (const tfm_duct_end *end = (network)->ends + (network)->first_ends[junction];                \
       (end) < (network)->ends + (network)->first_ends[(junction) + 1]; (end)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The kilograms among a list of amounts. */
double tfm_mass_of(const tfm_starts *starts, const double *amounts);

/* Takes these amounts for a junction's mixture, if they have any mass. */
void tfm_set_mixture(const tfm_starts *starts, size_t junction, const double *amounts);

/* Gives the junctions' primitives the hold-up and the temperature of their mixtures. */
void tfm_mix_junctions(const tfm_starts *starts);

/* Each sets the state of every duct, and the junctions' primitives. */
tfm_status tfm_take_network_fields(const tfm_starts *starts, tfm_error *error);
tfm_status tfm_guess_network_flow(const tfm_starts *starts, tfm_error *error);
