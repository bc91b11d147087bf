/* A copy-on-write N_Vector whose linear combinations can be deferred. */
#include "runtime/core/vector.h"

#include <math.h>
#include <stdlib.h>

typedef struct buffer {
  double *values;
  int users;
  struct buffer *next_free, *next;
} buffer;

struct tfm_space {
  const tfm_layout *layout;
  const int *threads;
  size_t buffers, vectors;
  buffer *free, *all;
  tfm_filter filter;
  bool defers;
  tfm_state_sum sum;                /* the latest linear combination */
  buffer *unformed;                 /* its result, while the fields are deferred */
  buffer *summands[TFM_MOST_TERMS]; /* its terms, which are kept alive until then */
};

typedef struct content {
  tfm_space *space;
  buffer *held;
} content;

static content *content_of(N_Vector vector) {
  return vector->content;
}

static void drop(tfm_space *space, buffer *held) {
  if (--held->users > 0) return;
  held->next_free = space->free;
  space->free = held;
}

static void release_summands(tfm_space *space) {
  for (int term = 0; term < space->sum.terms.count; term++)
    drop(space, space->summands[term]);
  drop(space, space->unformed);
  space->unformed = NULL;
}

static __attribute__((noinline)) void finish_work(tfm_space *space) {
  if (space->sum.correction.field) tfm_correct_strips(&space->sum);
  space->sum.correction.field = NULL;
  if (!space->unformed) return;
  tfm_form_fields(&space->sum);
  release_summands(space);
}

static void finish_sum(tfm_space *space) {
  if (space->unformed || space->sum.correction.field) finish_work(space);
}

/* Any vector may be a term of the deferred sum, and the caller may change it, so the sum is
 * finished first. */
double *tfm_vector_values(N_Vector vector) {
  finish_sum(content_of(vector)->space);
  return content_of(vector)->held->values;
}

tfm_space *tfm_space_create(const tfm_layout *layout, const int *threads) {
  tfm_space *space = calloc(1, sizeof *space);
  if (space) *space = (tfm_space){.layout = layout, .threads = threads, .sum.layout = layout};
  return space;
}

void tfm_space_destroy(tfm_space *space) {
  while (space && space->all) {
    buffer *first = space->all;
    space->all = first->next;
    tfm_array_destroy(first->values);
    free(first);
  }
  free(space);
}

static void release(content *self) {
  if (self->held) drop(self->space, self->held);
  self->held = NULL;
}

/* Gives the vector a buffer that it shares with no other. The old values stay readable until the
 * next write to any vector. */
static double *unshare(content *self) {
  if (self->held && self->held->users == 1) return self->held->values;
  release(self);
  if (!self->space->free) finish_sum(self->space);
  self->held = self->space->free;
  /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): with no sum left, each vector has one */
  self->space->free = self->held->next_free;
  self->held->users = 1;
  return self->held->values;
}

double *tfm_vector_scalars(N_Vector vector) {
  const content *self = content_of(vector);
  return self->held == self->space->unformed ? self->held->values : tfm_vector_values(vector);
}

tfm_evaluation tfm_vector_evaluation(N_Vector state, N_Vector rates) {
  content *self = content_of(state);
  double *rate = unshare(content_of(rates));
  if (self->held == self->space->unformed) return (tfm_evaluation){NULL, rate};
  return (tfm_evaluation){tfm_vector_values(state), rate};
}

const tfm_state_sum *tfm_space_unformed_sum(const tfm_space *space) {
  return &space->sum;
}

void tfm_space_rates_are_taken(tfm_space *space, tfm_correction correction) {
  if (space->unformed) release_summands(space);
  space->sum.correction = correction;
}

void tfm_space_defer_sums(tfm_space *space, bool defers) {
  space->defers = defers;
}

double *tfm_vector_overwrite(N_Vector vector) {
  finish_sum(content_of(vector)->space);
  return unshare(content_of(vector));
}

void tfm_vector_clear(N_Vector vector) {
  release(content_of(vector));
}

