/* A context as kernels of version 1 see it. They know nothing of ends, so their ends and their
 * projection are in C here. Newer models get both from the generator. */
#pragma once

#include "runtime/compat/compat.h"

#include <twofluid/kernels.h>

/* The rows of the model's tables. */
enum {
  TIME,
  MIXTURE,
  BOUNDARY_WORK,
  DRIVE_WORK,
  WALL_LOSS,
  INTERFACE_LOSS,
  VISCOUS_LOSS,
  NUMERICAL_LOSS,
  PASSED_LEFT,
  PASSED_RIGHT,
  SCALAR_COUNT
};
enum {
  GRAVITY,
  DENSITY_UPPER,
  DENSITY_LOWER,
  VISCOSITY_UPPER,
  VISCOSITY_LOWER,
  AXIAL_UPPER,
  AXIAL_LOWER,
  SURFACE_TENSION,
  ROUGHNESS,
  DRIVE,
  PRESSURE_LEFT,
  PRESSURE_RIGHT
};
enum {
  BOTH_WAVES_ENTER,
  SLIP_MARGIN,
  LEAST_SLIP_MARGIN,
  ILL_POSED,
  ILL_POSED_TIME,
  ILL_POSED_PLACE,
  ENERGY_INITIAL,
  INLET_ENERGY_INITIAL,
  LARGEST_ENERGY,
  INVENTORY_INITIAL,
  LARGEST_ERRORS
};
enum { ELEVATION, SLOPE, NORMAL_GRAVITY };
enum { INFLOW_UPPER, INFLOW_LOWER, INFLOW_HOLDUP };
enum { HOLDUP, LEVEL, PRESSURE, U_UPPER, U_LOWER };

enum { WIDEST_VECTOR = 8 };

typedef struct duct_state {
  double *scalars, *holdup, *flux;
} duct_state;

/* Adding `inward` to an index moves into the duct. */
typedef struct duct_side {
  tfm_end_kind kind;
  double pressure;
  ptrdiff_t face, cell, inward;
} duct_side;

typedef struct duct {
  tfm_context *in;
  const tfm_kernels *kernels;
  tfm_inputs inputs;
  duct_state state;
  ptrdiff_t cells, faces; /* the faces that have a state of their own */
  double cell_volume;
  duct_side sides[2];
  const duct_side *inlet; /* or NULL */
  bool periodic, open, free;
  double upper, lower, lower_rate; /* of the inflow, towards rising s */
  double end_values[TFM_END_COUNT][WIDEST_VECTOR];
} duct;

/* It takes the ends of the case. */
tfm_model tfm_model_of_kernels_1(const tfm_case *setup, const tfm_kernels *kernels);

tfm_inputs tfm_1_inputs(const tfm_context *in);
duct_state tfm_1_state(const tfm_context *in, double *values);
void tfm_1_set_ghosts(const duct *view, duct_state state);

/* Makes `in->state` the one that kernels see. */
void tfm_1_bind(duct *view, tfm_context *in);

tfm_totals tfm_1_sweep(duct *view, tfm_kernel *kernel, const tfm_fields *out, ptrdiff_t count);

/* Runs a kernel on an end face alone. Its values are then the first of `end_values`. */
tfm_totals tfm_1_probe(duct *view, tfm_kernel *kernel, const duct_side *side);

/* The model's routines. `tfm_1_rates_into` also gives the mixture's rate to the inputs. */
void tfm_1_rates_into(duct *view, duct_state rate);
tfm_routine tfm_1_rates, tfm_1_prepare, tfm_1_start, tfm_1_compare, tfm_1_constrain, tfm_1_bound,
    tfm_1_watch, tfm_1_balance, tfm_1_observe;
