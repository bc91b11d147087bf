/* Small waves on a uniform flow of compressible fluids: two of the interface and two of sound. */
#ifndef TFM_SOUND_H
#define TFM_SOUND_H

#include "runtime/uniform/uniform.h"

typedef struct tfm_wave_equations {
  double rates[TFM_WAVE_VARIABLES][TFM_WAVE_VARIABLES][TFM_WAVE_ORDERS];
} tfm_wave_equations;

/* The duct's model must be compressible. */
tfm_wave_equations tfm_wave_equations_of(const tfm_duct *duct, tfm_flow flow);

/* The slow and the fast wave of the interface, for a hold-up amplitude of one, and then sound
 * towards falling and rising s, for a pressure amplitude of one. Not numbers if that fails. */
void tfm_compressible_modes(const tfm_wave_equations *equations, double wavenumber,
                            tfm_mode modes[4]);

/* The characteristic speeds, in the same order. */
void tfm_compressible_speeds(const tfm_wave_equations *equations, double complex speeds[4]);

#endif
