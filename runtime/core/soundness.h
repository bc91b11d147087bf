/* Whether a state can stand for fluids in a duct. */
#pragma once

#include "runtime/core/spot.h"

/* It is finite, with its fractions and masses in their range. */
bool tfm_is_sound(const tfm_system *system, const double *state);

typedef struct tfm_layer {
  tfm_spot spot;
  double amount; /* its fraction or its mass */
  const char *name;
} tfm_layer;

/* Or the first that is not a number. */
tfm_layer tfm_thinnest_layer(const tfm_system *system, const double *state);
