/* The matrix of a made-up model with a wall of rings, which is the same whether or not the rings
 * are local fields. */
#include "runtime/stepping/implicit/matrix.h"
#include "tests/support/testing.h"

#include <omp.h>
#include <stdio.h>

enum { TIME, LEVEL, HEAT_LOST, VELOCITY, MASS, FIRST_RING, MOST_RINGS = 14, ENTRIES = 8 };

typedef struct shape {
  size_t cells;
  int rings;
  bool periodic;
  bool tangled; /* with every kind of coupling that the trait allows */
} shape;

typedef struct made_up {
  tfm_system system; /* first, so that `evaluate` finds the rest */
  tfm_case setup;
  tfm_kernels kernels;
  tfm_jacobian jacobian;
  tfm_quantity unknowns[FIRST_RING + MOST_RINGS + 1];
  tfm_diagonal diagonals[128];
  tfm_image images[2 * (MOST_RINGS + 3)];
  tfm_entry entries[ENTRIES];
  tfm_matrix *matrix;
  uint64_t seed;
} made_up;

static void evaluate(tfm_context *in) {
  made_up *own = (made_up *)in;
  for (int i = 0; i < own->jacobian.diagonal_count; i++) {
    const tfm_diagonal *diagonal = own->diagonals + i;
    const bool decays = diagonal->row == diagonal->column && diagonal->offset == 0;
    for (size_t point = 0; point < own->setup.cells + diagonal->last_face; point++)
      in->partials[i][point] = 2 * random_unit(&own->seed) - 1 - (decays ? 9 : 0);
  }
  memcpy(in->entries, own->entries, (size_t)own->jacobian.entries * sizeof(tfm_entry));
}

static void couple(made_up *own, int row, int column, int offset) {
  const int array = own->jacobian.diagonal_count++;
  own->diagonals[array] = (tfm_diagonal){row, column, offset, array, row == VELOCITY};
  own->jacobian.arrays++;
}

/* The energy follows the rings, so that local fields lie between the others. */
static void couple_chain(made_up *own, int energy) {
  const int flow[] = {VELOCITY, MASS, energy};
  for (int i = 0; i < 27; i++)
    couple(own, flow[i / 9], flow[i / 3 % 3], i % 3 - 1);
  for (int ring = FIRST_RING; ring < energy; ring++) {
    const int inner = ring > FIRST_RING ? ring - 1 : energy;
    couple(own, ring, ring, 0);
    couple(own, ring, inner, 0);
    couple(own, inner, ring, 0);
  }
  couple(own, HEAT_LOST, energy - 1, 0);
  couple(own, FIRST_RING, MASS, 0);
  couple(own, FIRST_RING, VELOCITY, 0);
  couple(own, FIRST_RING, VELOCITY, 1);
}

static void tangle(made_up *own, int energy, bool periodic) {
  const int last = energy - 1, of_end = energy + 1, total = energy + 2;
  const int couplings[][3] = {
      {FIRST_RING, MASS, -2},     {FIRST_RING, MASS, 1},    {last, VELOCITY, 2},
      {last, VELOCITY, -1},       {last, FIRST_RING, 0},    {MASS, last, 0},
      {last, LEVEL, 0},           {LEVEL, MASS, 0},         {last, total, 0},
      {total, energy, 0},         {FIRST_RING, of_end, 0},  {HEAT_LOST, MASS, 0},
      {HEAT_LOST, FIRST_RING, 0}, {last, TFM_SCATTER(0), 0}};
  for (size_t i = 0; i < sizeof couplings / sizeof *couplings; i++)
    couple(own, couplings[i][0], couplings[i][1], couplings[i][2]);
  const tfm_entry entries[] = {{TFM_SCATTER(0), VELOCITY, 1, 0, 0.7},
                               {of_end, MASS, 0, 0, 0.4},
                               {of_end, VELOCITY, 0, 1, -0.3},
                               {energy, TFM_NEW_ROW, 1, 0, 0},
                               {energy, MASS, 1, 1, 0.6}};
  memcpy(own->entries, entries, sizeof entries);
  own->jacobian.entries = sizeof entries / sizeof *entries;
  own->jacobian.derived = 2, own->jacobian.of_ends = 1;
  if (!periodic) own->images[2 * (size_t)(MASS - VELOCITY)].value = of_end;
}

