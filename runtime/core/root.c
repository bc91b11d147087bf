/* Finds a root in a bracket, and scans a range for all its roots. */
#include "runtime/core/root.h"

#include <float.h>
#include <math.h>

/* Chandrupatla's method: inverse quadratic interpolation where it is safe, else bisection. */
double tfm_find_root(tfm_scalar_function *function, void *context, double a, double at_a, double b,
                     double at_b) {
  if (at_a == 0) return a;
  if (at_b == 0) return b;
  const double least_tolerance = DBL_EPSILON * DBL_EPSILON * fabs(b - a) + DBL_MIN;
  double fraction = 0.5;
  for (int iteration = 0; iteration < 256; iteration++) {
    const double x = a + fraction * (b - a), at_x = function(x, context);
    if (at_x == 0) return x;
    /* `a` is the newest point, `b` the other end of the bracket and `c` the end just dropped. */
    double c = a, at_c = at_a;
    if ((at_x > 0) != (at_a > 0)) {
      c = b, at_c = at_b;
      b = a, at_b = at_a;
    }
    a = x, at_a = at_x;

    const double least_fraction = (DBL_EPSILON * fabs(a) + least_tolerance) / fabs(b - a);
    if (!(least_fraction < 0.5)) break;
    const double place = (a - b) / (c - b), height = (at_a - at_b) / (at_c - at_b);
    fraction = 0.5;
    if (height * height < place && (1 - height) * (1 - height) < 1 - place)
      fraction = at_a / (at_b - at_a) * at_c / (at_b - at_c) +
                 (c - a) / (b - a) * at_a / (at_c - at_a) * at_b / (at_c - at_b);
    fraction = fmin(fmax(fraction, least_fraction), 1 - least_fraction);
  }
  return fabs(at_a) < fabs(at_b) ? a : b;
}

enum { ZOOM = 8, DEEPEST_ZOOM = 4, REACH = 3 };

typedef struct scan {
  tfm_batch_function *function;
  void *context;
  tfm_roots roots;
} scan;

typedef struct samples {
  size_t count;
  double x[TFM_SCAN_POINTS], values[TFM_SCAN_POINTS];
} samples;

static double value_at(double x, void *context) {
  const scan *search = context;
  double value = NAN;
  search->function(1, &x, &value, search->context);
  return value;
}

/* Whether the sign changes between samples i and i + 1. */
static bool changes_sign(const samples *taken, size_t i) {
  if (i + 1 >= taken->count) return false;
  const double left = taken->values[i], right = taken->values[i + 1];
  return (left > 0 && right <= 0) || (left <= 0 && right > 0);
}

/* Whether the function turns back at sample i so sharply that it may have touched zero. */
static bool dips(const samples *taken, size_t i) {
  if (i == 0 || i + 1 >= taken->count) return false;
  const double left = fabs(taken->values[i - 1]), right = fabs(taken->values[i + 1]);
  const double middle = fabs(taken->values[i]);
  return middle < left && middle <= right && middle < 2 * (left + right - 2 * middle);
}

/* The larger change over the two intervals beside interval i, relative to its own. */
static double neighbouring_change(const samples *taken, size_t i) {
  const double *values = taken->values;
  const double before = i > 0 ? fabs(values[i] - values[i - 1]) : 0;
  const double after = i + 2 < taken->count ? fabs(values[i + 2] - values[i + 1]) : 0;
  return fmax(before, after) / fabs(values[i + 1] - values[i]);
}

/* Whether interval i needs a closer look. Two close roots change no sign between samples. They show
 * as a dip, or, near a third root, as uneven slopes around that root's sign change. */
static bool may_hold_roots(const samples *taken, size_t i) {
  for (size_t k = i > REACH ? i - REACH : 0; k <= i + REACH; k++)
    if (changes_sign(taken, k) &&
        ((k + 1 >= i && k <= i + 1) || neighbouring_change(taken, k) > 1.3))
      return true;
  return dips(taken, i) || dips(taken, i + 1);
}

/* Refines each sign change. One whose change is 16 times that of its neighbours is a jump, not a
 * root. */
static void record_roots(scan *search, const samples *taken) {
  tfm_roots *roots = &search->roots;
  for (size_t i = 0; i + 1 < taken->count; i++) {
    if (!changes_sign(taken, i)) continue;
    const double x = tfm_find_root(value_at, search, taken->x[i], taken->values[i], taken->x[i + 1],
                                   taken->values[i + 1]);
    const bool repeated = roots->count > 0 && roots->x[roots->count - 1] == x;
    if (neighbouring_change(taken, i) < 1.0 / 16) {
      roots->jumps = true;
      roots->jump = x;
    } else if (!repeated && roots->count < TFM_MOST_ROOTS) {
      roots->x[roots->count++] = x;
    }
  }
}

static bool all_zero(const samples *taken) {
  for (size_t i = 0; i < taken->count; i++)
    if (taken->values[i] != 0) return false;
  return true;
}

/* Samples the range, and scans each run of intervals that may hold roots again, ZOOM times
 * finer. */
static void scan_range(scan *search, double from, double to, size_t intervals, int depth) {
  samples taken = {.count = intervals + 1};
  for (size_t i = 0; i < intervals; i++)
    taken.x[i] = from + (to - from) * (double)i / (double)intervals;
  taken.x[intervals] = to;
  search->function(taken.count, taken.x, taken.values, search->context);
  if (depth == 0) search->roots.everywhere = all_zero(&taken);
  if (depth == DEEPEST_ZOOM) {
    record_roots(search, &taken);
    return;
  }
  for (size_t first = 0; first < intervals; first++) {
    size_t run = 0;
    while (first + run < intervals && (run + 1) * ZOOM < TFM_SCAN_POINTS &&
           may_hold_roots(&taken, first + run))
      run++;
    if (run == 0) continue;
    scan_range(search, taken.x[first], taken.x[first + run], run * ZOOM, depth + 1);
    first += run - 1;
  }
}

tfm_roots tfm_scan_roots(tfm_batch_function *function, void *context, double from, double to) {
  scan search = {.function = function, .context = context};
  scan_range(&search, from, to, TFM_SCAN_POINTS - 1, 0);
  return search.roots;
}
