/* What follows from a Butcher table's numbers: its order and its region of stability. */
#pragma once

#include <stdio.h> /* arkode_butcher.h needs it and does not include it */

#include <arkode/arkode_butcher.h>
#include <twofluid/case.h>
#include <twofluid/status.h>

/* A checked copy of a user's table, which `key` names in a refusal. */
tfm_status tfm_butcher_table(const tfm_butcher *butcher, const char *key, ARKodeButcherTable *table,
                             tfm_error *error);

/* The highest order, up to `most`, whose conditions the weights meet; -1 without memory. */
int tfm_butcher_order(ARKodeButcherTable table, const double *weights, int most);

/* The same for two tables of as many stages as one additive method, up to the lower of their own
 * orders, and up to 7. */
int tfm_additive_order(ARKodeButcherTable first, ARKodeButcherTable second, bool embedded);

bool tfm_butcher_is_implicit(ARKodeButcherTable table);

/* Whether the last stage is the step's solution, so that its rates can begin the next step. */
bool tfm_butcher_ends_on_solution(ARKodeButcherTable table);

/* The stability function R: a step multiplies a mode by R(step * its rate). */
double _Complex tfm_butcher_amplification(ARKodeButcherTable table, double _Complex z);

/* How far from 0 in a direction |R| stays within 1 + allowed, to so many bits below a tenth. */
double tfm_butcher_reach(ARKodeButcherTable table, double _Complex direction, double allowed,
                         int bits);

/* The value of step * decay rate at which a decaying mode begins to grow; infinite if it never
 * does. */
double tfm_butcher_decay_limit(ARKodeButcherTable table);

/* The value of step * frequency at which an undamped wave grows by more than the fraction `allowed`
 * in a step. */
double tfm_butcher_wave_limit(ARKodeButcherTable table, double allowed);
