/* Reading the case's arrays from vectors. Indices are whole numbers held in doubles. */
#ifndef TWOFLUID_LANES_TABLE_H
#define TWOFLUID_LANES_TABLE_H

#include <twofluid/lanes.h>
#include <twofluid/law.h>

#define TFM_VALUES_OF(array) (in->arrays[(int)(array)].values)

/* The value at index + offset. The offset is the same in all lanes. */
#define TFM_ENTRY_ONE(array, index, offset) TFM_VALUES_OF(array)[(ptrdiff_t)((index) + (offset))]
#define TFM_ENTRY(array, index, offset)                                                            \
  tfm_gather(TFM_VALUES_OF(array) + (ptrdiff_t)(offset), index)

/* The number of the interval of a rising array in which x lies, or else of the nearest. */
#define TFM_INTERVAL_ONE(array, x) (double)tfm_interval_of(in->arrays[(int)(array)], x)
#define TFM_INTERVAL(array, x) tfm_intervals_of(in->arrays[(int)(array)], x)

/* Steps back from `index`, `stride` at a time, to the last entry that is at most `value`, or to the
 * first of its row. A row is `across` long, and an entry counts as lying `part` of the way to the
 * one in the next row. */
#define TFM_STEP_BACK_ONE(array, index, stride, across, part, value)                               \
  tfm_step_back(TFM_VALUES_OF(array), index, (ptrdiff_t)(stride), (ptrdiff_t)(across), part, value)
#define TFM_STEP_BACK(array, index, stride, across, part, value)                                   \
  tfm_lanes_step_back(TFM_VALUES_OF(array), TFM_LANES(index), (ptrdiff_t)(stride),                 \
                      (ptrdiff_t)(across), TFM_LANES(part), TFM_LANES(value))

#if TFM_WIDTH == 8
TFM_INLINE tfm_lanes tfm_gather(const double *values, tfm_lanes index) {
  return _mm512_i32gather_pd(_mm512_cvttpd_epi32(index), values, sizeof *values);
}
#else
TFM_INLINE tfm_lanes tfm_gather(const double *values, tfm_lanes index) {
#if TFM_WIDTH == 4
  return (tfm_lanes){values[(int)index[0]], values[(int)index[1]], values[(int)index[2]],
                     values[(int)index[3]]};
#else
  return (tfm_lanes){values[(int)index[0]], values[(int)index[1]]};
#endif
}
#endif

TFM_CALLED size_t tfm_interval_of(tfm_array axis, double x) {
  size_t first = 0;
  for (size_t count = axis.count - 1; count > 1; count -= count / 2)
    first += axis.values[first + count / 2] <= x ? count / 2 : 0;
  return first;
}

/* Neighbouring cells lie in nearby intervals, so this counts on from that of the least value. */
TFM_CALLED tfm_lanes tfm_intervals_of(tfm_array axis, tfm_lanes x) {
  const size_t first = tfm_interval_of(axis, -tfm_largest(tfm_max(-HUGE_VAL, -x)));
  tfm_lanes interval = TFM_LANES((double)first);
  for (size_t next = first + 1; next + 1 < axis.count; next++) {
    const tfm_mask beyond = axis.values[next] <= x;
    if (!tfm_bits_of(beyond)) break;
    interval += tfm_where(beyond, 1.0, 0.0);
  }
  return interval;
}

TFM_INLINE double tfm_step_back(const double *values, double index, ptrdiff_t stride,
                                ptrdiff_t across, double part, double value) {
  const double *entry = values + (ptrdiff_t)index;
  const double *first = entry - (ptrdiff_t)index % across;
  while (entry > first && value < entry[0] + part * (entry[across] - entry[0]))
    entry -= stride;
  return (double)(entry - values);
}

TFM_CALLED tfm_lanes tfm_lanes_step_back(const double *values, tfm_lanes index, ptrdiff_t stride,
                                         ptrdiff_t across, tfm_lanes part, tfm_lanes value) {
  for (int lane = 0; lane < TFM_WIDTH; lane++)
    index[lane] = tfm_step_back(values, index[lane], stride, across, part[lane], value[lane]);
  return index;
}

#endif
