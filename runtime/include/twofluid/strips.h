/* A pass as several short loops over each strip of its points. What one loop leaves for a later one
 * lies in a row of `kept`, which begins some points before the strip. */
#ifndef TWOFLUID_STRIPS_H
#define TWOFLUID_STRIPS_H

#include <twofluid/lanes.h>
#include <twofluid/model.h>

/* AVX-512 has the registers, and the shifts, to take a short stencil in one loop. */
#ifndef TFM_STENCIL_IN_REGISTERS
#define TFM_STENCIL_IN_REGISTERS (TFM_WIDTH == 8)
#endif

#define TFM_STRIPS_OF(points)                                                                      \
  for (ptrdiff_t strip = begin, stop;                                                              \
       stop = strip + (points) < end ? strip + (points) : end, strip < end; strip = stop)
#define TFM_EACH_STRIP TFM_STRIPS_OF(TFM_STRIP)
#define TFM_ALONG_STRIP(reach)                                                                     \
  for (ptrdiff_t i = strip - TFM_WARM_UP(reach); i < stop; i += TFM_WIDTH)

#define TFM_FORM_STRIP                                                                             \
  if (in->form) in->form(in, strip, stop)

/* The first lanes of a loop that begins early read values that no loop has kept. A choice reads a
 * branch that was skipped too, and drops it. */
#define TFM_KEPT_ROWS(rows, reach, delay)                                                          \
  enum { BEFORE_STRIP = TFM_WARM_UP(reach) + TFM_WARM_UP(delay) };                                 \
  _Alignas(tfm_lanes) double kept[rows][BEFORE_STRIP + TFM_STRIP];                                 \
  for (int row = 0; row < (rows); row++)                                                           \
    for (int point = 0; point < BEFORE_STRIP; point += TFM_WIDTH)                                  \
  tfm_store(kept[row] + point, 0.0)
#define TFM_KEEP(row, value) tfm_store(kept[row] + (BEFORE_STRIP + i - strip), (tfm_lanes)(value))
#define TFM_KEPT(row, delay) tfm_load(kept[row] + (BEFORE_STRIP + i - strip - (delay)))

#endif
