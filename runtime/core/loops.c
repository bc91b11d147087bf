#include "runtime/core/loops.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Not a vector type: gcc passes one that is wider than the processor's through memory. */
#define EACH_LANE _Pragma("GCC unroll 8") for (size_t lane = 0; lane < TFM_BLOCK; lane++)

enum { ALIGNMENT = TFM_BLOCK * sizeof(double) };

double *tfm_array_create(size_t count) {
  const size_t values = tfm_whole_blocks(count) + 2 * (size_t)TFM_PADDING;
  char *memory = calloc(values * sizeof(double) + 2 * (size_t)ALIGNMENT, 1);
  if (!memory) return NULL;
  char **start = (char **)(memory + 2 * (size_t)ALIGNMENT - (uintptr_t)memory % ALIGNMENT);
  start[-1] = memory;
  return (double *)start + TFM_PADDING;
}

void tfm_array_destroy(double *array) {
  if (array) free(((char **)(array - TFM_PADDING))[-1]);
}

double **tfm_arrays_create(size_t count, size_t cells) {
  double **arrays = calloc(count + 1, sizeof *arrays);
  for (size_t i = 0; arrays && i < count; i++)
    if (!(arrays[i] = tfm_array_create(cells + 1))) {
      tfm_arrays_destroy(arrays);
      return NULL;
    }
  return arrays;
}

void tfm_arrays_destroy(double **arrays) {
  for (size_t i = 0; arrays && arrays[i]; i++)
    tfm_array_destroy(arrays[i]);
  free(arrays);
}

static inline __attribute__((always_inline)) void combine_terms(const tfm_combination *sum,
                                                                int count, double *result,
                                                                const tfm_span *spans,
                                                                int span_count) {
  /* Local copies, which the stores cannot alias. */
  double factors[TFM_MOST_TERMS];
  const double *terms[TFM_MOST_TERMS];
#pragma GCC unroll 8
  for (int term = 0; term < count; term++) {
    factors[term] = sum->factors[term];
    terms[term] = sum->terms[term];
  }
  for (int span = 0; span < span_count; span++)
    for (size_t i = spans[span].begin, end = spans[span].end; i < end; i += TFM_BLOCK) {
      double total[TFM_BLOCK];
      EACH_LANE total[lane] = factors[0] * terms[0][i + lane];
#pragma GCC unroll 8
      for (int term = 1; term < count; term++) {
        EACH_LANE total[lane] += factors[term] * terms[term][i + lane];
      }
      EACH_LANE result[i + lane] = total[lane];
    }
}

/* gcc finds no vectors in the loop above unless it knows the count. */
TFM_WIDEST static void combine_many(const tfm_combination *sum, double *result,
                                    const tfm_span *spans, int span_count) {
  typedef double half __attribute__((vector_size(ALIGNMENT / 2), may_alias));
  for (int span = 0; span < span_count; span++)
    for (size_t i = spans[span].begin; i < spans[span].end; i += TFM_BLOCK) {
      const half *values = (const half *)(sum->terms[0] + i);
      half first = sum->factors[0] * values[0], second = sum->factors[0] * values[1];
      for (int term = 1; term < sum->count; term++) {
        values = (const half *)(sum->terms[term] + i);
        first += sum->factors[term] * values[0];
        second += sum->factors[term] * values[1];
      }
      ((half *)(result + i))[0] = first;
      ((half *)(result + i))[1] = second;
    }
}

/* A function for each count, so that none saves registers which only another needs. */
#define COMBINE(count)                                                                             \
  TFM_WIDEST static void combine_##count(const tfm_combination *sum, double *result,               \
                                         const tfm_span *spans, int span_count) {                  \
    combine_terms(sum, count, result, spans, span_count);                                          \
  }
COMBINE(2)
COMBINE(3)
COMBINE(4)
COMBINE(5)

void tfm_combine(const tfm_combination *sum, double *result, const tfm_span *spans,
                 int span_count) {
  (sum->count == 2   ? combine_2
   : sum->count == 3 ? combine_3
   : sum->count == 4 ? combine_4
   : sum->count == 5 ? combine_5
                     : combine_many)(sum, result, spans, span_count);
}

TFM_WIDEST static void add_multiple(double *restrict values, double factor,
                                    const double *restrict addend, tfm_span span) {
  for (size_t i = span.begin; i < span.end; i += TFM_BLOCK) {
    EACH_LANE values[i + lane] += factor * addend[i + lane];
  }
}

