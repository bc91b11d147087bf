/* A pass as a *tape*: a table of steps, each of which is a short loop over one strip of points. The
 * compiler sees each form of step once, however long the tape is. A tape that takes much of a run's
 * time is replaced by the compiled pass, which gives the same bits.
 *
 * A step is its form, the place of its result, and then its operands. Places count in `rows`, which
 * hold the values of the strip. */
#ifndef TWOFLUID_TAPE_H
#define TWOFLUID_TAPE_H

#include <twofluid/generated.h>
#include <twofluid/strips.h>

/* A step takes about so many nanoseconds, and one more for each vector. After the first of these
 * times on a tape it is worth a look into the cache, and after the second it is worth compiling. */
enum { TFM_STEP_TIME = 6, TFM_TIME_TO_LOOK = 500000, TFM_TIME_TO_COMPILE = 100000000 };

/* The compiled pass, or NULL if the tape is to take these points. Threads may call it at once. */
TFM_CALLED tfm_any_pass *tfm_compiled_pass(const tfm_context *in, tfm_tape *tape,
                                           ptrdiff_t points) {
  tfm_any_pass *compiled = __atomic_load_n(&tape->compiled, __ATOMIC_ACQUIRE);
  if (compiled || !in->kernels || !in->kernels->compile_tape) return compiled;
  const long long time = (long long)tape->length * (TFM_STEP_TIME + points / TFM_WIDTH),
                  before = __atomic_fetch_add(&tape->time, time, __ATOMIC_RELAXED);
  const bool compiles = before + time >= TFM_TIME_TO_COMPILE;
  if (before + time < TFM_TIME_TO_LOOK ||
      before >= (compiles ? TFM_TIME_TO_COMPILE : TFM_TIME_TO_LOOK))
    return NULL;
  compiled = in->kernels->compile_tape(in->kernels, tape->name, compiles);
  if (compiled) __atomic_store_n(&tape->compiled, compiled, __ATOMIC_RELEASE);
  return compiled;
}

#define TFM_TAPE(title, steps, type, ...)                                                          \
  static tfm_tape tape = {.name = (title), .length = (steps)};                                     \
  type *const compiled = (type *)tfm_compiled_pass(in, &tape, end - begin);                        \
  if (compiled) {                                                                                  \
    compiled(in, __VA_ARGS__, begin, end);                                                         \
    return;                                                                                        \
  }

/* It takes the points from `first`, which counts from the strip's, up to `stop`. */
#define TFM_PLAYER(name)                                                                           \
  __attribute__((noinline)) void name(                                                             \
      const tfm_context *in, const int *step, const double *numbers, const double *const *arrays,  \
      double *rows, ptrdiff_t strip, ptrdiff_t first, ptrdiff_t stop)
#define TFM_EACH_STEP                                                                              \
  const tfm_fit_piece *own_piece TFM_UNUSED = in->section.pieces;                                  \
  (void)numbers, (void)arrays;                                                                     \
  while (*step != 0)                                                                               \
    switch (*step)
#define TFM_FORM(form, operands, value)                                                            \
  case form: {                                                                                     \
    ptrdiff_t point = first;                                                                       \
    do {                                                                                           \
      const ptrdiff_t i TFM_UNUSED = strip + point;                                                \
      tfm_store(rows + step[1] + point, (tfm_lanes)(value));                                       \
    } while ((point += TFM_WIDTH) < stop - strip);                                                 \
    step += 2 + (operands);                                                                        \
  } break

#define TFM_OPERAND(number) step[2 + (number)]
#define TFM_ROW(operand) tfm_load(rows + TFM_OPERAND(operand) + point)
#define TFM_NUMBER(operand) numbers[TFM_OPERAND(operand)]
#define TFM_ARRAY(operand) arrays[TFM_OPERAND(operand)]

/* A row is `length` long, and its first `unset` values are read but never written. */
#define TFM_TAPE_ROWS(count, length, unset)                                                        \
  _Alignas(tfm_lanes) double rows[(count) * (length)];                                             \
  for (int row = 0; row < (count); row++)                                                          \
    for (int point = 0; point < (unset); point += TFM_WIDTH)                                       \
  tfm_store(rows + row * (length) + point, 0.0)
#define TFM_RESULT(place) tfm_load(rows + (place) + i - strip)

#endif
