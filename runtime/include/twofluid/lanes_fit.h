/* A fitted cross-section on vectors. Neighbouring points nearly always lie in one piece, so the
 * usual cost is one polynomial with no table look-up. */
#ifndef TWOFLUID_LANES_FIT_H
#define TWOFLUID_LANES_FIT_H

#include <twofluid/lanes.h>
#include <twofluid/section.h>

/* Derivative `order` of a member of tfm_fit_piece. `hint` points at the piece to try first. */
#define TFM_FIT(section, hint, member, order, holdup)                                              \
  tfm_fit(section, hint, TFM_FIT_QUERY(member, order), holdup)
#define TFM_FIT_CALLED(section, hint, member, order, holdup)                                       \
  tfm_fit_called(section, hint, TFM_FIT_QUERY(member, order), holdup)
#define TFM_FIT_ONE(section, member, order, holdup)                                                \
  TFM_FIT_CALLED(section, &(const tfm_fit_piece *){tfm_fit_find(section, holdup)}, member, order,  \
                 TFM_LANES(holdup))                                                                \
  [0]
#define TFM_FIT_AMONG(sections, shape, member, order, holdup)                                      \
  tfm_fit_among(sections, TFM_LANES(shape), TFM_FIT_QUERY(member, order), TFM_LANES(holdup))
#define TFM_FIT_QUERY(member, order)                                                               \
  (tfm_fit_query) {                                                                                \
    offsetof(tfm_fit_piece, member), sizeof(((tfm_fit_piece *)0)->member) / sizeof(double), order  \
  }

typedef struct tfm_fit_query {
  size_t offset;
  int terms, order;
} tfm_fit_query;

/* Four interleaved Horner schemes, which keep the chain of dependent operations short. */
TFM_INLINE tfm_lanes tfm_fit_polynomial(const tfm_fit_piece *piece, tfm_fit_query query,
                                        tfm_lanes holdup) {
  const double *coefficients = (const double *)((const char *)piece + query.offset) + query.order;
  const int count = query.terms - query.order;
  const tfm_lanes x = (holdup - piece->centre) * piece->scale;
  const tfm_lanes square = x * x, fourth = square * square;
  tfm_lanes sums[4] = {{0}};
  /* clang unrolls before it inlines, so the loop's length must not wait for `count`. */
#pragma GCC unroll 20
  for (int power = TFM_FIT_TERMS; power >= 0; power--) {
    if (power >= count) continue;
    double coefficient = coefficients[power];
    for (int taken = 1; taken <= query.order; taken++)
      coefficient *= power + taken;
    sums[power % 4] =
        power + 4 >= count ? TFM_LANES(coefficient) : sums[power % 4] * fourth + coefficient;
  }
  tfm_lanes value = (sums[0] + sums[1] * x) + (sums[2] + sums[3] * x) * square;
  for (int taken = 0; taken < query.order; taken++)
    value *= piece->scale;
  return value;
}

TFM_INLINE const tfm_fit_piece *tfm_fit_find(const tfm_section *section, double holdup) {
  const tfm_fit_piece *piece = section->pieces;
  for (size_t count = section->piece_count; count > 1; count -= count / 2)
    piece += piece[count / 2].from <= holdup ? count / 2 : 0;
  return piece;
}

/* A lane's result does not depend on its neighbours or on the hint. */
TFM_INLINE tfm_lanes tfm_fit(const tfm_section *section, const tfm_fit_piece **hint,
                             tfm_fit_query query, tfm_lanes holdup) {
  const tfm_fit_piece *piece = *hint;
  tfm_lanes result = {0};
  unsigned pending = TFM_ALL_LANES;
  for (;;) {
    const tfm_lanes from = TFM_LANES(piece->from), to = TFM_LANES(piece->to);
    const unsigned inside = tfm_bits_at_most(from, holdup) & ~tfm_bits_at_most(to, holdup);
    if (inside != 0) {
      const tfm_lanes value = tfm_fit_polynomial(piece, query, holdup);
      if (__builtin_expect(inside == TFM_ALL_LANES, 1)) return value;
      result = tfm_where((from <= holdup) & (holdup < to), value, result);
      pending &= ~inside;
      if (pending == 0) return result;
    }
    /* Round-off can put a hold-up just outside the table, and padding holds anything. */
    holdup = tfm_min(1.0 - 0x1p-53, tfm_max(0.0, holdup));
    double lanes[TFM_WIDTH];
    tfm_store(lanes, holdup);
    *hint = piece = tfm_fit_find(section, lanes[__builtin_ctz(pending)]);
  }
}

TFM_CALLED tfm_lanes tfm_fit_called(const tfm_section *section, const tfm_fit_piece **hint,
                                    tfm_fit_query query, tfm_lanes holdup) {
  if (query.order == 0 && query.terms == TFM_FIT_TERMS)
    return tfm_fit(section, hint, (tfm_fit_query){query.offset, TFM_FIT_TERMS, 0}, holdup);
  if (query.order == 1 && query.terms == TFM_FIT_TERMS)
    return tfm_fit(section, hint, (tfm_fit_query){query.offset, TFM_FIT_TERMS, 1}, holdup);
  return tfm_fit(section, hint, query, holdup);
}

/* Each lane in the section whose number `shape` holds. */
TFM_CALLED tfm_lanes tfm_fit_among(const tfm_section *sections, tfm_lanes shape,
                                   tfm_fit_query query, tfm_lanes holdup) {
  tfm_lanes result = {0};
  for (int lane = 0; lane < TFM_WIDTH; lane++) {
    if (lane > 0 && shape[lane] == shape[lane - 1]) continue;
    const tfm_section *section = sections + (ptrdiff_t)shape[lane];
    const tfm_fit_piece *hint = tfm_fit_find(section, holdup[lane]);
    result = tfm_where(shape == shape[lane], tfm_fit_called(section, &hint, query, holdup), result);
  }
  return result;
}

/* The moment of a full duct. */
TFM_INLINE double tfm_fit_centroid(const tfm_section *section) {
  const tfm_fit_piece *last = section->pieces + section->piece_count - 1;
  return tfm_fit_polynomial(last, TFM_FIT_QUERY(moment, 0), TFM_LANES(1.0))[0];
}

#endif
