/* What generated routines are written with, besides the vectors of lanes.h. */
#ifndef TWOFLUID_ROUTINES_H
#define TWOFLUID_ROUTINES_H

#include <twofluid/strips.h>

/* These passes of gcc's take much of its time, and gain a few percent on code that is simplified
 * already. Before version 12, the attribute would drop the command's own flags. */
#if !defined(__clang__) && __GNUC__ >= 12
#define TFM_QUICKLY_COMPILED                                                                       \
  __attribute__((optimize("no-tree-pre,no-tree-vrp,no-gcse,no-rerun-cse-after-loop,no-dse,"        \
                          "no-schedule-insns2,no-tree-vectorize,no-code-hoisting,no-thread-jumps," \
                          "no-tree-dominator-opts,no-tree-dse,no-tree-pta,no-ivopts,no-tree-sink," \
                          "no-tree-bit-ccp,no-tree-reassoc,no-tree-slsr")))
/* The same but for those that a long hot pass gains a percent or more from. */
#define TFM_LONG_PASS                                                                              \
  __attribute__((                                                                                  \
      optimize("no-tree-vrp,no-rerun-cse-after-loop,no-dse,no-schedule-insns2,"                    \
               "no-tree-vectorize,no-code-hoisting,no-thread-jumps,no-tree-dominator-opts,"        \
               "no-tree-dse,no-tree-pta,no-tree-sink,no-tree-bit-ccp,no-tree-reassoc,"             \
               "no-tree-slsr")))
#define TFM_UNOPTIMISED __attribute__((optimize("O0")))
#else
#define TFM_QUICKLY_COMPILED
#define TFM_LONG_PASS
#define TFM_UNOPTIMISED
#endif

#define TFM_UNUSED __attribute__((unused))
#define TFM_ROUTINE(name) void name(tfm_context *in)
#define TFM_RARE_ROUTINE(name) TFM_QUICKLY_COMPILED __attribute__((cold)) TFM_ROUTINE(name)
#define TFM_PASS(name)                                                                             \
  __attribute__((noinline)) void name(const tfm_context *in, const double *given TFM_UNUSED,       \
                                      double *totals TFM_UNUSED, ptrdiff_t begin, ptrdiff_t end)
#define TFM_READING(name)                                                                          \
  tfm_reading name(const tfm_context *in TFM_UNUSED, double given_time TFM_UNUSED)
#define TFM_BOUNDS(name)                                                                           \
  tfm_bounds name(const tfm_context *in TFM_UNUSED, tfm_interval times TFM_UNUSED)
#define TFM_CELLS const ptrdiff_t cells TFM_UNUSED = in->cells
#define TFM_FIELD(vector, number) ((vector) + in->first_field + (number)*in->stride)

/* Derived coefficients are filled this far beyond each end. */
enum { TFM_REACH = 14 };

/* In a pass that iterates, takes the vector at i again while the mask has any lane. */
#define TFM_AGAIN_WHILE(mask)                                                                      \
  iteration = tfm_bits_of((mask) & (tfm_index(i) < (double)end)) ? iteration + 1 : 0;              \
  if (iteration > 0) i -= TFM_WIDTH

/* Keeps the lane of the point `index`, if the vector at i has it. */
#define TFM_TAP(total, index, value)                                                               \
  if (__builtin_expect((size_t)((index)-i) < TFM_WIDTH, 0)) (total) = TFM_LANES(value)[(index)-i]

/* A product that the compiler may not fuse with a sum, since a tape would not. */
#if defined(__FMA__) || defined(__FMA4__) || defined(__AVX512F__)
#define TFM_OPAQUE(value) __asm__("" : "+v"(value))
#elif defined(__aarch64__)
#define TFM_OPAQUE(value) __asm__("" : "+w"(value))
#elif defined(__x86_64__)
#define TFM_OPAQUE(value)
#else
#define TFM_OPAQUE(value) __asm__("" : "+m"(value))
#endif
#define TFM_ROUNDED(product)                                                                       \
  ({                                                                                               \
    __auto_type rounded = (product);                                                               \
    TFM_OPAQUE(rounded);                                                                           \
    rounded;                                                                                       \
  })

/* As in Lua, these give `a` where either is NaN. */
TFM_INLINE double tfm_lesser(double a, double b) {
  return b < a ? b : a;
}

TFM_INLINE double tfm_greater(double a, double b) {
  return b > a ? b : a;
}

TFM_INLINE void tfm_run_pass(tfm_context *in, const tfm_job *job, double *totals) {
  if (job->count <= TFM_CHUNK)
    job->pass(in, job->given, totals, 0, job->count);
  else
    in->run_pass(in, &(tfm_job){job->pass, job->given, job->count, job->sums, job->peaks}, totals);
}

