#include "runtime/core/soundness.h"

#include <math.h>

/* The schemes that let a layer vanish keep to 0 and 1 within this. */
static const double FRACTION_ROUND_OFF = 1e-12;

TFM_WIDEST static bool is_sound(const tfm_system *system, const double *state) {
  const tfm_layout *layout = &system->layout;
  const double least = system->model.dissipative ? -FRACTION_ROUND_OFF : 0;
  double faults = 0, size = 0;
  for (size_t scalar = 0; scalar < layout->scalars; scalar++)
    size += fabs(state[scalar]);
  for (size_t field = 0; field < layout->fields; field++) {
    const tfm_span span = layout->parts[1 + field];
    const unsigned traits = tfm_unknown_field(system, field)->traits;
    const double fault = traits & (TFM_FRACTION | TFM_MASS) ? 1 : 0,
                 full = traits & TFM_MASS ? 0 : 1;
#pragma omp simd reduction(+ : faults, size)
    for (size_t i = span.begin; i < span.end; i++) {
      faults += state[i] * (1 - full * state[i]) > least ? 0.0 : fault;
      size += fabs(state[i]);
    }
  }
  return faults == 0 && size < 1e100;
}

bool tfm_is_sound(const tfm_system *system, const double *state) {
  TFM_FOR_SUBSYSTEMS(own, system)
    if (!is_sound(own, state + own->begin)) return false;
  return true;
}

static tfm_layer thinner_layer(tfm_system *system, const double *state, tfm_layer thinnest) {
  for (size_t field = 0; field < system->layout.fields; field++) {
    const double *values = state + system->layout.parts[1 + field].begin;
    const tfm_quantity *row = tfm_unknown_field(system, field);
    if (!(row->traits & (TFM_FRACTION | TFM_MASS))) continue;
    for (ptrdiff_t cell = 0; cell < system->grid.cells && !isnan(thinnest.amount); cell++) {
      const bool rest = row->traits & TFM_FRACTION && values[cell] > 0.5;
      const double amount = rest ? 1 - values[cell] : values[cell];
      if (amount >= thinnest.amount) continue;
      thinnest = (tfm_layer){{.in = system, .point = cell},
                             amount,
                             row->traits & TFM_MASS ? row->description
                             : rest                 ? "the upper layer"
                                                    : "the lower layer"};
    }
  }
  return thinnest;
}

tfm_layer tfm_thinnest_layer(const tfm_system *system, const double *state) {
  tfm_layer thinnest = {.spot.in = system->subsystems, .amount = INFINITY};
  TFM_FOR_SUBSYSTEMS(own, system)
    thinnest = thinner_layer(own, state + own->begin, thinnest);
  return thinnest;
}
