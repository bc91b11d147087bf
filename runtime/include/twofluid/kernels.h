/* The contract between the runtime and generated code.
 *
 * The unknowns are the hold-up on cells, the lower fluid's superficial velocity ("flux") on faces,
 * and the two fluids' summed superficial velocity ("mixture"), which is the same on every face.
 * Cell i lies between faces i and i + 1. Forces, energies and powers are per unit of the duct's
 * volume. Kernels know nothing of ends: the runtime sets ghost values. */
#ifndef TWOFLUID_KERNELS_H
#define TWOFLUID_KERNELS_H

#include <stdbool.h>
#include <twofluid/section.h>

enum {
  TFM_KERNELS_VERSION = 1,
  /* Kernels may read this many values before and after their range, and write as many after it. */
  TFM_PADDING = 24
};

typedef struct tfm_inputs {
  const double *holdup, *flux;
  const double *elevation, *normal_gravity; /* on cells, where the route is not level */
  double mixture, mixture_rate;
  const double *earlier_holdup, *earlier_flux; /* where a step began, for `energy_slope` */
  double earlier_mixture;

  double inlet_face, inlet_holdup; /* the face where the flux is prescribed */
  double step;                     /* no layer may drain or stop within less than this */
  double slope;                    /* sine of the inclination, for the uniform kernel alone */

  double cell_length, gravity, surface_tension, roughness;
  double density_upper, density_lower, viscosity_upper, viscosity_lower;
  double axial_viscosity_upper, axial_viscosity_lower;
  tfm_section section;
} tfm_inputs;

/* Each result is summed over the kernel's range, unless its name begins with "largest". */
typedef struct tfm_totals {
  /* rates, end */
  double pressure_gradient, inertia, invalid_cells;
  double wall_loss, interface_loss, viscous_loss, numerical_loss;
  /* energy, energy_slope; a slope is the derivative along the step */
  double kinetic_energy, potential_energy, holdup, kinetic_slope, potential_slope;
  /* pace, watch */
  double largest_speed, largest_frequency, largest_damping, largest_excess_slip;
} tfm_totals;

typedef struct tfm_fields {
  /* rates; `share` is the part of a change in the mixture that falls to the lower fluid */
  double *holdup_rate, *flux_rate, *share;
  /* faces; `transport` is the flux that the scheme really moves */
  double *u_upper, *u_lower, *transport, *pressure_gradient;
  /* cells; the perimeter is the wall's under the lower fluid */
  double *level, *interface_width, *wetted_perimeter;
  /* projection, with `share`; `inertia` is the pressure gradient that accelerates the mixture */
  double *inertia;
  /* energy_flux: energy on faces, and its flux on cells without the pressure's work */
  double *energy, *energy_flux;
  /* uniform, speeds and end: the values that the two enums below name */
  double *const *values;
} tfm_fields;

/* A uniform state's flux rate and pressure gradient, with their derivatives by the hold-up, the
 * flux and their first three derivatives along the duct (s, ss, sss), at constant mixture. */
typedef enum tfm_response {
  TFM_VALUE,
  TFM_BY_HOLDUP,
  TFM_BY_HOLDUP_S,
  TFM_BY_HOLDUP_SS,
  TFM_BY_HOLDUP_SSS,
  TFM_BY_FLUX,
  TFM_BY_FLUX_S,
  TFM_BY_FLUX_SS,
  TFM_RESPONSE_COUNT
} tfm_response;

enum {
  TFM_UNIFORM_FLUX_RATE = 0,
  TFM_UNIFORM_PRESSURE_GRADIENT = TFM_RESPONSE_COUNT,
  TFM_UNIFORM_CRITICAL_SLIP = 2 * TFM_RESPONSE_COUNT,
  TFM_UNIFORM_COUNT
};

/* What an end face needs. "Left" and "right" are the cells beside it. */
enum {
  TFM_END_SPEED_SUM, /* of the two long waves; these two come from `speeds` */
  TFM_END_SPEED_PRODUCT,
  TFM_END_TRANSPORT,
  TFM_END_FLUX_LEFT,
  TFM_END_FLUX_RIGHT,
  TFM_END_POTENTIAL_LEFT, /* the potential energy's derivative by that cell's hold-up */
  TFM_END_POTENTIAL_RIGHT,
  TFM_END_KINETIC_BY_HOLDUP,
  TFM_END_KINETIC_BY_FLUX,
  TFM_END_KINETIC_BY_MIXTURE,
  TFM_END_COUNT
};

/* Works on the faces and cells from `begin` up to `end`, and sets only the totals that it owns. */
typedef void tfm_kernel(const tfm_inputs *in, const tfm_fields *out, tfm_totals *totals,
                        ptrdiff_t begin, ptrdiff_t end);

/* Gives a function of time, its derivative, and a number that changes wherever it changes branch.
 */
typedef void tfm_time_function(double time, double *value, double *rate, double *branch);

typedef struct tfm_kernels {
  int version;
  int halo;       /* ghost values that the kernels need on each side */
  int operations; /* a face, in `rates` */
  bool friction;
  bool dissipative; /* the advection scheme lets a layer vanish */
  tfm_kernel *rates, *energy, *energy_slope, *energy_flux, *faces, *cells, *projection;
  tfm_kernel *pace, *watch, *uniform, *speeds, *end;
  tfm_time_function *inflow_upper, *inflow_lower, *inflow_holdup;
} tfm_kernels;

/* The one symbol that a generated file defines. Rename it to link several into one program. */
#ifndef TFM_KERNELS_NAME
#define TFM_KERNELS_NAME tfm_generated_kernels
#endif
extern const tfm_kernels TFM_KERNELS_NAME;

#endif
