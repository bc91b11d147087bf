/* Balanced residualisation from the frequency response alone, so that its cost does not depend on
 * the number of cells (Gosea, Gugercin and Beattie, SIAM J. Sci. Comput. 44, 2022; Liljegren-Sailer
 * and Gosea, ibid. 46, 2024).
 *
 * It truncates G(z) = H(1 / z) - H(0), which keeps the steady gain exact. With quadrature weights,
 * the Loewner matrix of G's samples is the product of the two Gramians' square roots, and its
 * singular values are Hankel's. The Gramians are integrals over frequency, and so exist for an
 * unstable system too. */
#include "runtime/studies/linear/reduction.h"

#include "runtime/core/error.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

/* Of the largest singular value. The responses are differences, with about as many digits. */
static const double NOISE = 1e-7;

typedef struct matrix {
  size_t rows, columns;
  double *values;
} matrix;

#define AT(matrix, row, column) ((matrix).values[(column) * (matrix).rows + (row)])

enum { LOEWNER, SHIFTED, OF_INPUTS, OF_OUTPUTS, LEFT, RIGHT, SINGULAR, PRODUCT, SCALES, MATRICES };

typedef struct reduction {
  const tfm_response_table *table;
  matrix of[MATRICES];
} reduction;

static void release(reduction *work) {
  for (size_t i = 0; i < MATRICES; i++)
    free(work->of[i].values);
}

/* The even frequencies give the rows, and the odd ones the columns. Each gives a real part and an
 * imaginary one. */
static bool allocate(reduction *work) {
  const tfm_response_table *table = work->table;
  const size_t parts = table->count / 2 * 2, rows = parts * table->outputs,
               columns = parts * table->inputs, rank = MIN(rows, columns);
  const size_t sizes[MATRICES][2] = {{rows, columns},
                                     {rows, columns},
                                     {rows, table->inputs},
                                     {table->outputs, columns},
                                     {rows, rank},
                                     {rank, columns},
                                     {rank, 1},
                                     {rows, TFM_HIGHEST_ORDER},
                                     {table->outputs + table->inputs, 1}};
  bool made = true;
  for (size_t i = 0; i < MATRICES; i++) {
    work->of[i] =
        (matrix){sizes[i][0], sizes[i][1], calloc(sizes[i][0] * sizes[i][1], sizeof(double))};
    made &= work->of[i].values != NULL;
  }
  return made;
}

static double *output_scales(const reduction *work) {
  return work->of[SCALES].values;
}

static double *input_scales(const reduction *work) {
  return work->of[SCALES].values + work->table->outputs;
}

/* Inputs and outputs have units, so each is scaled to the size of its largest response. */
static void choose_scales(const reduction *work) {
  const tfm_response_table *table = work->table;
  const size_t all = table->count * table->inputs * table->outputs;
  double *of_outputs = output_scales(work), *of_inputs = input_scales(work);
  for (size_t i = 0; i < table->outputs + table->inputs; i++)
    of_outputs[i] = 1e-100;
  for (size_t i = 0; i < all; i++)
    of_outputs[i % table->outputs] =
        fmax(of_outputs[i % table->outputs], cabs(table->responses[i]));
  for (size_t i = 0; i < all; i++) {
    double *own = of_inputs + i / table->outputs % table->inputs;
    *own = fmax(*own, cabs(table->responses[i]) / of_outputs[i % table->outputs]);
  }
}

typedef struct sample {
  double complex z, value;
  double weight;
} sample;

static sample sample_of(const reduction *work, size_t number, size_t output, size_t input) {
  const tfm_response_table *table = work->table;
  const double *frequencies = table->frequencies;
  const size_t channel = input * table->outputs + output;
  const double span = 1 / frequencies[number - (number > 0)] -
                      1 / frequencies[number + (number + 1 < table->count)];
  const double complex response =
      table->responses[number * table->inputs * table->outputs + channel];
  return (sample){I / frequencies[number],
                  (conj(response) - table->steady[channel]) / output_scales(work)[output] /
                      input_scales(work)[input],
                  sqrt(span / M_PI)};
}

/* The products of the real and imaginary parts of two factors, from their product and that with the
 * second's conjugate. */
static void put_block(matrix into, size_t row, size_t column, double complex product,
                      double complex with_conjugate) {
  AT(into, row, column) = creal(product + with_conjugate) / 2;
  AT(into, row, column + 1) = cimag(product - with_conjugate) / 2;
  AT(into, row + 1, column) = cimag(product + with_conjugate) / 2;
  AT(into, row + 1, column + 1) = creal(with_conjugate - product) / 2;
}

