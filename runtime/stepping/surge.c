#include "runtime/stepping/surge.h"

#include "runtime/core/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FUNCTION_SAMPLES = 4096 };

/* The m3/s of the lower fluid that one unit of a signal brings in, or 0. */
static double liquid_in(const tfm_system *system, size_t signal) {
  const char *name = system->model.signals.rows[signal].name, *last = strrchr(name, '.');
  if (strcmp(name, "inflow.lower") == 0) return system->setup->section.area;
  const bool source = tfm_starts_with(name, "sources.");
  return source && strcmp(last, ".lower") == 0 ? 1 / system->setup->lower.density : 0;
}

/* A schedule that jumps has two values at one time, so the segment is named apart from it. */
static double inflow_at(tfm_system *system, double segment, double time) {
  tfm_signals signals = system->signals;
  tfm_signals_begin_segment(&signals, segment);
  tfm_signals_read(&signals, &system->context, time);
  double sum = 0;
  for (size_t i = 0; i < signals.count; i++)
    if (liquid_in(system, i) > 0) sum += liquid_in(system, i) * system->context.signals[i].value;
  return sum;
}

static double largest_inflow(tfm_system *system) {
  const double stop = system->setup->time.stop;
  double largest =
      fmax(0, fmax(inflow_at(system, 0, 0), inflow_at(system, nextafter(stop, 0), stop)));
  for (size_t i = 0; i < system->signals.count; i++) {
    const tfm_signal_source *source = system->signals.sources + i;
    const size_t count = source->function.at ? FUNCTION_SAMPLES : source->schedule.count;
    for (size_t k = 0; liquid_in(system, i) > 0 && k < count; k++) {
      const double time =
          source->function.at ? stop * (double)k / FUNCTION_SAMPLES : source->schedule.times[k];
      if (time > 0 && time < stop)
        largest = fmax(largest, fmax(inflow_at(system, time, time),
                                     inflow_at(system, nextafter(time, 0), time)));
    }
  }
  tfm_signals_read(&system->signals, &system->context, 0);
  return largest;
}

tfm_surge tfm_surge_of(tfm_system *system) {
  const tfm_case *setup = system->setup;
  tfm_surge surge = {.drain_rate = NAN,
                     .negligible = 1e-9 * setup->section.area * system->grid.length};
  for (int side = 0; side < 2; side++) {
    char name[32];
    snprintf(name, sizeof name, "%s_passed_%s",
             system->model.compressible ? "mass_lower" : "liquid", side ? "right" : "left");
    const ptrdiff_t row = tfm_row_named(system->model.unknowns, name);
    if ((side ? setup->right : setup->left).kind != TFM_OUTFLOW || row < 0) continue;
    surge.counters[side] = row;
    surge.outward[side] = (side ? 1 : -1) / (system->model.compressible ? setup->lower.density : 1);
  }
  const double *given = tfm_case_parameter(setup, "output.drain_rate");
  if (surge.outward[0] != 0 || surge.outward[1] != 0)
    surge.drain_rate = given ? *given : largest_inflow(system);
  return surge;
}

void tfm_surge_add(tfm_surge *surge, double time, double passed) {
  const double gained = (passed - surge->passed) - surge->drain_rate * (time - surge->time);
  surge->held = fmax(0, surge->held + gained);
  surge->largest = fmax(surge->largest, surge->held);
  if (time > surge->time) surge->outflow = (passed - surge->passed) / (time - surge->time);
  surge->time = time, surge->passed = passed;
}
