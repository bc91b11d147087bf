/* Evaluates schedules and functions of time, and limits the step so that it resolves them. */
#include "runtime/core/signals.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/core/model.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Errors allowed in a step, as fractions of the function's size. QUADRATURE_ERROR is for the
 * trapezoid rule on its rate, and SHAPE_ERROR for the cubic Hermite interpolant of its values. */
static const double QUADRATURE_ERROR = 3e-5, SHAPE_ERROR = 1e-6;
/* A second test, so that a pulse is resolved even on top of a large value. The trapezoid rule may
 * miss DETAIL_ERROR of the function's change nearby, and the cubic DETAIL_SHAPE of that. */
static const double DETAIL_ERROR = 2e-3, DETAIL_SHAPE = 0.1, MOST_DETAIL_LENIENCY = 5;
/* Fractions of a pulse's height. Below TAIL only the second test is strict, and below NEGLIGIBLE
 * the pulse is ignored. */
static const double TAIL = 1e-3, NEGLIGIBLE = 1e-12;
enum { MOST_BOUNDS = 200, MOST_HALVINGS = 60 };

tfm_status tfm_signals_create(const tfm_case *setup, const tfm_model *model, tfm_signals *signals,
                              tfm_error *error) {
  *signals = (tfm_signals){.count = model->signals.count,
                           .branch_end = INFINITY,
                           .sources = calloc(model->signals.count + 1, sizeof(tfm_signal_source))};
  if (!signals->sources) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < signals->count; i++) {
    const tfm_quantity *row = model->signals.rows + i;
    const tfm_signal *given = tfm_case_signal(setup, row->name);
    tfm_signal_source *source = signals->sources + i;
    if (!given && !model->functions[i].at && !(row->traits & TFM_OPTIONAL))
      return TFM_REFUSE(error, row->name, "the case lacks the signal %s, which its kernels read",
                        row->name);
    source->schedule = given ? *given : (tfm_signal){.function_scale = 1};
    if (source->schedule.count == 0 && source->schedule.function_scale != 0)
      source->function = model->functions[i];
    source->constant = row->traits & TFM_OPTIONAL ? NAN : 0;
  }
  return TFM_OK;
}

void tfm_signals_begin_segment(tfm_signals *signals, double time) {
  signals->segment_time = time;
  signals->passing = false;
  signals->branch_end = INFINITY;
}

/* The function's value and rate. The rate's formula can overflow or be 0/0 where the function is
 * smooth. Finite differences then replace it, unless they grow as their span shrinks, as those of
 * sqrt(t) do at 0. */
static tfm_reading read_function(const tfm_signal_function *function, const tfm_context *in,
                                 double time) {
  tfm_reading at = function->at(in, time);
  if (isfinite(at.rate) || !isfinite(at.value)) return at;
  const double span = 0x1p-20 * fmax(1, fabs(time));
  const double coarse = (function->at(in, time + span).value - at.value) / span;
  const double fine = (function->at(in, time + span / 16).value - at.value) / (span / 16);
  if (fabs(fine) <= 1.05 * fabs(coarse) + 64 * DBL_EPSILON * fabs(at.value) / span)
    at.rate = (16 * fine - coarse) / 15;
  return at;
}

static const tfm_context *context_of(const tfm_signal_source *source, const tfm_context *in) {
  return source->context ? source->context : in;
}

static tfm_reading read_schedule(const tfm_signal *signal, double segment_time, double time) {
  const size_t next =
      signal->count == 1 ? 0 : tfm_count_up_to(signal->times, signal->count, segment_time);
  if (next == 0) return (tfm_reading){signal->values[0], 0, 0};
  const double rate = next == signal->count ? 0
                                            : (signal->values[next] - signal->values[next - 1]) /
                                                  (signal->times[next] - signal->times[next - 1]);
  return (tfm_reading){signal->values[next - 1] + rate * (time - signal->times[next - 1]), rate, 0};
}

