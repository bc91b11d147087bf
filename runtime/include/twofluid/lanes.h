/* The vectors that generated kernels compute with: as many doubles as the processor takes at once.
 * Arithmetic and comparisons are the compiler's own operators, and a scalar may stand anywhere. */
#ifndef TWOFLUID_LANES_H
#define TWOFLUID_LANES_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* Reading all of <immintrin.h> takes gcc longer than compiling a simple model, so these are the
 * few parts that are needed. They insist on being included from it. */
#if defined(__AVX__) && !defined(__clang__) && __GNUC__ <= 14 && !defined(_IMMINTRIN_H_INCLUDED)
#define _IMMINTRIN_H_INCLUDED
#include <smmintrin.h>

#include <avxintrin.h>
#ifdef __AVX512F__
#include <avx2intrin.h>
#include <avx512fintrin.h>
#endif
#undef _IMMINTRIN_H_INCLUDED
#elif defined(__AVX__)
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define TFM_WIDTH 8
#define TFM_EACH_LANE(first)                                                                       \
  (first), (first) + 1, (first) + 2, (first) + 3, (first) + 4, (first) + 5, (first) + 6, (first) + 7
#define TFM_NATIVE(name) _mm512_##name##_pd
#elif defined(__AVX__)
#define TFM_WIDTH 4
#define TFM_EACH_LANE(first) (first), (first) + 1, (first) + 2, (first) + 3
#define TFM_NATIVE(name) _mm256_##name##_pd
#else
#define TFM_WIDTH 2
#define TFM_EACH_LANE(first) (first), (first) + 1
#if defined(__SSE2__)
#include <emmintrin.h>
#define TFM_NATIVE(name) _mm_##name##_pd
#endif
#endif

typedef double tfm_lanes __attribute__((vector_size(TFM_WIDTH * 8)));
typedef double tfm_unaligned __attribute__((vector_size(TFM_WIDTH * 8), aligned(8)));
typedef int64_t tfm_mask __attribute__((vector_size(TFM_WIDTH * 8)));

#define TFM_INLINE static inline __attribute__((always_inline, unused))
/* Kernels off the hot path call the long functions, which keeps them quick to compile. */
#ifdef __clang__
#define TFM_CALLED static __attribute__((noinline, unused))
#else
#define TFM_CALLED static __attribute__((noinline, noclone, unused))
#endif
#define TFM_LANES(value) ((tfm_lanes)((value) - (tfm_lanes){0}))
#define TFM_WARM_UP(points) (((points) + TFM_WIDTH - 1) / TFM_WIDTH * TFM_WIDTH)

#define tfm_load(place) (*(const tfm_unaligned *)(place))
#define tfm_store(place, value) (*(tfm_unaligned *)(place) = TFM_LANES(value))
#define tfm_where(mask, a, b) tfm_lanes_where(mask, TFM_LANES(a), TFM_LANES(b))
/* As in Lua, these give `a` where either is NaN. */
#define tfm_min(a, b) tfm_lanes_min(TFM_LANES(b), TFM_LANES(a))
#define tfm_max(a, b) tfm_lanes_max(TFM_LANES(b), TFM_LANES(a))
#define tfm_within(value, count, filler) tfm_lanes_within(TFM_LANES(value), count, filler)

TFM_INLINE tfm_lanes tfm_index(ptrdiff_t first) {
  return (double)first + (tfm_lanes){TFM_EACH_LANE(0.0)};
}

TFM_INLINE tfm_lanes tfm_lanes_where(tfm_mask mask, tfm_lanes a, tfm_lanes b) {
#if defined(__SSE2__) && !defined(__SSE4_2__)
  /* gcc 12 crashes where it turns nested choices into a comparison that SSE2 lacks. */
  __asm__("" : "+x"(mask));
#endif
  return (tfm_lanes)((mask & (tfm_mask)a) | (~mask & (tfm_mask)b));
}

