/* A network's part of a summary. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <twofluid/solver.h>

/* Its `nodes` and `ducts`, and the figures that a line has too, as those of the whole. The ones of
 * the last state are null after a run that has `failed`. NULL without memory. */
json_t *tfm_network_figures(tfm_solver *solver, bool failed);

/* The keys of a node's and of a duct's figures. NULL ends each list. */
extern const char *const tfm_node_figures[], *const tfm_duct_figures[];