void tfm_signals_read(const tfm_signals *signals, tfm_context *in, double time) {
  for (size_t i = 0; i < signals->count; i++) {
    const tfm_signal_source *source = signals->sources + i;
    tfm_reading at = {source->constant, 0, 0};
    if (source->schedule.count > 0) {
      at = read_schedule(&source->schedule, signals->passing ? time : signals->segment_time, time);
    } else if (source->function.at) {
      at = read_function(
          &source->function, context_of(source, in),
          signals->passing ? time : fmin(fmax(time, signals->segment_time), signals->branch_end));
      at.value *= source->schedule.function_scale;
      at.rate *= source->schedule.function_scale;
    }
    if (in->holding || signals->held) at.rate = source->held_rate;
    in->signals[i] = at;
  }
}

ptrdiff_t tfm_faulty_signal(const tfm_signals *signals, const tfm_context *in, double time) {
  for (size_t i = 0; i < signals->count; i++) {
    if (!signals->sources[i].function.at) continue;
    const tfm_reading at =
        read_function(&signals->sources[i].function, context_of(signals->sources + i, in), time);
    if (!isfinite(at.value + at.rate)) return (ptrdiff_t)i;
  }
  return -1;
}

/* Samples can miss a short pulse, but interval bounds cannot. The searches below bisect a time
 * interval until its bounds show that nothing lies between the samples. */
typedef struct search {
  const tfm_signal_function *function;
  const tfm_context *in;
  int bounds_left;
  bool assume_resolved; /* the answer once `bounds_left` is used up */
  double branch;
  double start, length, tolerance; /* of the step that is tried */
  tfm_reading first, last;
} search;

static double width(tfm_interval range) {
  return range.most - range.least;
}

/* Narrows `times` down to the first switch within it, if there is one. */
static bool find_switch(search *work, tfm_interval *times, int halvings) {
  const bool same = work->function->at(work->in, times->most).branch == work->branch;
  if (same && (!work->function->over || work->bounds_left-- <= 0 ||
               width(work->function->over(work->in, *times).branch) == 0))
    return false;
  const double middle = times->least + width(*times) / 2, end = times->most;
  if (halvings == MOST_HALVINGS || middle <= times->least || middle >= end) return !same;
  times->most = middle;
  if (find_switch(work, times, halvings + 1)) return true;
  *times = (tfm_interval){middle, end};
  return find_switch(work, times, halvings + 1);
}

/* Whether a value lies on the cubic Hermite interpolant between the step's ends. */
static bool lies_on_cubic(const search *work, double time, double value) {
  const double x = (time - work->start) / work->length,
               change = work->last.value - work->first.value;
  const double bend = (1 - x) * (work->length * work->first.rate - change) -
                      x * (work->length * work->last.rate - change);
  return !(fabs(work->first.value + x * change + x * (1 - x) * bend - value) > work->tolerance);
}

static bool has_no_hidden_feature(search *work, tfm_interval times, double first_rate,
                                  double last_rate) {
  if (!work->function->over) return true;
  if (work->bounds_left-- <= 0) return work->assume_resolved;
  const tfm_bounds bounds = work->function->over(work->in, times);
  if (width(bounds.value) <= work->tolerance ||
      width(bounds.rate) * width(times) <= 4 * work->tolerance ||
      width(bounds.rate) <= 8 * fabs(last_rate - first_rate))
    return true;
  const double middle = times.least + width(times) / 2;
  const tfm_reading at = read_function(work->function, work->in, middle);
  return lies_on_cubic(work, middle, at.value) &&
         has_no_hidden_feature(work, (tfm_interval){times.least, middle}, first_rate, at.rate) &&
         has_no_hidden_feature(work, (tfm_interval){middle, times.most}, at.rate, last_rate);
}

static bool matches_cubic(search *work, double between, double tolerance, bool assume_resolved) {
  work->tolerance = tolerance;
  work->assume_resolved = assume_resolved;
  work->bounds_left = MOST_BOUNDS;
  return lies_on_cubic(work, work->start + work->length / 2, between) &&
         has_no_hidden_feature(work, (tfm_interval){work->start, work->start + work->length},
                               work->first.rate, work->last.rate);
}

/* How far the function moves within 16 steps either way. A change counts only if two successive
 * samples show it, so a brief spike does not. */
static double lasting_change(const search *work) {
  double change = 0;
  for (int side = -1; side <= 1; side += 2) {
    double before = 0;
    for (int steps = 1; steps <= 16; steps *= 2) {
      const double time = fmax(0, work->start + side * steps * work->length);
      const double now = fabs(work->function->at(work->in, time).value - work->first.value);
      if (!isfinite(now)) break;
      change = fmax(change, fmin(before, now));
      before = now;
    }
  }
  return change;
}

