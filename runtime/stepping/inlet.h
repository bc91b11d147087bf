/* The equilibrium at the inlet, followed as its flows change. Flows count towards rising s. */
#pragma once

#include "runtime/uniform/uniform.h"

typedef struct tfm_inlet {
  tfm_duct duct;
  size_t branch;  /* which equilibrium to take, from 0 */
  tfm_flow known; /* at the end of the last step; a hold-up of 0 is none */
  tfm_flow found; /* at the last call */
} tfm_inlet;

/* The hold-up at these flows, or 0 if they have no equilibrium. */
double tfm_inlet_holdup(tfm_inlet *inlet, double upper, double lower);
