/* The header that the generated code of releases 1.0 and 1.1 includes. Besides today's contract it
 * has version 1, which is frozen. runtime/compat presents such kernels to the runtime as a model.
 *
 * Their unknowns are the hold-up, the lower fluid's superficial velocity ("flux") and the summed
 * one
 * ("mixture"). Forces and energies are per unit of volume. They know nothing of ends. A tfm_kernel
 * works on the points from `begin` up to `end`, and sets only the totals that it owns. */
#ifndef TWOFLUID_KERNELS_H
#define TWOFLUID_KERNELS_H

#include <twofluid/generated.h>

#define tfm_sweep tfm_run_pass

/* Release 1.0 wrote this name where it should have written its value, so it stays 1. */
enum { TFM_KERNELS_VERSION = 1 };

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

#define TFM_KERNEL(name)                                                                           \
  void name(const tfm_inputs *in, const tfm_fields *out __attribute__((unused)),                   \
            tfm_totals *totals __attribute__((unused)), ptrdiff_t begin, ptrdiff_t end)

/* A kernel of several passes takes each over a batch of vectors, numbered by `slot`. */
#define TFM_BATCH 8
#define TFM_EACH_BATCH(first)                                                                      \
  for (ptrdiff_t batch = (first); batch < end; batch += (ptrdiff_t)TFM_BATCH * TFM_WIDTH)
#define TFM_EACH_VECTOR                                                                            \
  for (ptrdiff_t slot = 0, i = batch; slot < TFM_BATCH && i < end; slot++, i += TFM_WIDTH)

#endif
