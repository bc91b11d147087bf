/* Small waves on a uniform flow that carries sound: two of the interface and two of sound. */
#pragma once

#include "runtime/uniform/uniform.h"

typedef struct tfm_wave_equations {
  double rates[TFM_WAVE_VARIABLES][TFM_WAVE_VARIABLES][TFM_WAVE_ORDERS];
} tfm_wave_equations;

/* The duct's model must have `linear_waves`. */
tfm_wave_equations tfm_wave_equations_of(const tfm_duct *duct, tfm_flow flow);

/* The slow and the fast wave of the interface, for a hold-up amplitude of one, and then sound
 * towards falling and rising s, for a pressure amplitude of one. Not numbers if that fails. */
void tfm_modes_with_sound(const tfm_wave_equations *equations, double wavenumber,
                          tfm_mode modes[4]);

/* The characteristic speeds, in the same order. */
void tfm_speeds_with_sound(const tfm_wave_equations *equations, double complex speeds[4]);