void tfm_vector_copy(N_Vector from, N_Vector to) {
  buffer *shared = content_of(from)->held;
  if (shared) shared->users++;
  release(content_of(to));
  content_of(to)->held = shared;
}

static void defer_sum(tfm_space *space, content *result) {
  for (int term = 0; term < space->sum.terms.count; term++)
    space->summands[term]->users++;
  space->sum.result = unshare(result);
  space->unformed = result->held;
  space->unformed->users++;
  tfm_form_scalars(&space->sum);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS fixes the signature */
static int combine(int count, double *factors, N_Vector *terms, N_Vector result) {
  tfm_space *space = content_of(result)->space;
  tfm_combination *sum = &space->sum.terms;
  const bool defers = space->defers && space->free;
  if (space->unformed || !defers) finish_sum(space);
  int taken = 0;
  for (int term = 0; term < count; term++) {
    /* Butcher tables have many zeros, which are skipped. The last term stays, so that the sum is
     * never empty. */
    if (factors[term] == 0 && term + 1 < count) continue;
    space->summands[taken] = content_of(terms[term])->held;
    sum->terms[taken] = space->summands[taken]->values;
    sum->factors[taken++] = factors[term];
  }
  sum->count = taken;
  space->sum.threads = *space->threads;
  if (defers) {
    defer_sum(space, content_of(result));
  } else {
    space->sum.result = unshare(content_of(result));
    tfm_form_sum(&space->sum);
  }
  return 0;
}

void tfm_vector_extend(N_Vector from, double fraction, N_Vector to) {
  const tfm_space *space = content_of(to)->space;
  double *values = tfm_vector_values(to);
  /* The small terms come first, so a value that did not move keeps its bits. */
  tfm_state_sum sum;
  sum.correction.field = NULL;
  sum.terms.count = 3;
  sum.terms.factors[0] = -fraction, sum.terms.terms[0] = tfm_vector_values(from);
  sum.terms.factors[1] = fraction, sum.terms.terms[1] = values;
  sum.terms.factors[2] = 1, sum.terms.terms[2] = values;
  sum.result = values, sum.layout = space->layout, sum.threads = *space->threads;
  tfm_form_sum(&sum);
}

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector result) {
  combine(2, (double[]){a, b}, (N_Vector[]){x, y}, result);
}

static void scale(double factor, N_Vector x, N_Vector result) {
  if (factor == 1)
    tfm_vector_copy(x, result);
  else
    combine(1, &factor, &x, result);
}

void tfm_space_set_filter(tfm_space *space, tfm_filter filter) {
  space->filter = filter;
}

double tfm_vector_largest(N_Vector x, N_Vector weights, size_t *point) {
  const tfm_layout *layout = content_of(x)->space->layout;
  double largest = 0;
  for (size_t part = point != NULL; part <= layout->fields; part++) {
    const tfm_span span = layout->parts[part];
    const size_t length = point ? 1 : span.end - span.begin;
    for (size_t i = span.begin; i < span.end; i += length) {
      const double peak =
          tfm_weighted_peak(tfm_vector_values(x) + i, tfm_vector_values(weights) + i, length);
      if (peak > largest && point) *point = i;
      largest = fmax(largest, peak);
    }
  }
  return largest;
}

double tfm_vector_product(N_Vector x, N_Vector y, N_Vector weights) {
  const tfm_layout *layout = content_of(x)->space->layout;
  double sum = 0;
  for (const tfm_span *part = layout->parts; part <= layout->parts + layout->fields; part++)
    sum +=
        tfm_weighted_product(tfm_vector_values(x) + part->begin, tfm_vector_values(y) + part->begin,
                             tfm_vector_values(weights) + part->begin, part->end - part->begin);
  return sum / (double)layout->values;
}

