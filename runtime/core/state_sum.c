/* Computes a linear combination of states, at once or strip by strip. */
#include "runtime/core/state_sum.h"

/* The sum is computed this many points ahead of the pass, which exceeds any stencil plus a vector's
 * width. */
enum { LEAD = 32 };

static void form_points(const tfm_state_sum *sum, size_t begin, size_t end) {
  const tfm_layout *layout = sum->layout;
  tfm_span spans[TFM_MOST_UNKNOWN_FIELDS];
  for (size_t field = 0; field < layout->fields; field++) {
    const size_t first = layout->parts[1 + field].begin;
    spans[field] = (tfm_span){first + begin, first + end};
  }
  tfm_combine(&sum->terms, sum->result, spans, (int)layout->fields);
}

static void form_chunk(void *sum, size_t chunk, tfm_span span) {
  (void)chunk;
  form_points(sum, span.begin, span.end);
}

void tfm_form_scalars(const tfm_state_sum *sum) {
  tfm_combine(&sum->terms, sum->result, sum->layout->parts, 1);
}

void tfm_form_fields(const tfm_state_sum *sum) {
  tfm_for_chunks(sum->threads, sum->layout->cells, sum->layout->cells + 1, form_chunk, (void *)sum);
}

void tfm_form_sum(const tfm_state_sum *sum) {
  if (sum->threads < 2) {
    tfm_combine(&sum->terms, sum->result, sum->layout->parts, 1 + (int)sum->layout->fields);
  } else {
    tfm_form_scalars(sum);
    tfm_form_fields(sum);
  }
}

/* The point at which a thread's strips end and the next edge begins. */
static size_t edge_after(const tfm_state_sum *sum, int share) {
  const size_t cells = sum->layout->cells;
  if (share + 1 == sum->threads) return cells / TFM_BLOCK * TFM_BLOCK - TFM_PADDING;
  return tfm_first_chunk(sum->threads, cells, share + 1) * TFM_CHUNK - TFM_PADDING;
}

static int share_of(const tfm_state_sum *sum, size_t point) {
  const size_t chunk = point / TFM_CHUNK, chunks = sum->layout->cells / TFM_CHUNK;
  if (sum->threads == 1 || chunk >= chunks) return sum->threads - 1;
  return (int)(((chunk + 1) * (size_t)sum->threads - 1) / chunks);
}

static void for_edges(const tfm_state_sum *sum,
                      void (*work)(const tfm_state_sum *, size_t, size_t)) {
  work(sum, 0, LEAD);
  for (int share = 0; share + 1 < sum->threads; share++)
    work(sum, edge_after(sum, share), edge_after(sum, share) + TFM_PADDING + LEAD);
  work(sum, edge_after(sum, sum->threads - 1), sum->layout->cells + 1);
}

static tfm_span ahead_of(const tfm_state_sum *sum, size_t strip, size_t stop) {
  const size_t edge = edge_after(sum, share_of(sum, strip));
  return (tfm_span){strip + LEAD, stop + LEAD < edge ? stop + LEAD : edge};
}

static void correct_points(const tfm_state_sum *sum, size_t begin, size_t end) {
  const tfm_correction *correction = &sum->correction;
  tfm_add_multiple(correction->field, correction->factor, correction->addend,
                   (tfm_span){begin, end});
}

void tfm_form_edges(const tfm_state_sum *sum) {
  for_edges(sum, form_points);
}

void tfm_form_strip(const tfm_state_sum *sum, size_t strip, size_t stop) {
  const tfm_span span = ahead_of(sum, strip, stop);
  if (sum->correction.field) correct_points(sum, span.begin, span.end);
  form_points(sum, span.begin, span.end);
}

void tfm_correct_edges(const tfm_state_sum *sum) {
  for_edges(sum, correct_points);
}

static void correct_chunk(void *sum, size_t chunk, tfm_span span) {
  (void)chunk;
  span = ahead_of(sum, span.begin, span.end);
  correct_points(sum, span.begin, span.end);
}

void tfm_correct_strips(const tfm_state_sum *sum) {
  tfm_for_chunks(sum->threads, sum->layout->cells, sum->layout->cells, correct_chunk, (void *)sum);
}
