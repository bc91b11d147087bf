/* Arnoldi's method finds the largest eigenvalues of an operator, so it is given rational functions
 * of J that make the wanted modes largest. Each factor is a solution with J and a real shift s.
 *
 *   1. s J / (s - J)^2, with a tiny s, finds the slowest modes.
 *   2. The Cayley transform (s + J) / (s - J) is above 1 in size for a mode that grows, and below
 *      for one that decays. A product of those over a ladder of shifts ranks the modes by their
 *      damping ratio, whatever their frequency. It fades out below the ladder, which removes
 *      neutral modes, and above it, where the grid resolves nothing but sound.
 *
 * A mode near the imaginary axis is slow or lightly damped, and so is found by one of the two. */
#include "runtime/studies/linear/modes.h"

#include "runtime/core/error.h"
#include "runtime/studies/linear/arnoldi.h"

#include <math.h>
#include <string.h>

enum { MOST_SHIFTS = 12, MOST_WANTED = 48 };

static const double SLOWEST_SHIFT = 1e-5, FASTEST_SHIFT = 16; /* of the transport rate */
static const double NEUTRAL = 1e-3;                           /* of the slowest shift */
static const double LADDER_RATIO = 8;

/* Of J's inverse, for a vector that is to count as a mode. */
static const double LARGEST_RESIDUAL = 1e-3;

typedef struct search {
  const tfm_linear_system *linear;
  tfm_line_modes *modes;
  size_t count, first; /* of the shifts, and the first that the operator takes */
  double shifts[MOST_SHIFTS];
  tfm_shifted *factors[MOST_SHIFTS];
  double *work;
  double reach; /* the largest size of a mode that the last search has found */
} search;

/* x = of_solution s / (s - J) x + of_x x */
static void filter(const search *work, size_t shift, double of_solution, double of_x, double *x) {
  const size_t count = work->linear->count;
  tfm_shifted_solve(work->factors[shift], memcpy(work->work, x, count * sizeof *x));
  for (size_t i = 0; i < count; i++)
    x[i] = of_solution * work->shifts[shift] * work->work[i] + of_x * x[i];
}

static void apply(void *context, double *x) {
  const search *work = context;
  filter(work, work->first, -1, 1, x);
  for (size_t shift = 1; shift < work->count; shift++)
    filter(work, shift, 2, -1, x);
  filter(work, work->count - 1, 1, 0, x);
}

static tfm_status add_shift(search *work, double shift, tfm_error *error) {
  work->shifts[work->count] = shift;
  return tfm_shifted_create(work->linear, shift, work->factors + work->count++, error);
}

/* From the Rayleigh quotient of 1 / (s - J). That of J would magnify a trace of a stiff mode. */
static double complex rate_by(const search *work, size_t shift, const double complex *shape,
                              double *residual) {
  const size_t count = work->linear->count;
  double *real = work->work, *imaginary = real + count, size = 0, miss = 0;
  double complex quotient = 0;
  for (size_t i = 0; i < count; i++)
    real[i] = creal(shape[i]), imaginary[i] = cimag(shape[i]);
  tfm_shifted_solve(work->factors[shift], real);
  tfm_shifted_solve(work->factors[shift], imaginary);
  for (size_t i = 0; i < count; i++) {
    quotient += conj(shape[i]) * (real[i] + I * imaginary[i]);
    size += creal(conj(shape[i]) * shape[i]);
  }
  quotient /= size;
  for (size_t i = 0; i < count; i++) {
    const double complex own = real[i] + I * imaginary[i] - quotient * shape[i];
    miss += creal(conj(own) * own);
  }
  const double complex rate = work->shifts[shift] - 1 / quotient;
  *residual = sqrt(miss / size) / cabs(quotient) * fmax(1, work->shifts[shift] / cabs(rate));
  return rate;
}

static double complex rate_of(const search *work, const double complex *shape, double *least) {
  double residual = 0;
  double complex best = NAN;
  *least = INFINITY;
  for (size_t shift = 0; shift < work->count; shift++) {
    const double complex rate = rate_by(work, shift, shape, &residual);
    if (residual < *least) *least = residual, best = rate;
  }
  return best;
}

static bool keep(const search *work, double complex rate, const double complex *shape) {
  tfm_line_modes *modes = work->modes;
  const double complex upper = creal(rate) + I * fabs(cimag(rate));
  size_t place = 0;
  for (size_t i = 0; i < modes->count; i++) {
    if (cabs(modes->list[i].rate - upper) <= LARGEST_RESIDUAL * cabs(rate)) return true;
    place += creal(modes->list[i].rate) > creal(rate);
  }
  if (place == TFM_MOST_MODES) return true;
  double complex *copy = calloc(work->linear->count, sizeof *copy);
  if (!copy) return false;
  for (size_t i = 0; i < work->linear->count; i++)
    copy[i] = cimag(rate) < 0 ? conj(shape[i]) : shape[i];
  if (modes->count == TFM_MOST_MODES) free(modes->list[--modes->count].shape);
  memmove(modes->list + place + 1, modes->list + place,
          (modes->count++ - place) * sizeof *modes->list);
  modes->list[place] = (tfm_line_mode){upper, copy};
  return true;
}

