/* The names that earlier releases fixed in the C interface. Programs use them, so they stay. The
 * runtime itself works from a model's tables and traits, and only runtime/compat reads these. */
#ifndef TWOFLUID_RELEASED_H
#define TWOFLUID_RELEASED_H

#include <stddef.h>
#include <twofluid/status.h>

/* A member that also answers to its earlier name. */
#define TFM_RENAMED(type, name, earlier_name)                                                      \
  union {                                                                                          \
    type name;                                                                                     \
    type earlier_name;                                                                             \
  }

typedef struct tfm_fluid {
  double density, viscosity, axial_viscosity;
} tfm_fluid;

/* Any other kind of end counts as the one of these that prescribes the same things. */
typedef enum tfm_end_kind { TFM_PERIODIC, TFM_CLOSED, TFM_INFLOW, TFM_OUTFLOW } tfm_end_kind;

typedef struct tfm_end {
  tfm_end_kind kind;
  double pressure; /* of an outflow */
} tfm_end;

/* Superficial velocities into the duct, and the hold-up where both waves enter. */
typedef struct tfm_inflow tfm_inflow;

/* The inputs that have a member of their own in tfm_case. They take the place of any entry of the
 * same name in its lists. */
#define TFM_RELEASED_IN_CASE                                                                       \
  double surface_tension, roughness, pressure_gradient;                                            \
  tfm_end left, right;                                                                             \
  struct tfm_inflow {                                                                              \
    tfm_signal upper, lower, holdup;                                                               \
  } inflow

#define TFM_RELEASED_IN_MODEL bool compressible

/* What the kernels of release 1.0 have in place of a model. See twofluid/kernels.h. */
struct tfm_inputs;
struct tfm_fields;
struct tfm_totals;
typedef void tfm_kernel(const struct tfm_inputs *in, const struct tfm_fields *out,
                        struct tfm_totals *totals, ptrdiff_t begin, ptrdiff_t end);
typedef void tfm_time_function(double time, double *value, double *rate, double *branch);

#define TFM_RELEASED_IN_KERNELS                                                                    \
  int halo, operations;                                                                            \
  bool friction, dissipative;                                                                      \
  tfm_kernel *rates, *energy, *energy_slope, *energy_flux, *faces, *cells, *projection;            \
  tfm_kernel *pace, *watch, *uniform, *speeds, *end;                                               \
  tfm_time_function *inflow_upper, *inflow_lower, *inflow_holdup

struct tfm_solver;

typedef enum tfm_field {
  /* on cells */
  TFM_S_CELL,
  TFM_ELEVATION, /* of the centre line, in the route's datum */
  TFM_HOLDUP,
  TFM_LEVEL,
  TFM_PRESSURE,
  /* on faces, of which there is one more */
  TFM_S_FACE,
  TFM_U_UPPER,
  TFM_U_LOWER,
  TFM_FIELD_COUNT
} tfm_field;

/* A channel's extensive values are per metre of width. */
typedef struct tfm_diagnostics {
  double time;
  double energy, kinetic_energy, potential_energy, energy_drift;
  double mass_upper, mass_lower, momentum;
  /* Since the start: the change of energy is the first two less the other four. */
  double boundary_work, drive_work;
  double wall_dissipation, interface_dissipation, viscous_dissipation, numerical_dissipation;
  /* The lower fluid's volume, and what has passed each end towards rising s. */
  double liquid_inventory, liquid_passed_left, liquid_passed_right;
  /* Volume flows towards rising s. */
  double flow_upper_left, flow_lower_left, flow_upper_right, flow_lower_right;
  double pressure_drop; /* left end face less right end face */
  double slip_margin;   /* least critical slip less slip, in m/s; negative is ill-posed */
  /* Relative errors at this moment. */
  double energy_budget_error, mass_error, volume_error, flow_error;
} tfm_diagnostics;

/* The values are the solver's, and hold until it next changes. `count` may be NULL. */
TFM_API const double *tfm_solver_field(struct tfm_solver *solver, tfm_field field, size_t *count);
TFM_API tfm_diagnostics tfm_solver_diagnostics(struct tfm_solver *solver);

/* Replaces the inflow from now on by constant superficial velocities into the duct. */
TFM_API tfm_status tfm_solver_set_inflow(struct tfm_solver *solver, double upper, double lower,
                                         tfm_error *error);

#endif