static double weighted_norm(N_Vector x, N_Vector weights) {
  if (!content_of(weights)->held) return 0;
  const tfm_space *space = content_of(x)->space;
  if (space->filter.apply) space->filter.apply(space->filter.context, tfm_vector_values(x));
  const double mean = tfm_vector_product(x, x, weights);
  /* A trial step that overflows must read as a large error, for ARKODE to try a shorter one. */
  return isfinite(mean) ? sqrt(mean) : 1e10;
}

/* ARKODE requires the operations from here on, but does not use them in a step. */
#define FOR_EACH_VALUE(vector, i)                                                                  \
  for (const tfm_span *part = content_of(vector)->space->layout->parts,                            \
                      *last = part + content_of(vector)->space->layout->fields;                    \
       part <= last; part++)                                                                       \
    for (size_t i = part->begin; (i) < part->end; (i)++)

static void fill(double constant, N_Vector result) {
  double *z = tfm_vector_overwrite(result);
  FOR_EACH_VALUE(result, i) z[i] = constant;
}

static void divide(N_Vector x, N_Vector y, N_Vector result) {
  const double *top = tfm_vector_values(x), *bottom = tfm_vector_values(y);
  double *z = tfm_vector_overwrite(result);
  FOR_EACH_VALUE(result, i) z[i] = top[i] / bottom[i];
}

static void absolute(N_Vector x, N_Vector result) {
  const double *from = tfm_vector_values(x);
  double *z = tfm_vector_overwrite(result);
  FOR_EACH_VALUE(result, i) z[i] = fabs(from[i]);
}

static void invert(N_Vector x, N_Vector result) {
  const double *from = tfm_vector_values(x);
  double *z = tfm_vector_overwrite(result);
  FOR_EACH_VALUE(result, i) z[i] = 1 / from[i];
}

static void add_constant(N_Vector x, double constant, N_Vector result) {
  const double *from = tfm_vector_values(x);
  double *z = tfm_vector_overwrite(result);
  FOR_EACH_VALUE(result, i) z[i] = from[i] + constant;
}

static double largest(N_Vector x) {
  double result = 0;
  FOR_EACH_VALUE(x, i) result = fmax(result, fabs(tfm_vector_values(x)[i]));
  return result;
}

static void destroy(N_Vector vector) {
  if (!vector) return;
  if (vector->content) release(content_of(vector)), content_of(vector)->space->vectors--;
  free(vector->content);
  N_VFreeEmpty(vector);
}

static N_Vector clone(N_Vector model) {
  return tfm_vector_create(content_of(model)->space, model->sunctx);
}

/* At the back of the free list, so that its pages stay untouched unless it is really needed. */
static bool add_buffer(tfm_space *space) {
  buffer *added = calloc(1, sizeof *added);
  if (!added) return false;
  added->next = space->all;
  space->all = added;
  added->values = tfm_array_create(space->layout->size);
  if (!added->values) return false;
  buffer **last = &space->free;
  while (*last)
    last = &(*last)->next_free;
  *last = added;
  space->buffers++;
  return true;
}

bool tfm_space_reserve(tfm_space *space, size_t vectors) {
  while (space->buffers < space->vectors + vectors)
    if (!add_buffer(space)) return false;
  return true;
}

N_Vector tfm_vector_create(tfm_space *space, SUNContext context) {
  N_Vector vector = N_VNewEmpty(context);
  if (!vector) return NULL;
  vector->content = tfm_space_reserve(space, 1) ? calloc(1, sizeof(content)) : NULL;
  if (!vector->content) {
    destroy(vector);
    return NULL;
  }
  space->vectors++;
  content_of(vector)->space = space;
  N_Vector_Ops ops = vector->ops;
  ops->nvclone = clone;
  ops->nvdestroy = destroy;
  ops->nvlinearcombination = combine;
  ops->nvlinearsum = linear_sum;
  ops->nvscale = scale;
  ops->nvwrmsnorm = weighted_norm;
  ops->nvconst = fill;
  ops->nvdiv = divide;
  ops->nvabs = absolute;
  ops->nvinv = invert;
  ops->nvaddconst = add_constant;
  ops->nvmaxnorm = largest;
  return vector;
}
