#include "runtime/stepping/surge.h"

#include "runtime/core/network/network.h"

#include <math.h>

enum { FUNCTION_SAMPLES = 4096 };

/* In m3/s. A schedule that jumps has two values at one time, so the segment is named apart from it.
 */
static double liquid_supply(tfm_system *system, double segment, double time) {
  tfm_signals signals = system->signals;
  tfm_signals_begin_segment(&signals, segment);
  tfm_signals_read(&signals, &system->context, time);
  double sum = 0;
  TFM_FOR_DUCTS(own, system) {
    tfm_context *in = system->network ? tfm_enter(system, own) : &own->context;
    const tfm_supply supply = tfm_supply_between(&own->model, in, -INFINITY, INFINITY);
    sum += own->setup->section.area * (supply.inlet[1] + supply.fittings[1] + supply.junctions[1]);
  }
  return sum;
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
static double arriving_share(tfm_system *system, double *state, double *rate) {
  const tfm_model *model = &system->model;
  TFM_FOR_DUCTS(own, system)
    if (!system->setup->initial.steady && own->model.offer) return NAN;
  if (!system->setup->initial.steady || (!model->changes_phase && !model->sense)) return 1;
  tfm_rates(system, state, rate);
  const double supply = liquid_supply(system, 0, 0), arriving = tfm_liquid_delivered(system, rate);
  return supply > 0 && arriving > 0 ? arriving / supply : 1;
}

tfm_surge tfm_surge_of(tfm_system *system, double *state, double *scratch) {
  tfm_surge surge = {.drain_rate = NAN, .system = system};
  bool drains = false;
  TFM_FOR_DUCTS(own, system) {
    surge.negligible += 1e-9 * own->setup->section.area * own->grid.length;
    drains |= own->model.end_traits[0] == TFM_DRAINS || own->model.end_traits[1] == TFM_DRAINS;
  }
  if (!drains) return surge;
  const double *given = tfm_case_parameter(system->setup, "output.drain_rate");
  surge.drain_rate =
      given ? *given : arriving_share(system, state, scratch) * largest_liquid_supply(system);
  return surge;
}

/* Where the excess flow changes its sign from one step to the next, it is taken as linear. */
static void add_turn(tfm_surge *surge, double step, double excess) {
  const double before = surge->arrival_rate - surge->drain_rate;
  if (!(surge->last_step > 0 && before * excess < 0)) return;
  const double slope = 2 * (excess - before) / (surge->last_step + step),
               between = before + slope * surge->last_step / 2,
               missed = between * between / fabs(2 * slope);
  if (before > 0)
    surge->largest = fmax(surge->largest, surge->held + missed);
  else if (surge->held == 0)
    surge->held = missed;
}

void tfm_surge_add(tfm_surge *surge, double time, double passed) {
  const double step = time - surge->time,
               gained = (passed - surge->passed) - surge->drain_rate * step;
  if (surge->between_steps && step > 0) add_turn(surge, step, gained / step);
  surge->last_step = step;
  surge->held = fmax(0, surge->held + gained);
  surge->largest = fmax(surge->largest, surge->held);
  if (step > 0) surge->arrival_rate = (passed - surge->passed) / step;
  surge->time = time, surge->passed = passed;
}
