#ifndef TFM_STEADY_SEARCH_H
#define TFM_STEADY_SEARCH_H

#include "runtime/core/system.h"

/* Makes a state steady. The context must be `holding`, and have its step. `pace` is a step that
 * explicit methods bear. Unless `thorough`, the state must be nearly steady already.
 *
 * `restless` becomes -1, or else the cell that is furthest from steady. The state is then the
 * steadiest that a thorough search has met, or as it was. */
tfm_status tfm_make_steady(tfm_system *system, double *state, double pace, bool thorough,
                           ptrdiff_t *restless, tfm_error *error);

#endif
