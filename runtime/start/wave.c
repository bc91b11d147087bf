/* One linear wave, added to a uniform start. */
#include "runtime/core/error.h"
#include "runtime/start/base_flow.h"
#include "runtime/uniform/sound.h"

static tfm_status check_wave(const tfm_system *system, bool uniform, tfm_error *error) {
  const double wavenumber = system->setup->wave.wavenumber, lowest = 2 * M_PI / system->grid.length;
  const double count = wavenumber / lowest;
  if (!uniform)
    return TFM_REFUSE(error, "wave", "wave needs a uniform initial state in a straight duct");
  if (tfm_has_end(&system->model, TFM_WRAPS) && (count < 0.5 || fabs(count - round(count)) > 1e-4))
    return TFM_REFUSE(error, "wave.wavenumber",
                      "wave.wavenumber is %g 1/m, which puts %.4g waves in the periodic duct. It "
                      "must be a multiple of 2 pi / length, such as %.9g",
                      wavenumber, count, fmax(1, round(count)) * lowest);
  if (wavenumber * system->grid.mean_length >= M_PI)
    return TFM_REFUSE(error, "wave.wavenumber",
                      "wave.wavenumber is %g 1/m, which leaves a wave two cells or fewer. Use more "
                      "cells",
                      wavenumber);
  return TFM_OK;
}

static double wave_at(const tfm_wave *wave, double complex amplitude, double place) {
  return wave->amplitude * creal(amplitude * cexp(-I * wave->wavenumber * place));
}

static void add_wave_of_flux(tfm_system *system, const tfm_base_flow *base) {
  const tfm_wave *wave = &system->setup->wave;
  tfm_primitives *first = &system->context.primitives;
  tfm_mode modes[2];
  tfm_modes(&base->duct, base->flow, wave->wavenumber, modes);
  for (ptrdiff_t i = 0; i <= system->grid.cells; i++) {
    const double change = wave_at(wave, modes[!wave->slow].flux, tfm_face_place(&system->grid, i));
    first->lower[i] = first->lower_flow[i] + change;
    first->upper[i] = first->upper_flow[i] - change;
  }
  first->superficial = true;
}

static void add_wave_with_pressure(tfm_system *system, const tfm_base_flow *base) {
  const tfm_wave *wave = &system->setup->wave;
  tfm_primitives *first = &system->context.primitives;
  const tfm_wave_equations equations = tfm_wave_equations_of(&base->duct, base->flow);
  tfm_mode modes[4];
  tfm_modes_with_sound(&equations, wave->wavenumber, modes);
  const tfm_mode *mode = modes + !wave->slow;
  for (ptrdiff_t i = 0; i <= system->grid.cells; i++) {
    const double face = tfm_face_place(&system->grid, i);
    first->upper[i] = tfm_u_upper(base->flow) + wave_at(wave, mode->u_upper, face);
    first->lower[i] = tfm_u_lower(base->flow) + wave_at(wave, mode->u_lower, face);
    if (i < system->grid.cells)
      first->pressure[i] += wave_at(wave, mode->pressure, tfm_cell_place(&system->grid, i));
  }
  first->superficial = false;
}

tfm_status tfm_start_add_wave(tfm_start *start, double *state, tfm_error *error) {
  tfm_system *system = start->system;
  const tfm_wave *wave = &system->setup->wave;
  tfm_base_flow base;
  TFM_TRY(tfm_base_flow_at_start(start, &base, error));
  TFM_TRY(check_wave(system, base.uniform, error));
  if (fabs(wave->amplitude) >= fmin(base.flow.holdup, 1 - base.flow.holdup))
    return TFM_REFUSE(error, "wave.amplitude",
                      "wave.amplitude is %g, which takes the hold-up of %g outside 0 to 1",
                      wave->amplitude, base.flow.holdup);
  (system->model.linear_waves ? add_wave_with_pressure : add_wave_of_flux)(system, &base);
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++)
    system->context.primitives.holdup[cell] +=
        wave_at(wave, 1, tfm_cell_place(&system->grid, cell));
  tfm_call(system, system->model.start, state);
  return TFM_OK;
}