static void fill(const reduction *work) {
  const size_t inputs = work->table->inputs, outputs = work->table->outputs;
  for (size_t row = 0; row < work->of[LOEWNER].rows; row += 2)
    for (size_t column = 0; column < work->of[LOEWNER].columns; column += 2) {
      const size_t output = row / 2 % outputs, input = column / 2 % inputs;
      const sample left = sample_of(work, row / 2 / outputs * 2, output, input),
                   right = sample_of(work, column / 2 / inputs * 2 + 1, output, input);
      const double complex near = left.weight * right.weight / (right.z - left.z),
                           far = left.weight * right.weight / (conj(right.z) - left.z);
      put_block(work->of[LOEWNER], row, column, near * (left.value - right.value),
                far * (left.value - conj(right.value)));
      put_block(work->of[SHIFTED], row, column,
                near * (left.z * left.value - right.z * right.value),
                far * (left.z * left.value - conj(right.z * right.value)));
      AT(work->of[OF_INPUTS], row, input) = left.weight * creal(left.value);
      AT(work->of[OF_INPUTS], row + 1, input) = left.weight * cimag(left.value);
      AT(work->of[OF_OUTPUTS], output, column) = right.weight * creal(right.value);
      AT(work->of[OF_OUTPUTS], output, column + 1) = right.weight * cimag(right.value);
    }
}

/* result = first second, of which it takes as many rows and columns as it has. */
static void multiply(matrix first, bool first_transposed, matrix second, bool second_transposed,
                     matrix result) {
  const size_t inner = first_transposed ? first.rows : first.columns;
  for (size_t column = 0; column < result.columns; column++)
    for (size_t row = 0; row < result.rows; row++) {
      double sum = 0;
      for (size_t k = 0; k < inner; k++)
        sum += (first_transposed ? AT(first, k, row) : AT(first, row, k)) *
               (second_transposed ? AT(second, column, k) : AT(second, k, column));
      AT(result, row, column) = sum;
    }
}

/* With L = Z S Y', G has the matrices Z' M Y, Z' B and C Y, where Z and Y are over the root of S.
 * H then has A = the inverse of the first, and the others follow. */
static bool project(const reduction *work, const tfm_state_space *model) {
  const matrix *of = work->of;
  const size_t order = model->states, inputs = model->inputs, outputs = model->outputs;
  const matrix a = {order, order, model->a}, b = {order, inputs, model->b},
               c = {outputs, order, model->c}, d = {outputs, inputs, model->d},
               wide = {of[SHIFTED].rows, order, of[PRODUCT].values},
               b_of_g = {order, inputs, of[LOEWNER].values},
               c_of_g = {outputs, order, of[PRODUCT].values};
  for (size_t k = 0; k < order; k++) {
    for (size_t row = 0; row < of[LEFT].rows; row++)
      AT(of[LEFT], row, k) /= sqrt(of[SINGULAR].values[k]);
    for (size_t column = 0; column < of[RIGHT].columns; column++)
      AT(of[RIGHT], k, column) /= sqrt(of[SINGULAR].values[k]);
  }
  multiply(of[SHIFTED], false, of[RIGHT], true, wide);
  multiply(of[LEFT], true, wide, false, a);
  multiply(of[LEFT], true, of[OF_INPUTS], false, b_of_g);
  multiply(of[OF_OUTPUTS], false, of[RIGHT], true, c_of_g);
  int pivots[TFM_HIGHEST_ORDER];
  if (LAPACKE_dgetrf(LAPACK_COL_MAJOR, (int)order, (int)order, a.values, (int)order, pivots) != 0 ||
      LAPACKE_dgetri(LAPACK_COL_MAJOR, (int)order, a.values, (int)order, pivots) != 0)
    return false;
  multiply(a, false, b_of_g, false, b);
  multiply(c_of_g, false, a, false, c);
  multiply(c_of_g, false, b, false, d);
  for (size_t i = 0; i < order * inputs; i++)
    b.values[i] *= input_scales(work)[i / order];
  for (size_t i = 0; i < outputs * order; i++)
    c.values[i] *= -output_scales(work)[i % outputs];
  for (size_t i = 0; i < outputs * inputs; i++)
    d.values[i] = work->table->steady[i] -
                  d.values[i] * output_scales(work)[i % outputs] * input_scales(work)[i / outputs];
  return true;
}

tfm_status tfm_reduce(const tfm_response_table *table, size_t order, tfm_state_space *model,
                      double *importance, tfm_error *error) {
  TFM_AUTO(release) reduction work = {.table = table};
  const matrix *of = work.of;
  if (!allocate(&work)) return TFM_NO_MEMORY(error);
  choose_scales(&work);
  fill(&work);
  const int rows = (int)of[LOEWNER].rows;
  const double *singular = of[SINGULAR].values;
  if (LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', rows, (int)of[LOEWNER].columns, of[LOEWNER].values,
                     rows, of[SINGULAR].values, of[LEFT].values, rows, of[RIGHT].values,
                     (int)of[RIGHT].rows) != 0)
    return TFM_FAIL(error, TFM_BREAKDOWN, "LAPACK has not found the response's singular values");
  while (order > 0 && !(singular[order - 1] > NOISE * fmax(singular[0], 1)))
    order--;
  if (order == 0)
    return TFM_REFUSE(error, "",
                      "the outputs follow the inputs at once or not at all, so there are no "
                      "states to keep; leave out --order");
  for (size_t i = 0; i < TFM_HIGHEST_ORDER; i++)
    importance[i] = singular[i] / singular[0];
  if (!tfm_state_space_create(model, order, table->inputs, table->outputs))
    return TFM_NO_MEMORY(error);
  if (project(&work, model)) return TFM_OK;
  return TFM_FAIL(error, TFM_BREAKDOWN, "the model of order %zu is singular; try another order",
                  order);
}