/* Both give `b` where either is NaN. */
#ifdef TFM_NATIVE
#define tfm_lanes_min TFM_NATIVE(min)
#define tfm_lanes_max TFM_NATIVE(max)
#else
TFM_INLINE tfm_lanes tfm_lanes_min(tfm_lanes a, tfm_lanes b) {
  return tfm_lanes_where(a < b, a, b);
}
TFM_INLINE tfm_lanes tfm_lanes_max(tfm_lanes a, tfm_lanes b) {
  return tfm_lanes_where(a > b, a, b);
}
#endif

TFM_INLINE tfm_lanes tfm_abs(tfm_lanes value) {
  return (tfm_lanes)((tfm_mask)value & INT64_MAX);
}

/* One bit for each lane that is set. */
TFM_INLINE unsigned tfm_bits_of(tfm_mask mask) {
#if TFM_WIDTH == 8
  return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask);
#elif defined(TFM_NATIVE)
  return (unsigned)TFM_NATIVE(movemask)((tfm_lanes)mask);
#else
  return (unsigned)(mask[0] & 1) | (unsigned)(mask[1] & 2);
#endif
}

/* One bit for each lane where the first operand is at most the second. */
TFM_INLINE unsigned tfm_bits_at_most(tfm_lanes a, tfm_lanes b) {
#if TFM_WIDTH == 8
  return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ);
#else
  return tfm_bits_of(a <= b);
#endif
}

enum { TFM_ALL_LANES = (1 << TFM_WIDTH) - 1 };

/* A value's last vectors, enough for six points at any width. Those never read cost nothing. */
typedef struct tfm_history {
  tfm_lanes last[4];
} tfm_history;

TFM_INLINE void tfm_remember(tfm_history *history, tfm_lanes value) {
  *history = (tfm_history){{value, history->last[0], history->last[1], history->last[2]}};
}

/* The same for any number of points. */
#define TFM_LONG_HISTORY(points)                                                                   \
  struct {                                                                                         \
    tfm_lanes last[((points)-1) / TFM_WIDTH + 2];                                                  \
  }
#define TFM_REMEMBER(history, value)                                                               \
  tfm_push((history).last, sizeof(history) / sizeof(tfm_lanes), value)

TFM_INLINE void tfm_push(tfm_lanes *last, size_t count, tfm_lanes value) {
#pragma GCC unroll 16
  for (size_t i = count - 1; i > 0; i--)
    last[i] = last[i - 1];
  last[0] = value;
}

/* The values `points` before those just remembered. */
#define TFM_BACK(history, points)                                                                  \
  TFM_JOIN((history).last[((points)-1) / TFM_WIDTH + 1], (history).last[((points)-1) / TFM_WIDTH], \
           TFM_WIDTH - 1 - ((points)-1) % TFM_WIDTH)

#if TFM_WIDTH == 8
#define TFM_JOIN(a, b, first) (tfm_lanes) _mm512_alignr_epi64((__m512i)(b), (__m512i)(a), first)
#elif defined(__clang__)
#define TFM_JOIN(a, b, first) __builtin_shufflevector(a, b, TFM_EACH_LANE(first))
#else
#define TFM_JOIN(a, b, first) __builtin_shuffle(a, b, (tfm_mask){TFM_EACH_LANE(first)})
#endif

/* Keeps the first `count` lanes. */
TFM_INLINE tfm_lanes tfm_lanes_within(tfm_lanes value, ptrdiff_t count, double filler) {
  if (__builtin_expect(count >= TFM_WIDTH, 1)) return value;
  return tfm_where(tfm_index(0) < (double)count, value, filler);
}

TFM_INLINE double tfm_sum(tfm_lanes value) {
#if TFM_WIDTH == 8
  return _mm512_reduce_add_pd(value);
#elif TFM_WIDTH == 4
  return (value[0] + value[2]) + (value[1] + value[3]);
#else
  return value[0] + value[1];
#endif
}

TFM_INLINE double tfm_largest(tfm_lanes value) {
  double largest = value[0];
  for (int lane = 1; lane < TFM_WIDTH; lane++)
    largest = value[lane] > largest ? value[lane] : largest;
  return largest;
}

#endif
