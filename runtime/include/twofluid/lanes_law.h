/* Fitted densities on vectors. Every lane goes through the same arithmetic with the coefficients of
 * its own piece, so its result does not depend on the other lanes. */
#ifndef TWOFLUID_LANES_LAW_H
#define TWOFLUID_LANES_LAW_H

#include <twofluid/lanes_math.h>
#include <twofluid/law.h>

/* Derivative `order` of a fluid's polynomials, where -1 is their integral. */
#define TFM_LAW_ONE(fluid, order, pressure)                                                        \
  tfm_law_at(in->laws + (int)(fluid), (int)(order), pressure)
#define TFM_LAW(fluid, order, pressure)                                                            \
  tfm_law_lanes(in->laws + (int)(fluid), (int)(order), TFM_LANES(pressure))

/* The pressure at which two loads fill `room`, or the nearest that both laws know. */
#define TFM_FILLING_PRESSURE_ONE(upper, lower, room)                                               \
  tfm_filling_pressure(in->laws, upper, lower, room)
#define TFM_FILLING_PRESSURE(upper, lower, room)                                                   \
  tfm_filling_lanes(in->laws, TFM_LANES(upper), TFM_LANES(lower), TFM_LANES(room))

TFM_INLINE const double *tfm_law_piece(const tfm_law *law, double pressure) {
  const double *piece = law->pieces;
  for (size_t count = law->piece_count; count > 1; count -= count / 2)
    if (piece[count / 2 * TFM_LAW_ROW + TFM_LAW_FROM] <= pressure) {
      piece += count / 2 * TFM_LAW_ROW;
      /* This keeps the branch. The processor guesses it from the last cells, and need not wait. */
      __asm__ volatile("");
    }
  return piece;
}

TFM_INLINE const double *tfm_law_last_piece(const tfm_law *law) {
  return law->pieces + (law->piece_count - 1) * TFM_LAW_ROW;
}

/* The lanes that belong to other pieces. NaN belongs to any. */
TFM_INLINE tfm_mask tfm_law_outside(const tfm_law *law, const double *piece, tfm_lanes pressure) {
  const double from = piece > law->pieces ? piece[TFM_LAW_FROM] : NAN;
  const double to = piece < tfm_law_last_piece(law) ? piece[TFM_LAW_ROW + TFM_LAW_FROM] : NAN;
  return (tfm_mask)(pressure < from) | (tfm_mask)(pressure >= to);
}

/* Gives each lane the row of its piece. Neighbouring cells mostly share one. */
TFM_INLINE void tfm_law_rows(const tfm_law *law, tfm_lanes pressure, tfm_lanes row[TFM_LAW_ROW]) {
  const double *piece = tfm_law_piece(law, pressure[0]);
#pragma GCC unroll 16
  for (int i = 0; i < TFM_LAW_ROW; i++)
    row[i] = TFM_LANES(piece[i]);
  unsigned left = tfm_bits_of(tfm_law_outside(law, piece, pressure));
  while (__builtin_expect(left != 0, 0)) {
    piece = tfm_law_piece(law, pressure[__builtin_ctz(left)]);
    const tfm_mask outside = tfm_law_outside(law, piece, pressure);
#pragma GCC unroll 16
    for (int i = 0; i < TFM_LAW_ROW; i++)
      row[i] = tfm_where(outside, row[i], piece[i]);
    left &= (left - 1) & tfm_bits_of(outside);
  }
}

TFM_INLINE tfm_lanes tfm_law_x(const tfm_lanes row[TFM_LAW_ROW], tfm_lanes pressure) {
  return (pressure - row[TFM_LAW_CENTRE]) * row[TFM_LAW_SCALE];
}

/* Horner's rule in x squared, on the odd and the even terms side by side. The largest term is added
 * last, which keeps the rounding of the plain rule. */
TFM_INLINE tfm_lanes tfm_law_polynomial(const tfm_lanes row[TFM_LAW_ROW], int order,
                                        tfm_lanes pressure) {
  const tfm_lanes x = tfm_law_x(row, pressure), square = x * x;
  const int first = order > 0 ? order : 0;
  tfm_lanes sum = {0}, other = {0};
#pragma GCC unroll 12
  for (int power = TFM_LAW_TERMS - 1; power >= first; power--) {
    double factor = order < 0 ? 1.0 / (power + 1) : 1;
    for (int taken = 0; taken < order; taken++)
      factor *= power - taken;
    const tfm_lanes term = factor * row[TFM_LAW_COEFFICIENTS + power];
    const tfm_lanes next = power == first               ? (other * x + sum) * x + term
                           : power >= TFM_LAW_TERMS - 2 ? term
                                                        : other * square + term;
    other = sum, sum = next;
  }
  for (int taken = 0; taken < order; taken++)
    sum *= row[TFM_LAW_SCALE];
  return order < 0 ? row[TFM_LAW_INTEGRAL] + sum * (pressure - row[TFM_LAW_CENTRE]) : sum;
}

