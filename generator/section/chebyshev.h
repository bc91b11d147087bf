/* Chebyshev series on [-1, 1]. GSL's will not do: they allocate, and do not sample the ends. */
#pragma once

enum { TFM_SERIES_DEGREE = 16, TFM_SERIES_NODES = TFM_SERIES_DEGREE + 1 };

/* There is room for one degree more, which an integral needs. */
typedef struct tfm_series {
  double terms[TFM_SERIES_DEGREE + 2];
} tfm_series;

/* The Chebyshev-Lobatto nodes, rising from -1 to 1, and each polynomial's values there. */
typedef struct tfm_series_basis {
  double nodes[TFM_SERIES_NODES], values[TFM_SERIES_NODES][TFM_SERIES_NODES];
} tfm_series_basis;

void tfm_series_basis_init(tfm_series_basis *basis);
tfm_series tfm_series_through(const tfm_series_basis *basis, const double values[TFM_SERIES_NODES]);
double tfm_series_at(const tfm_series *series, double x);

/* The largest of the last interpolated terms, which bounds the error of a smooth function. */
double tfm_series_tail(const tfm_series *series);

tfm_series tfm_series_derivative(const tfm_series *series);

/* The integral from -1, times `factor`. */
tfm_series tfm_series_integral(const tfm_series *series, double factor);