/* The size of change that a step need not resolve: round-off, and the far tail of a pulse. */
static double negligible_near(const search *work, double step) {
  if (!work->function->over) return NEGLIGIBLE;
  const tfm_interval times = {fmax(0, work->start - 64 * step), work->start + 64 * step};
  const tfm_interval values = work->function->over(work->in, times).value;
  const double round_off =
      work->function->over(work->in, (tfm_interval){work->start, work->start}).round_off.most;
  return NEGLIGIBLE * fmin(1, fmax(fabs(values.least), fabs(values.most))) +
         (isfinite(round_off) ? 64 * DBL_EPSILON * round_off : 0) + DBL_MIN / DBL_EPSILON;
}

/* Whether a step of `work->length` resolves the function. One that is not finite passes, since the
 * step will then break down and report it. */
static bool is_resolved(search *work, double negligible, double leniency) {
  const double end = work->start + work->length, middle = work->start + work->length / 2;
  const tfm_reading first = work->first,
                    last = work->last = read_function(work->function, work->in, end);
  if (!isfinite(first.value + first.rate + last.value + last.rate)) return true;
  const double between = work->function->at(work->in, middle).value;
  const double local = fmax(fabs(between), fmax(fabs(first.value), fabs(last.value)));
  const double size = fmax(local, negligible * (TAIL / NEGLIGIBLE));
  const double miss = fabs(last.value - first.value - work->length * (first.rate + last.rate) / 2);
  const double least = fmax(negligible, NEGLIGIBLE * local);
  const double shape = fmax(least, leniency * SHAPE_ERROR * size);
  if (miss > fmax(least, leniency * QUADRATURE_ERROR * size)) return false;
  const double share = DETAIL_ERROR * fmin(leniency, MOST_DETAIL_LENIENCY);
  double detail = fmax(least, share * fabs(last.value - first.value));
  if (miss > DETAIL_SHAPE * detail) detail = fmax(detail, share * lasting_change(work));
  const double fine_shape = fmax(least, DETAIL_SHAPE * detail);
  return miss <= detail && matches_cubic(work, between, shape, false) &&
         (fine_shape >= shape || matches_cubic(work, between, fine_shape, true));
}

static double longest_step(search *work, double step, double leniency) {
  const double longest = work->length;
  work->first = read_function(work->function, work->in, work->start);
  if (!(longest > 0) || is_resolved(work, 0, leniency)) return INFINITY;
  const double negligible = negligible_near(work, step);
  const double shortest = fmax(1e-9 * step, 1024 * DBL_EPSILON * work->start);
  while (work->length > shortest && !is_resolved(work, negligible, leniency))
    work->length *= 0.7;
  return work->length < longest ? work->length : INFINITY;
}

tfm_corner tfm_next_corner(tfm_signals *signals, const tfm_context *in, double step,
                           double leniency) {
  const double now = signals->segment_time;
  tfm_corner corner = {.time = INFINITY};
  signals->branch_end = INFINITY;
  for (size_t i = 0; i < signals->count; i++) {
    const tfm_signal_source *source = signals->sources + i;
    const tfm_signal *schedule = &source->schedule;
    const size_t next =
        schedule->count < 2 ? 1 : tfm_count_up_to(schedule->times, schedule->count, now);
    if (next < schedule->count && schedule->times[next] < corner.time)
      corner = (tfm_corner){schedule->times[next], i, false};
    if (!source->function.at) continue;
    search work = {.function = &source->function,
                   .in = context_of(source, in),
                   .bounds_left = MOST_BOUNDS,
                   .branch = source->function.at(context_of(source, in), now).branch,
                   .start = now,
                   .length = step};
    tfm_interval times = {now, now + 2 * step};
    if (!isnan(work.branch) && find_switch(&work, &times, 0)) {
      signals->branch_end = fmin(signals->branch_end, times.least);
      work.length = fmin(step, times.least - now);
      if (times.most < corner.time) corner = (tfm_corner){times.most, i, false};
    }
    const double end = leniency > 0 ? now + longest_step(&work, step, leniency) : INFINITY;
    if (end < corner.time) corner = (tfm_corner){end, i, true};
  }
  return corner;
}