static made_up *make_up(shape wanted, unsigned ring_traits) {
  made_up *own = calloc(1, sizeof *own);
  require(own, "no memory");
  const int energy = FIRST_RING + wanted.rings;
  for (int row = VELOCITY; row <= energy; row++) {
    own->unknowns[row].place = row == VELOCITY ? TFM_ON_FACES : TFM_ON_CELLS;
    own->unknowns[row].traits = row >= FIRST_RING && row < energy ? ring_traits : 0;
    for (int end = 0; end < 2; end++)
      own->images[2 * (row - VELOCITY) + end].sign = row == VELOCITY ? -1 : 1;
  }
  own->jacobian =
      (tfm_jacobian){.evaluate = evaluate, .diagonals = own->diagonals, .images = own->images};
  couple_chain(own, energy);
  if (wanted.tangled) tangle(own, energy, wanted.periodic);
  own->setup.cells = wanted.cells;
  own->kernels.jacobians[TFM_WHOLE] = &own->jacobian;
  tfm_system *system = &own->system;
  system->setup = &own->setup;
  system->subsystems = system, system->subsystem_count = 1;
  system->context.kernels = &own->kernels;
  system->grid.cells = (ptrdiff_t)wanted.cells;
  system->model.unknowns = (tfm_table){(size_t)energy + 1, own->unknowns};
  system->model.end_traits[0] = system->model.end_traits[1] = wanted.periodic ? TFM_WRAPS : 0;
  assert_true(tfm_layout_of(system->model.unknowns, wanted.cells, &system->layout));
  tfm_error error;
  assert_succeeds(tfm_matrix_create(system, TFM_WHOLE, &own->matrix, &error), error);
  tfm_matrix_linearise(own->matrix, NULL, NULL);
  return own;
}

static void discard(made_up *own) {
  tfm_matrix_destroy(own->matrix);
  free(own->system.chunk_totals);
  free(own->system.layout.parts);
  free(own);
}

static double *random_values(size_t count, uint64_t seed) {
  double *values = calloc(count, sizeof *values);
  require(values, "no memory");
  for (size_t i = 0; i < count; i++)
    values[i] = 0.5 + random_unit(&seed);
  return values;
}

/* The solve comes after a newer Jacobian and a product with that, which must not disturb it. */
static double *product_and_solution(shape wanted, unsigned ring_traits, bool local_steps,
                                    size_t *count) {
  made_up *own = make_up(wanted, ring_traits);
  const size_t size = own->system.layout.size;
  double *values = random_values(*count = 2 * size, 1), *steps = random_values(wanted.cells + 2, 2);
  assert_int_equal(tfm_matrix_factor(own->matrix, 5, NULL), TFM_OK);
  assert_int_equal(tfm_matrix_factor(own->matrix, 0.3, local_steps ? steps : NULL), TFM_OK);
  tfm_matrix_linearise(own->matrix, NULL, NULL);
  tfm_listed list;
  assert_true(tfm_matrix_list(own->matrix, &list));
  tfm_listed_multiply(&list, values);
  tfm_listed_release(&list);
  tfm_matrix_solve(own->matrix, values + size);
  free(steps);
  discard(own);
  return values;
}

TEST(local_fields_change_no_solution_and_no_product) {
  const size_t cells[] = {2, 5, 131};
  const int rings[] = {1, 2, 5, MOST_RINGS};
  for (unsigned i = 0; i < 8 * 3 * 4; i++) {
    const shape wanted = {cells[i / 8 % 3], rings[i / 24], i & 1, i & 2};
    size_t count = 0;
    double *expected = product_and_solution(wanted, 0, i & 4, &count);
    double *found = product_and_solution(wanted, TFM_LOCAL, i & 4, &count);
    for (size_t k = 0; k < count; k++)
      require(fabs(found[k] - expected[k]) <= 1e-12 * (1 + fabs(expected[k])),
              "shape %u, value %zu of %zu: %.17g for %.17g", i, k, count, found[k], expected[k]);
    free(expected);
    free(found);
  }
}

static double seconds_a_step(int rings, unsigned ring_traits) {
  made_up *own = make_up((shape){.cells = 1000, .rings = rings}, ring_traits);
  double *values = random_values(own->system.layout.size, 1), least = INFINITY;
  for (int repeat = 0; repeat < 20; repeat++) {
    const double start = omp_get_wtime();
    assert_int_equal(tfm_matrix_factor(own->matrix, 0.3, NULL), TFM_OK);
    for (int iteration = 0; iteration < 3; iteration++)
      tfm_matrix_solve(own->matrix, values);
    least = fmin(least, omp_get_wtime() - start);
  }
  free(values);
  discard(own);
  return least;
}

TEST(local_fields_cost_less_than_a_wider_band) {
  const double one = seconds_a_step(1, TFM_LOCAL), many = seconds_a_step(MOST_RINGS, TFM_LOCAL);
  const double in_band = seconds_a_step(MOST_RINGS, 0);
  if (getenv("TWOFLUID_TEST_FIGURES"))
    printf("1 ring %.3g s, %d rings %.3g s, in the band %.3g s\n", one, MOST_RINGS, many, in_band);
  assert_at_most(many, in_band);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(local_fields_change_no_solution_and_no_product),
      long_test(local_fields_cost_less_than_a_wider_band),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