void tfm_add_multiple(double *values, double factor, const double *addend, tfm_span span) {
  add_multiple(values, factor, addend, span);
}

TFM_WIDEST static void tolerance_weights(double *weights, const double *values, double relative,
                                         double absolute, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    weights[i] = 1 / (relative * fabs(values[i]) + absolute);
}

void tfm_tolerance_weights(double *weights, const double *values, double relative, double absolute,
                           size_t count) {
  tolerance_weights(weights, values, relative, absolute, tfm_whole_blocks(count));
}

TFM_WIDEST static double weighted_product(const double *one, const double *other,
                                          const double *weights, size_t count) {
  double sums[TFM_BLOCK] = {0};
  size_t i = 0;
  for (; i + TFM_BLOCK <= count; i += TFM_BLOCK) {
    EACH_LANE sums[lane] +=
        (one[i + lane] * weights[i + lane]) * (other[i + lane] * weights[i + lane]);
  }
  double total = 0;
  for (; i < count; i++)
    total += one[i] * weights[i] * other[i] * weights[i];
  for (int lane = 0; lane < TFM_BLOCK; lane++)
    total += sums[lane];
  return total;
}

double tfm_weighted_product(const double *one, const double *other, const double *weights,
                            size_t count) {
  return weighted_product(one, other, weights, count);
}

/* As whole numbers, sizes keep their order, and NaN is the largest. */
static inline __attribute__((always_inline)) int64_t larger_size(int64_t so_far, double value) {
  int64_t size = 0;
  memcpy(&size, &value, sizeof size);
  return (size & INT64_MAX) > so_far ? size & INT64_MAX : so_far;
}

TFM_WIDEST static double weighted_peak(const double *values, const double *weights, size_t count) {
  int64_t peaks[TFM_BLOCK] = {0}, largest = 0;
  size_t i = 0;
  for (; i + TFM_BLOCK <= count; i += TFM_BLOCK) {
    EACH_LANE peaks[lane] = larger_size(peaks[lane], values[i + lane] * weights[i + lane]);
  }
  for (; i < count; i++)
    largest = larger_size(largest, values[i] * weights[i]);
  for (int lane = 0; lane < TFM_BLOCK; lane++)
    largest = peaks[lane] > largest ? peaks[lane] : largest;
  double peak = 0;
  memcpy(&peak, &largest, sizeof peak);
  return isnan(peak) ? INFINITY : peak;
}

double tfm_weighted_peak(const double *values, const double *weights, size_t count) {
  return weighted_peak(values, weights, count);
}

static tfm_span span_of(size_t chunk, size_t count) {
  const size_t begin = chunk * TFM_CHUNK;
  return (tfm_span){begin, begin + TFM_CHUNK < count ? begin + TFM_CHUNK : count};
}

void tfm_for_chunks(int threads, size_t cells, size_t count, tfm_chunk_work *work, void *context) {
  const size_t chunks = (count + TFM_CHUNK - 1) / TFM_CHUNK;
  if (threads < 2) {
    const unsigned mode = tfm_flush_subnormals();
    for (size_t chunk = 0; chunk < chunks; chunk++)
      work(context, chunk, span_of(chunk, count));
    tfm_restore_subnormals(mode);
    return;
  }
#pragma omp parallel num_threads(threads)
  {
    const unsigned mode = tfm_flush_subnormals();
#pragma omp for schedule(static) nowait
    for (int share = 0; share < threads; share++) {
      const size_t end = share + 1 < threads ? tfm_first_chunk(threads, cells, share + 1) : chunks;
      for (size_t chunk = tfm_first_chunk(threads, cells, share); chunk < end; chunk++)
        work(context, chunk, span_of(chunk, count));
    }
    tfm_restore_subnormals(mode);
  }
}

#ifdef __SSE2__
enum { FLUSH_AND_READ_AS_ZERO = 0x8040 };

unsigned tfm_flush_subnormals(void) {
  const unsigned mode = _mm_getcsr();
  if (~mode & FLUSH_AND_READ_AS_ZERO) _mm_setcsr(mode | FLUSH_AND_READ_AS_ZERO);
  return mode;
}

void tfm_restore_subnormals(unsigned mode) {
  if (~mode & FLUSH_AND_READ_AS_ZERO) _mm_setcsr(mode);
}
#else
unsigned tfm_flush_subnormals(void) {
  return 0;
}

void tfm_restore_subnormals(unsigned mode) {
  (void)mode;
}
#endif
