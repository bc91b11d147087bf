#include "runtime/stepping/surge.h"

#include <math.h>

enum { FUNCTION_SAMPLES = 4096 };

/* In m3/s. A schedule that jumps has two values at one time, so the segment is named apart from it.
 */
static double liquid_supply(tfm_system *system, double segment, double time) {
  tfm_signals signals = system->signals;
  tfm_signals_begin_segment(&signals, segment);
  tfm_signals_read(&signals, &system->context, time);
  const tfm_supply supply =
      tfm_supply_between(&system->model, &system->context, -INFINITY, INFINITY);
  return system->setup->section.area * (supply.inlet[1] + supply.fittings[1]);
}

static double largest_liquid_supply(tfm_system *system) {
  const double stop = system->setup->time.stop;
  double largest =
      fmax(0, fmax(liquid_supply(system, 0, 0), liquid_supply(system, nextafter(stop, 0), stop)));
  for (size_t i = 0; i < system->signals.count; i++) {
    if (!(system->model.signals.rows[i].traits & TFM_SUPPLIES)) continue;
    const tfm_signal_source *source = system->signals.sources + i;
    const size_t count = source->function.at ? FUNCTION_SAMPLES : source->schedule.count;
    for (size_t k = 0; k < count; k++) {
      const double time =
          source->function.at ? stop * (double)k / FUNCTION_SAMPLES : source->schedule.times[k];
      if (time > 0 && time < stop)
        largest = fmax(largest, fmax(liquid_supply(system, time, time),
                                     liquid_supply(system, nextafter(time, 0), time)));
    }
  }
  tfm_signals_read(&system->signals, &system->context, 0);
  return largest;
}

/* A fluid that flashes leaves with another share of liquid than its supply has at the reference,
 * and a supply that follows the state is only guessed. A steady start shows what arrives. */
static double arriving_share(tfm_system *system, const tfm_surge *surge, double *state,
                             double *rate) {
  const tfm_model *model = &system->model;
  if (!system->setup->initial.steady) return model->offer ? NAN : 1;
  if (!model->changes_phase && !model->sense) return 1;
  tfm_rates(system, state, rate);
  const double supply = liquid_supply(system, 0, 0), arriving = tfm_surge_passed(surge, rate);
  return supply > 0 && arriving > 0 ? arriving / supply : 1;
}

tfm_surge tfm_surge_of(tfm_system *system, double *state, double *scratch) {
  const tfm_model *model = &system->model;
  tfm_surge surge = {.drain_rate = NAN,
                     .negligible = 1e-9 * system->setup->section.area * system->grid.length};
  if (!tfm_has_end(model, TFM_DRAINS)) return surge;
  const double per_count = tfm_supply_between(model, &system->context, 0, 0).liquid_per_count;
  for (int side = 0; side < 2; side++) {
    surge.counters[side] = model->liquid_counters[side];
    if (model->end_traits[side] & TFM_DRAINS) surge.outward[side] = side ? per_count : -per_count;
  }
  const double *given = tfm_case_parameter(system->setup, "output.drain_rate");
  surge.drain_rate =
      given ? *given
            : arriving_share(system, &surge, state, scratch) * largest_liquid_supply(system);
  return surge;
}

void tfm_surge_add(tfm_surge *surge, double time, double passed) {
  const double gained = (passed - surge->passed) - surge->drain_rate * (time - surge->time);
  surge->held = fmax(0, surge->held + gained);
  surge->largest = fmax(surge->largest, surge->held);
  if (time > surge->time) surge->arrival_rate = (passed - surge->passed) / (time - surge->time);
  surge->time = time, surge->passed = passed;
}