TFM_CALLED tfm_lanes tfm_law_lanes(const tfm_law *law, int order, tfm_lanes pressure) {
  tfm_lanes row[TFM_LAW_ROW];
  tfm_law_rows(law, pressure, row);
  return order < 0    ? tfm_law_polynomial(row, -1, pressure)
         : order == 0 ? tfm_law_polynomial(row, 0, pressure)
         : order == 1 ? tfm_law_polynomial(row, 1, pressure)
                      : tfm_law_polynomial(row, order, pressure);
}

TFM_INLINE double tfm_law_at(const tfm_law *law, int order, double pressure) {
  return tfm_law_lanes(law, order, TFM_LANES(pressure))[0];
}

TFM_INLINE double tfm_law_end(const tfm_law *law) {
  const double *last = tfm_law_last_piece(law);
  return last[TFM_LAW_CENTRE] + 1 / last[TFM_LAW_SCALE];
}

/* The linear density that touches a law at one pressure. Within `reach` of that, the two agree to
 * round-off: their difference grows as the square of the distance, unless the piece ends first. */
typedef struct tfm_tangent {
  tfm_lanes expansion, compliance, reach;
} tfm_tangent;

TFM_INLINE tfm_tangent tfm_law_tangent(const tfm_law *law, tfm_lanes pressure) {
  tfm_lanes row[TFM_LAW_ROW];
  tfm_law_rows(law, pressure, row);
  return (tfm_tangent){tfm_law_polynomial(row, 0, pressure), -tfm_law_polynomial(row, 1, pressure),
                       tfm_min(1 - tfm_abs(tfm_law_x(row, pressure)), 1e-8) / row[TFM_LAW_SCALE]};
}

/* The change of pressure at which the two tangent laws fill `room`. It is the larger root of
 * a x^2 + b x = c, in the form that suits the sign of b. */
TFM_INLINE tfm_lanes tfm_filling_step(tfm_tangent first, tfm_tangent second, tfm_lanes upper,
                                      tfm_lanes lower, tfm_lanes room, tfm_lanes excess) {
  const tfm_lanes a = room * first.compliance * second.compliance;
  const tfm_lanes b = first.compliance * second.expansion * (room - lower * second.expansion) +
                      second.compliance * first.expansion * (room - upper * first.expansion);
  const tfm_lanes c = first.expansion * second.expansion * excess;
  const tfm_lanes root = tfm_sqrt(tfm_max(b * b + 4 * a * c, 0.0));
  return tfm_where(b > 0, 2 * c, root - b) / tfm_where(b > 0, b + root, 2 * a);
}

/* Newton's method on the two densities, within a bracket. It always starts from the reference, so
 * that the result depends on the loads alone. A lane that has settled keeps its result. */
TFM_CALLED tfm_lanes tfm_filling_lanes(const tfm_law laws[2], tfm_lanes upper, tfm_lanes lower,
                                       tfm_lanes room) {
  const tfm_lanes least = tfm_max(laws[0].pieces[TFM_LAW_FROM], laws[1].pieces[TFM_LAW_FROM]);
  const tfm_lanes most = tfm_min(tfm_law_end(laws), tfm_law_end(laws + 1));
  tfm_lanes below = TFM_LANES(-HUGE_VAL), above = TFM_LANES(HUGE_VAL), pressure = {0},
            result = least;
  tfm_mask open = (tfm_mask)(upper + lower > 0);
  for (int iteration = 0; iteration < 64 && tfm_bits_of(open); iteration++) {
    const tfm_tangent first = tfm_law_tangent(laws, pressure),
                      second = tfm_law_tangent(laws + 1, pressure);
    const tfm_lanes excess = upper * first.expansion + lower * second.expansion - room;
    const tfm_lanes step = tfm_filling_step(first, second, upper, lower, room, excess);
    below = tfm_where(excess > 0, pressure, below);
    above = tfm_where(excess > 0, above, pressure);
    const tfm_mask settled = ~(tfm_mask)(tfm_abs(excess) >= 4e-15 * room) |
                             (tfm_mask)(tfm_abs(step) < tfm_min(first.reach, second.reach));
    tfm_lanes next = tfm_max(below, tfm_min(above, pressure + step));
    /* The middle of a bracket that is open on one side becomes the end of the laws' range. */
    next = tfm_where(settled | ((tfm_mask)(next > below) & (tfm_mask)(next < above)), next,
                     (below + above) / 2);
    next = tfm_max(least, tfm_min(most, next));
    result = tfm_where(open, next, result);
    open &= ~settled & (tfm_mask)(next != pressure);
    pressure = tfm_where(open, next, pressure);
  }
  return result;
}

TFM_INLINE double tfm_filling_pressure(const tfm_law laws[2], double upper, double lower,
                                       double room) {
  return tfm_filling_lanes(laws, TFM_LANES(upper), TFM_LANES(lower), TFM_LANES(room))[0];
}

#endif
