/* Aligned arrays, the streaming loops on them, and how work is split between threads. */
#pragma once

#include <stdlib.h>
#include <twofluid/model.h>

enum {
  TFM_BLOCK = 8, /* doubles in a cache line; loops run over whole blocks */
  TFM_MOST_TERMS = 64
};

/* The library is built for any processor of its family, so such a function picks its width when it
 * is loaded. It uses no fused operations, and gives the same bits at every width. */
#if defined(__x86_64__) && defined(__GLIBC__)
#define TFM_WIDEST __attribute__((target_clones("avx512f", "avx", "default")))
#else
#define TFM_WIDEST
#endif

static inline size_t tfm_whole_blocks(size_t count) {
  return (count + TFM_BLOCK - 1) / TFM_BLOCK * TFM_BLOCK;
}

/* Asks for memory that will soon be needed. The ducts of a large network do not fit into the cache,
 * and each is too short for the processor to foresee its reads. So only the start is asked for. */
static inline void tfm_prefetch(const void *start, size_t bytes) {
  for (size_t offset = 0; offset < bytes && offset < 1 << 15; offset += 64)
    __builtin_prefetch((const char *)start + offset);
}

/* Zeros, aligned to a block, with TFM_PADDING more on each side. Untouched pages cost no memory. */
double *tfm_array_create(size_t count);
void tfm_array_destroy(double *array);

/* So many arrays that each hold a field, and then NULL. NULL without memory. */
double **tfm_arrays_create(size_t count, size_t cells);
void tfm_arrays_destroy(double **arrays);

typedef struct tfm_combination {
  int count;
  double factors[TFM_MOST_TERMS];
  const double *terms[TFM_MOST_TERMS];
} tfm_combination;

typedef struct tfm_span {
  size_t begin, end;
} tfm_span;

/* result = sum of factors times terms, added in order, over whole blocks. It may be a term. */
void tfm_combine(const tfm_combination *sum, double *result, const tfm_span *spans, int span_count);

/* values += factor * addend, over whole blocks. */
void tfm_add_multiple(double *values, double factor, const double *addend, tfm_span span);

/* weights = 1 / (relative |values| + absolute), over whole blocks. */
void tfm_tolerance_weights(double *weights, const double *values, double relative, double absolute,
                           size_t count);

double tfm_weighted_product(const double *one, const double *other, const double *weights,
                            size_t count);

/* The largest of |values * weights|; infinite if one is not a number. */
double tfm_weighted_peak(const double *values, const double *weights, size_t count);

typedef void tfm_chunk_work(void *context, size_t chunk, tfm_span span);

/* Each thread takes a share of the cells' whole chunks, in order, and the last one all beyond. */
static inline size_t tfm_first_chunk(int threads, size_t cells, int share) {
  return cells / TFM_CHUNK * (size_t)share / (size_t)threads;
}

/* Calls `work` on each chunk of `count` values, which are a grid's cells or its faces. */
void tfm_for_chunks(int threads, size_t cells, size_t count, tfm_chunk_work *work, void *context);

/* Subnormal numbers, which quiet regions breed, are slow and mean nothing here. The first call
 * flushes them to zero on this thread and gives what the second needs to undo that. */
unsigned tfm_flush_subnormals(void);
void tfm_restore_subnormals(unsigned mode);