/* Brings a copy up to date, and gives 1 if that changed it. */
TFM_INLINE int tfm_renew(double *copy, const double *values, ptrdiff_t count) {
  const size_t size = (size_t)count * sizeof *values;
  if (__builtin_memcmp(copy, values, size) == 0) return 0;
  __builtin_memcpy(copy, values, size);
  return 1;
}

/* Ghost values are filled outwards, so one may copy a nearer one on a grid shorter than the halo.
 */
TFM_INLINE void tfm_wrap(double *values, ptrdiff_t cells, ptrdiff_t ghosts) {
#pragma GCC unroll 4
  for (ptrdiff_t depth = 0; depth <= ghosts; depth++) {
    values[cells + depth] = values[depth];
    values[-1 - depth] = values[cells - 1 - depth];
  }
}

TFM_INLINE void tfm_mirror_cells(double *values, ptrdiff_t cells, ptrdiff_t ghosts) {
#pragma GCC unroll 4
  for (ptrdiff_t depth = 1; depth <= ghosts; depth++) {
    values[-depth] = values[depth - 1];
    values[cells - 1 + depth] = values[cells - depth];
  }
}

TFM_INLINE void tfm_mirror_faces(double *values, ptrdiff_t cells, ptrdiff_t ghosts, double left,
                                 double right) {
#pragma GCC unroll 4
  for (ptrdiff_t depth = 1; depth <= ghosts; depth++) {
    values[-depth] = left * values[depth];
    values[cells + depth] = right * values[cells - depth];
  }
}

TFM_INLINE void tfm_fill_beyond(double *first, ptrdiff_t outward, ptrdiff_t ghosts, double value) {
  for (ptrdiff_t depth = 0; depth < ghosts; depth++)
    first[outward * depth] = value;
}

TFM_INLINE void tfm_running_sum(double *values, ptrdiff_t cells) {
  double sum = values[0] = 0;
  for (ptrdiff_t cell = 1; cell < cells; cell++)
    values[cell] = sum += values[cell];
}

/* Adds to each value its share of the one before it, beginning at the left end for a direction
 * of 1.
 */
TFM_INLINE void tfm_carry_along(double *values, const double *shares, ptrdiff_t cells,
                                ptrdiff_t direction) {
  for (ptrdiff_t count = 1, cell = direction > 0 ? 1 : cells - 2; count < cells;
       count++, cell += direction)
    values[cell] += shares[cell] * values[cell - direction];
}

TFM_INLINE double tfm_instance_sum(const double *values, int count) {
  double sum = 0;
  for (int instance = 0; instance < count; instance++)
    sum += values[instance];
  return sum;
}

TFM_INLINE double tfm_instance_largest(const double *values, int count) {
  double largest = values[0];
  for (int instance = 1; instance < count; instance++)
    largest = tfm_greater(largest, values[instance]);
  return largest;
}

/* The array is zero but at these points, which never move, so only they need clearing. */
TFM_CALLED void tfm_scatter(double *array, ptrdiff_t cells TFM_UNUSED, const double *points,
                            const double *values, int count) {
  for (int instance = 0; instance < count; instance++)
    array[(ptrdiff_t)points[instance]] = 0;
  for (int instance = 0; instance < count; instance++)
    array[(ptrdiff_t)points[instance]] += values[instance];
}

/* It adds in the order of tfm_instance_sum, so beyond the last point the two agree to the bit. */
TFM_CALLED void tfm_scatter_onwards(double *array, ptrdiff_t cells, const double *points,
                                    const double *values, int count) {
  for (ptrdiff_t i = 0; i < cells + TFM_REACH; i += TFM_WIDTH) {
    tfm_lanes sum = {0};
    for (int instance = 0; instance < count; instance++)
      sum += tfm_where(tfm_index(i) > points[instance], values[instance], 0.0);
    tfm_store(array + i, sum);
  }
}

TFM_INLINE double tfm_equilibrium(tfm_context *in, bool wanted, double upper, double lower) {
  return wanted ? in->equilibrium(in, upper, lower) : 0;
}

/* Each lane's largest value so far, and where it first had it. */
typedef struct tfm_peak {
  tfm_lanes value, index;
} tfm_peak;

TFM_INLINE tfm_peak tfm_no_peak(void) {
  return (tfm_peak){TFM_LANES(-HUGE_VAL), TFM_LANES(0.0)};
}

TFM_INLINE void tfm_peak_add(tfm_peak *peak, tfm_lanes value, ptrdiff_t first) {
  peak->index = tfm_where(peak->value < value, tfm_index(first), peak->index);
  peak->value = tfm_max(peak->value, value);
}

TFM_CALLED void tfm_peak_store(tfm_peak peak, double *totals) {
  totals[0] = tfm_largest(peak.value);
  totals[1] = -tfm_largest(tfm_where(peak.value == totals[0], -peak.index, -HUGE_VAL));
}

#endif
