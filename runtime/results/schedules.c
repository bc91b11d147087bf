/* Compares schedules up to a time by their integral moments. */
#include "runtime/results/checkpoint.h"

#include "runtime/core/model.h"

#include <math.h>

/* With x = t / time from 0 to 1: the integral of |v| dx, and then those of v x^k dx for k = 0 to
 * 3. */
enum { MOMENTS = 5 };

static const double TOLERANCE = 1e-12;

/* Adds a linear piece, by three-point Gauss quadrature, which is exact for these moments. */
static void add_piece(const double ends[2], const double values[2], long double *moments) {
  static const double nodes[] = {0.1127016653792583, 0.5, 0.8872983346207417};
  static const double weights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
  for (int node = 0; node < 3; node++) {
    const double place = ends[0] + nodes[node] * (ends[1] - ends[0]);
    double part =
        weights[node] * (ends[1] - ends[0]) * (values[0] + nodes[node] * (values[1] - values[0]));
    moments[0] += fabs(part);
    for (int power = 1; power < MOMENTS; power++, part *= place)
      moments[power] += part;
  }
}

/* Piece n ends at point n. The first and the last are constant, and have no other end. */
static json_t *moments_of(const tfm_signal *signal, double time) {
  long double moments[MOMENTS] = {0};
  for (size_t piece = 0; piece <= signal->count; piece++) {
    const size_t left = piece > 0 ? piece - 1 : 0, right = piece < signal->count ? piece : left;
    const double from = piece > 0 ? fmax(0, signal->times[left]) : 0;
    const double to = piece < signal->count ? fmin(time, signal->times[right]) : time;
    if (!(from < to)) continue;
    const double slope = left == right ? 0
                                       : (signal->values[right] - signal->values[left]) /
                                             (signal->times[right] - signal->times[left]);
    add_piece((const double[]){from / time, to / time},
              (const double[]){signal->values[left] + slope * (from - signal->times[left]),
                               signal->values[left] + slope * (to - signal->times[left])},
              moments);
  }
  json_t *list = json_array();
  for (int i = 0; i < MOMENTS; i++)
    json_array_append_new(list, json_real((double)moments[i]));
  return list;
}

json_t *tfm_schedules_so_far(const tfm_system *system, double time) {
  json_t *by_name = json_object();
  for (size_t row = 0; row < system->signals.count; row++) {
    const tfm_signal *signal = &system->signals.sources[row].schedule;
    if (signal->count > 0)
      json_object_set_new(by_name, system->model.signals.rows[row].name, moments_of(signal, time));
  }
  return by_name;
}

static bool same_moments(const json_t *before, const json_t *now) {
  const double size = json_number_value(json_array_get(now, 0));
  for (size_t i = 1; i < MOMENTS; i++)
    if (!(fabs(json_number_value(json_array_get(before, i)) -
               json_number_value(json_array_get(now, i))) <= TOLERANCE * size))
      return false;
  return json_array_size(before) == MOMENTS && json_array_size(now) == MOMENTS;
}

/* A constant signal may have been stored as a parameter. The settings then hold its value under the
 * same name. */
static bool was_constant(const json_t *setting, const json_t *now, double time) {
  const double value = json_number_value(setting);
  json_auto_t *list = moments_of(&(tfm_signal){1, (const double[]){0}, &value, 0}, time);
  return json_is_number(setting) && same_moments(list, now);
}

bool tfm_schedules_agree(json_t *before, const json_t *settings, json_t *now, double time) {
  const char *name = NULL;
  json_t *list = NULL;
  json_object_foreach(now, name, list) {
    const json_t *stored = json_object_get(before, name);
    if (!(stored ? same_moments(stored, list)
                 : was_constant(json_object_get(settings, name), list, time)))
      return false;
  }
  json_object_foreach(before, name, list) {
    if (!json_object_get(now, name)) return false;
  }
  return true;
}
