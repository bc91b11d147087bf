/* The factors by blocks, against known solutions and against LAPACK's. */
#include "runtime/stepping/implicit/band.h"
#include "tests/support/testing.h"

enum { POINTS = 13, MOST = POINTS * TFM_MOST_BLOCK_FIELDS + 2 };

typedef struct problem {
  int fields, size, border;
  double entries[MOST][MOST], solution[MOST];
} problem;

/* The identity plus these entries, whose rows outweigh the diagonal. */
static void draw(problem *made, int fields, int lower, int upper, uint64_t seed) {
  *made = (problem){.fields = fields, .size = POINTS * fields, .border = 2};
  for (int row = 0; row < made->size + made->border; row++) {
    made->solution[row] = 1 + random_unit(&seed);
    for (int column = 0; column < made->size + made->border; column++) {
      const int offset = column / fields - row / fields;
      if (row >= made->size || column >= made->size || (offset >= -lower && offset <= upper))
        made->entries[row][column] = (random_unit(&seed) - 0.5) / (row < made->size ? 2 : 20);
    }
  }
}

/* With a band that is at least `width` blocks wide on each side. */
static tfm_status solve(const problem *given, bool pivoted, int width, double values[MOST + 2]) {
  const int count = given->size + given->border;
  tfm_band band;
  assert_true(tfm_band_create(&band, POINTS, given->fields, given->border));
  tfm_band_holds(&band, width, 0), tfm_band_holds(&band, -width, 0);
  do {
    assert_true(tfm_band_reset(&band));
    tfm_blocks_reset(&band.blocks, 0, POINTS);
    for (int row = 0; row < count; row++) {
      values[row] = given->solution[row];
      for (int column = 0; column < count; column++) {
        values[row] += given->entries[row][column] * given->solution[column];
        if (given->entries[row][column] != 0)
          tfm_band_add(&band, row, column, given->entries[row][column]);
      }
    }
  } while (!tfm_band_is_complete(&band));
  const tfm_status status = tfm_band_factor(&band, pivoted);
  if (status == TFM_OK) tfm_band_solve(&band, values);
  tfm_band_destroy(&band);
  return status;
}

static void assert_solves(const problem *given, bool pivoted) {
  double values[MOST + 2] = {0};
  assert_int_equal(solve(given, pivoted, 0, values), TFM_OK);
  for (int i = 0; i < given->size + given->border; i++)
    assert_near(values[i], given->solution[i], 1e-11);
}

static problem drawn;

TEST(blocks_of_every_size_and_width_give_the_solution_as_lapack_does) {
  for (int fields = 2; fields <= TFM_MOST_BLOCK_FIELDS; fields++)
    for (int shape = 0; shape < 12; shape++) {
      draw(&drawn, fields, shape / 3, shape % 3, 1 + (uint64_t)shape);
      assert_solves(&drawn, false);
      assert_solves(&drawn, true);
    }
}

/* A resumed run has not seen the entries that widened the unbroken one's band. */
TEST(a_wider_band_gives_the_same_bits) {
  for (int fields = 2; fields <= TFM_MOST_BLOCK_FIELDS; fields++) {
    double narrow[MOST + 2], wide[MOST + 2];
    draw(&drawn, fields, 2, 1, 7);
    assert_int_equal(solve(&drawn, false, 0, narrow), TFM_OK);
    assert_int_equal(solve(&drawn, false, 4, wide), TFM_OK);
    assert_memory_equal(narrow, wide, (size_t)drawn.size * sizeof(double));
  }
}

TEST(a_zero_on_the_diagonal_is_passed_by_within_its_block) {
  for (int fields = 2; fields <= TFM_MOST_BLOCK_FIELDS; fields++) {
    draw(&drawn, fields, 1, 1, 3);
    drawn.entries[0][0] = -1, drawn.entries[0][1] = drawn.entries[1][0] = 1;
    assert_solves(&drawn, false);
  }
}

TEST(a_singular_block_is_left_to_lapack) {
  for (int fields = 2; fields <= TFM_MOST_BLOCK_FIELDS; fields++) {
    double values[MOST + 2];
    draw(&drawn, fields, 1, 1, 5);
    for (int column = 0; column < fields; column++)
      drawn.entries[0][column] = -(column == 0);
    drawn.entries[0][fields] = drawn.entries[fields][0] = 1;
    assert_int_equal(solve(&drawn, false, 0, values), TFM_BREAKDOWN);
    assert_solves(&drawn, true);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(blocks_of_every_size_and_width_give_the_solution_as_lapack_does),
      cmocka_unit_test(a_wider_band_gives_the_same_bits),
      cmocka_unit_test(a_zero_on_the_diagonal_is_passed_by_within_its_block),
      cmocka_unit_test(a_singular_block_is_left_to_lapack),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
