/* Chebyshev series: interpolation, Clenshaw's evaluation, derivative and integral. */
#include "generator/section/chebyshev.h"

#include <math.h>

enum { N = TFM_SERIES_DEGREE };

void tfm_series_basis_init(tfm_series_basis *basis) {
  for (int j = 0; j <= N; j++)
    basis->nodes[j] = sin(M_PI * (2 * j - N) / (2 * N));
  /* T_k at node j is the cosine of k (N - j) pi / N, which is again a node. */
  for (int k = 0; k <= N; k++)
    for (int j = 0; j <= N; j++) {
      const int turn = k * (N - j) % (2 * N);
      basis->values[k][j] = basis->nodes[turn <= N ? N - turn : turn - N];
    }
}

tfm_series tfm_series_through(const tfm_series_basis *basis,
                              const double values[TFM_SERIES_NODES]) {
  /* With the middle value taken out, a constant has no other terms, not even round-off. */
  const double middle = values[N / 2];
  tfm_series series = {{0}};
  for (int k = 0; k <= N; k++) {
    double sum = 0;
    for (int j = 0; j <= N; j++)
      sum += (j % N ? 2 : 1) * (values[j] - middle) * basis->values[k][j];
    series.terms[k] = sum / (k % N ? N : 2 * N);
  }
  series.terms[0] += middle;
  return series;
}

double tfm_series_at(const tfm_series *series, double x) {
  double last = 0, before_last = 0;
  for (int k = N + 1; k > 0; k--) {
    const double next = 2 * x * last + (series->terms[k] - before_last);
    before_last = last;
    last = next;
  }
  return x * last - before_last + series->terms[0];
}

double tfm_series_tail(const tfm_series *series) {
  return fmax(fabs(series->terms[N]), fmax(fabs(series->terms[N - 1]), fabs(series->terms[N - 2])));
}

tfm_series tfm_series_derivative(const tfm_series *series) {
  tfm_series slope = {{0}};
  for (int k = N; k > 0; k--)
    slope.terms[k - 1] = slope.terms[k + 1] + 2 * k * series->terms[k];
  slope.terms[0] /= 2;
  return slope;
}

tfm_series tfm_series_integral(const tfm_series *series, double factor) {
  tfm_series integral = {{0}};
  for (int k = N + 1; k > 0; k--) {
    const double lower = (k == 1 ? 2 : 1) * series->terms[k - 1];
    integral.terms[k] = factor * (lower - (k < N ? series->terms[k + 1] : 0)) / (2 * k);
    integral.terms[0] += k % 2 ? integral.terms[k] : -integral.terms[k];
  }
  return integral;
}
