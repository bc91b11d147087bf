/* Elementary functions of vectors: glibc's libmvec where it has them, else one lane at a time. */
#ifndef TWOFLUID_LANES_MATH_H
#define TWOFLUID_LANES_MATH_H

#include <twofluid/lanes.h>

#define TFM_BY_LANE(name, parameters, ...)                                                         \
  static inline __attribute__((unused)) tfm_lanes tfm_lanes_##name parameters {                    \
    tfm_lanes result = x;                                                                          \
    for (int lane = 0; lane < TFM_WIDTH; lane++)                                                   \
      result[lane] = name(__VA_ARGS__);                                                            \
    return result;                                                                                 \
  }

#if defined(__x86_64__) && defined(__GLIBC__)
#if TFM_WIDTH == 8
#define TFM_VECTOR_ABI "_ZGVeN8"
#elif defined(__AVX2__)
#define TFM_VECTOR_ABI "_ZGVdN4"
#elif TFM_WIDTH == 4
#define TFM_VECTOR_ABI "_ZGVcN4"
#else
#define TFM_VECTOR_ABI "_ZGVbN2"
#endif
#define TFM_FROM_LIBRARY(name)                                                                     \
  __attribute__((const)) tfm_lanes tfm_lanes_##name(tfm_lanes) __asm__(TFM_VECTOR_ABI "v_" #name);
#else
#define TFM_FROM_LIBRARY(name) TFM_BY_LANE(name, (tfm_lanes x), x[lane])
#endif

#if TFM_WIDTH == 8
/* Closures spend their time in these two. AVX-512 takes a double apart and puts it together in
 * single instructions, so inline they cost a third of libmvec's. Both are good to about 1e-15. */
#define TFM_LN2 0.6931471805599453

/* log m = 2 atanh((m - 1) / (m + 1)), for a mantissa from 3/4 to 3/2. */
TFM_INLINE tfm_lanes tfm_lanes_log(tfm_lanes x) {
  const tfm_lanes mantissa = _mm512_getmant_pd(x, _MM_MANT_NORM_p75_1p5, _MM_MANT_SIGN_nan);
  const tfm_lanes exponent = _mm512_getexp_pd(x) - _mm512_getexp_pd(mantissa);
  const tfm_lanes s = (mantissa - 1) / (mantissa + 1), z = s * s, zz = z * z;
  const tfm_lanes even = 2 + zz * (2.0 / 5 + zz * (2.0 / 9 + zz * (2.0 / 13 + zz * (2.0 / 17))));
  const tfm_lanes odd =
      2.0 / 3 + zz * (2.0 / 7 + zz * (2.0 / 11 + zz * (2.0 / 15 + zz * (2.0 / 19))));
  return exponent * TFM_LN2 + s * (even + z * odd);
}

/* exp x = 2^n exp r, where n is a whole number of sixteenths. */
TFM_INLINE tfm_lanes tfm_lanes_exp(tfm_lanes x) {
  const tfm_lanes low_sixteenths = {1.0,
                                    1.0442737824274138,
                                    1.0905077326652577,
                                    1.1387886347566916,
                                    1.189207115002721,
                                    1.241857812073484,
                                    1.2968395546510096,
                                    1.3542555469368927};
  const tfm_lanes high_sixteenths = {1.4142135623730951, 1.4768261459394993, 1.5422108254079407,
                                     1.6104903319492543, 1.681792830507429,  1.7562521603732995,
                                     1.8340080864093424, 1.9152065613971474};
  const double last_bit_a_sixteenth = 0x1.8p48, rest_of_ln2 = 2.3190468138462996e-17;
  x = tfm_min(tfm_max(x, -1000.0), 1000.0);
  const tfm_lanes rounded = x * (1 / TFM_LN2) + last_bit_a_sixteenth;
  const tfm_lanes n = rounded - last_bit_a_sixteenth;
  const tfm_lanes r = _mm512_fnmadd_pd(n, TFM_LANES(TFM_LN2), x) - n * rest_of_ln2, rr = r * r;
  const tfm_lanes even = 1 + rr * (1.0 / 2 + rr * (1.0 / 24 + rr * (1.0 / 720)));
  const tfm_lanes odd = 1 + rr * (1.0 / 6 + rr * (1.0 / 120));
  const tfm_lanes fraction =
      _mm512_permutex2var_pd(low_sixteenths, (__m512i)rounded, high_sixteenths);
  return _mm512_scalef_pd(fraction * (even + r * odd), n);
}
#else
TFM_FROM_LIBRARY(log)
TFM_FROM_LIBRARY(exp)
#endif
TFM_FROM_LIBRARY(sin)
TFM_FROM_LIBRARY(cos)
TFM_BY_LANE(tan, (tfm_lanes x), x[lane])
TFM_BY_LANE(asin, (tfm_lanes x), x[lane])
TFM_BY_LANE(acos, (tfm_lanes x), x[lane])
TFM_BY_LANE(floor, (tfm_lanes x), x[lane])
TFM_BY_LANE(pow, (tfm_lanes x, tfm_lanes y), x[lane], y[lane])
TFM_BY_LANE(atan2, (tfm_lanes x, tfm_lanes y), x[lane], y[lane])
#ifdef TFM_NATIVE
#define tfm_lanes_sqrt TFM_NATIVE(sqrt)
#else
TFM_BY_LANE(sqrt, (tfm_lanes x), x[lane])
#endif

/* A double's bits, read as a number, are its logarithm in straight lines from one power of two to
 * the next. Added to 2^32, that number has 20 bits after the point. */
typedef uint64_t tfm_bits __attribute__((vector_size(TFM_WIDTH * 8)));

/* Above 1024 for what is negative or not a number. */
TFM_INLINE tfm_lanes tfm_rough_log2(tfm_lanes x) {
  return (tfm_lanes)((tfm_bits)x >> 32U | (tfm_bits)TFM_LANES(0x1p32)) - (0x1p32 + 1023);
}

TFM_INLINE tfm_lanes tfm_rough_exp2(tfm_lanes x) {
  return (tfm_lanes)((tfm_bits)(x + (0x1p32 + 1023)) << 32U);
}

TFM_INLINE tfm_lanes tfm_binade(tfm_lanes x) {
  return (tfm_lanes)((tfm_bits)x & (tfm_bits)TFM_LANES(HUGE_VAL));
}

TFM_CALLED tfm_lanes tfm_log_called(tfm_lanes x) {
  return tfm_lanes_log(x);
}

TFM_CALLED tfm_lanes tfm_exp_called(tfm_lanes x) {
  return tfm_lanes_exp(x);
}

#define tfm_sqrt tfm_lanes_sqrt
#define tfm_log tfm_lanes_log
#define tfm_exp tfm_lanes_exp
#define tfm_sin tfm_lanes_sin
#define tfm_cos tfm_lanes_cos
#define tfm_tan tfm_lanes_tan
#define tfm_asin tfm_lanes_asin
#define tfm_acos tfm_lanes_acos
#define tfm_floor tfm_lanes_floor
#define tfm_pow(x, y) tfm_lanes_pow(TFM_LANES(x), TFM_LANES(y))
#define tfm_atan2(y, x) tfm_lanes_atan2(TFM_LANES(y), TFM_LANES(x))

#endif