typedef struct tally {
  size_t found, growing, doubtful; /* the last are those that may grow, within their error */
} tally;

/* Keeps the modes that it finds. */
static tfm_status find(search *work, tfm_arnoldi_request request, tally *counts, tfm_error *error) {
  const size_t count = work->linear->count;
  TFM_AUTO(tfm_eigenpairs_release) tfm_eigenpairs found;
  if (!tfm_find_largest((tfm_operator){count, apply, work}, request, &found))
    return TFM_NO_MEMORY(error);
  *counts = (tally){.found = found.count};
  for (size_t i = 0; i < found.count; i++) {
    double residual = 0;
    const double complex rate = rate_of(work, found.vectors + i * count, &residual);
    if (!(cabs(rate) > NEUTRAL * work->shifts[0])) continue;
    work->reach = fmax(work->reach, cabs(rate));
    counts->doubtful += creal(rate) > -residual * cabs(rate);
    if (residual > LARGEST_RESIDUAL) continue;
    counts->growing += tfm_grows(rate);
    if (!keep(work, rate, found.vectors + i * count)) return TFM_NO_MEMORY(error);
  }
  return TFM_OK;
}

static tfm_status find_slowest(search *work, tfm_arnoldi_request request, tally *counts,
                               tfm_error *error) {
  TFM_TRY(add_shift(work, SLOWEST_SHIFT * work->linear->transport, error));
  return find(work, request, counts, error);
}

/* It begins within the reach of the first search. */
static tfm_status build_ladder(search *work, tfm_error *error) {
  const double transport = work->linear->transport, top = FASTEST_SHIFT * transport,
               foot = fmax(work->shifts[0], fmin(work->reach / 4, transport));
  const int rungs = (int)ceil(log(top / foot) / log(LADDER_RATIO));
  for (int rung = 0; rung <= rungs; rung++)
    TFM_TRY(add_shift(work, foot * pow(top / foot, (double)rung / rungs), error));
  work->first = 1;
  return TFM_OK;
}

static tfm_status search_roughly(search *work, bool *is_stable, tfm_error *error) {
  tally slow, light;
  TFM_TRY(find_slowest(work, (tfm_arnoldi_request){2, 12, 3, 1e-2}, &slow, error));
  TFM_TRY(build_ladder(work, error));
  TFM_TRY(find(work, (tfm_arnoldi_request){2, 20, 5, 1e-2}, &light, error));
  *is_stable = slow.found > 0 && light.found > 0 && slow.doubtful + light.doubtful == 0;
  return TFM_OK;
}

/* Many modes that are about equally damped are slow to tell apart. One that grows stands out from
 * those, so a search for it need not go on until it has found any. */
static tfm_status search_closely(search *work, tfm_mode_search kind, tfm_error *error) {
  const bool needs_any = kind == TFM_RIGHTMOST_MODES;
  tfm_arnoldi_request request = {10, 36, needs_any ? 20 : 6, needs_any ? 1e-8 : 1e-5};
  tally counts;
  TFM_TRY(find_slowest(work, request, &counts, error));
  TFM_TRY(build_ladder(work, error));
  /* Where all that it finds grow, one that it has not reached may grow faster. */
  do {
    TFM_TRY(find(work, request, &counts, error));
    request.wanted *= 2, request.basis *= 2;
  } while (counts.growing == counts.found && (needs_any || counts.found > 0) &&
           request.wanted <= MOST_WANTED);
  return TFM_OK;
}

static tfm_status search_anew(const tfm_linear_system *linear, tfm_mode_search kind,
                              tfm_line_modes *modes, bool *is_roughly_stable, tfm_error *error) {
  search work = {linear, modes, .work = calloc(2 * linear->count, sizeof(double))};
  const unsigned mode = tfm_flush_subnormals();
  const tfm_status status = !work.work          ? TFM_NO_MEMORY(error)
                            : is_roughly_stable ? search_roughly(&work, is_roughly_stable, error)
                                                : search_closely(&work, kind, error);
  tfm_restore_subnormals(mode);
  for (size_t i = 0; i < work.count; i++)
    tfm_shifted_destroy(work.factors[i]);
  free(work.work);
  return status;
}

tfm_status tfm_find_modes(const tfm_linear_system *linear, tfm_mode_search kind,
                          tfm_line_modes *modes, tfm_error *error) {
  *modes = (tfm_line_modes){0};
  bool is_stable = false;
  if (kind == TFM_GROWING_MODES) TFM_TRY(search_anew(linear, kind, modes, &is_stable, error));
  tfm_modes_release(modes);
  if (is_stable) return TFM_OK;
  TFM_TRY(search_anew(linear, kind, modes, NULL, error));
  return modes->count > 0
             ? TFM_OK
             : TFM_FAIL(error, TFM_BREAKDOWN, "the search for its modes has found none");
}

void tfm_modes_release(tfm_line_modes *modes) {
  for (size_t i = 0; i < modes->count; i++)
    free(modes->list[i].shape);
  modes->count = 0;
}
