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

TFM_FROM_LIBRARY(log)
TFM_FROM_LIBRARY(exp)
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
