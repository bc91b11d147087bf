/* Fitted densities on vectors, against the formulas that they were fitted to. */
#include "generator/build/cache.h"
#include "runtime/core/error.h"
#include "tests/support/loading.h"

enum { POINTS = 2048 };
enum { UPPER, LOWER, ROOM, PRESSURE, FILLING, ALONE, INTEGRAL, VALUE, SLOPE, CURVATURE, ARRAYS };

static const char SOURCE[] =
    "#include <twofluid/generated.h>\n#include <twofluid/lanes_law.h>\n"
    "static void all(tfm_context *in) { double **f = in->fields;\n"
    "  for (ptrdiff_t i = 0; i < in->cells; i += TFM_WIDTH) {\n"
    "    tfm_store(f[4] + i, TFM_FILLING_PRESSURE(tfm_load(f[0] + i), tfm_load(f[1] + i),\n"
    "                                             tfm_load(f[2] + i)));\n"
    "    for (int order = -1; order <= 2; order++)\n"
    "      tfm_store(f[7 + order] + i, TFM_LAW(0, order, tfm_load(f[3] + i))); }\n"
    "  for (ptrdiff_t i = 0; i < in->cells; i++)\n"
    "    f[5][i] = TFM_FILLING_PRESSURE_ONE(f[0][i], f[1][i], f[2][i]); }\n"
    "static const tfm_model model = {.rates = all};\n"
    "const tfm_kernels TFM_KERNELS_NAME = {.version = TFM_MODEL_VERSION, .model = &model};\n";

static const double REFERENCE = 1e6;
static double values[ARRAYS][POINTS];

static void evaluate(const tfm_case *setup) {
  double *fields[ARRAYS];
  for (int i = 0; i < ARRAYS; i++)
    fields[i] = values[i];
  tfm_library library;
  tfm_error error;
  assert_succeeds(tfm_library_load(SOURCE, &library, &error), error);
  library.kernels->model->rates(
      &(tfm_context){.cells = POINTS, .fields = fields, .laws = setup->laws});
  tfm_library_close(&library);
}

/* Each gives the reference density over the density, at a pressure above the reference. */
typedef double expansion(double gauge);

static double polytropic(double gauge) {
  return pow(1 + gauge / REFERENCE, -1 / 1.4);
}

static double water(double gauge) {
  return 1 / (1 + gauge / (1000 * 1500.0 * 1500.0));
}

static double kinked(double gauge) {
  return 10 / (gauge < 2e5   ? 10 + 1e-5 * gauge
               : gauge < 4e5 ? 12 + 5e-4 * (gauge - 2e5)
                             : 112 + 1e-6 * (gauge - 4e5));
}

static double rigid(double gauge) {
  return (void)gauge, 1;
}

static const tfm_case *gas_over_water(void) {
  return load_edited(
      "upper = { density = ideal_gas { density = 10, pressure = 1e6, exponent = 1.4 } },\n"
      "lower = { density = compressible { density = 1000, pressure = 1e6, sound_speed = 1500 } },\n"
      "initial = { holdup = 0.5, pressure = 1e6 },",
      NULL);
}

/* Neighbours lie in different pieces. Some lie on the reference, and some have a trace of gas. */
static void fill(expansion *upper, expansion *lower, double decades) {
  uint64_t seed = 5;
  for (int i = 0; i < POINTS; i++) {
    const double gauge =
        i % 7 ? REFERENCE * (pow(10, decades * (2 * random_unit(&seed) - 1)) - 1) : 0;
    const double gas = i % 3 ? random_unit(&seed) : pow(10, -12 * random_unit(&seed));
    values[ROOM][i] = i % 5 ? 1 : 3;
    values[UPPER][i] = values[ROOM][i] * gas / upper(gauge);
    values[LOWER][i] = values[ROOM][i] * (1 - gas) / lower(gauge);
    values[PRESSURE][i] = gauge;
  }
}

static double worst_misfit(expansion *upper, expansion *lower) {
  double worst = 0;
  for (int i = 0; i < POINTS; i++) {
    const double found = values[FILLING][i];
    const double misfit = fabs(
        (values[UPPER][i] * upper(found) + values[LOWER][i] * lower(found)) / values[ROOM][i] - 1);
    worst = isnan(misfit) ? INFINITY : fmax(worst, misfit);
  }
  return worst;
}

TEST(a_fitted_law_has_the_formulas_value_integral_and_derivatives) {
  const double power = -1 / 1.4;
  fill(polytropic, water, 1);
  evaluate(gas_over_water());
  double misses[4] = {0};
  for (int i = 0; i < POINTS; i++) {
    const double pressure = REFERENCE + values[PRESSURE][i],
                 value = polytropic(values[PRESSURE][i]);
    const double errors[] = {
        (values[INTEGRAL][i] - (value * pressure - REFERENCE) / (power + 1)) / REFERENCE,
        values[VALUE][i] / value - 1, values[SLOPE][i] * pressure / (power * value) - 1,
        values[CURVATURE][i] * pressure * pressure / (power * (power - 1) * value) - 1};
    for (int k = 0; k < 4; k++)
      misses[k] = isnan(errors[k]) ? INFINITY : fmax(misses[k], fabs(errors[k]));
  }
  assert_at_most(misses[0], 1e-14);
  assert_at_most(misses[1], 1e-14);
  assert_at_most(misses[2], 1e-11);
  assert_at_most(misses[3], 1e-8);
}

TEST(the_fluids_fill_the_cell_at_the_pressure_that_is_found) {
  fill(polytropic, water, 1);
  evaluate(gas_over_water());
  assert_at_most(worst_misfit(polytropic, water), 1e-14);
  scratch_file("kinked.csv", "pressure,density\n1e5,1\n1.2e6,12\n1.4e6,112\n1.04e7,121\n");
  fill(kinked, rigid, 0.5);
  evaluate(load_edited(
      "upper = { density = csv 'kinked.csv' },\ninitial = { holdup = 0.5, pressure = 1e6 },",
      NULL));
  assert_at_most(worst_misfit(kinked, rigid), 1e-14);
}

TEST(loads_beyond_the_laws_get_the_ends_of_their_range) {
  const tfm_case *setup = gas_over_water();
  const double loads[][2] = {{0, 0},   {0, 0.5}, {1e-9, 0.5},  {NAN, 1},
                             {1e6, 0}, {0, 50},  {INFINITY, 1}};
  for (size_t i = 0; i < TFM_COUNT(loads); i++)
    values[UPPER][i] = loads[i][0], values[LOWER][i] = loads[i][1], values[ROOM][i] = 1;
  evaluate(setup);
  for (size_t i = 0; i < TFM_COUNT(loads); i++)
    assert_between(1 + values[FILLING][i] / REFERENCE, i < 4 ? 4e-5 : 1e3, i < 4 ? 5e-5 : 1.25e3);
}

TEST(a_lane_has_the_same_bits_in_any_place_and_beside_any_others) {
  static double before[ARRAYS][POINTS];
  const double garbage[] = {NAN, INFINITY, -INFINITY, 0, -1, 1e300, 1e-310};
  const tfm_case *setup = gas_over_water();
  uint64_t seed = 9;
  fill(polytropic, water, 2);
  evaluate(setup);
  assert_memory_equal(values[FILLING], values[ALONE], sizeof values[ALONE]);
  memcpy(before, values, sizeof values);
  for (int array = UPPER; array <= PRESSURE; array++)
    for (int i = 0; i < POINTS; i++)
      values[array][i] = i % 3 ? garbage[(int)(7 * random_unit(&seed))] : before[array][i / 3];
  evaluate(setup);
  for (int array = FILLING; array < ARRAYS; array++)
    for (int i = 0; i < POINTS; i += 3)
      assert_memory_equal(&values[array][i], &before[array][i / 3], sizeof(double));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_fitted_law_has_the_formulas_value_integral_and_derivatives),
      cmocka_unit_test(the_fluids_fill_the_cell_at_the_pressure_that_is_found),
      cmocka_unit_test(loads_beyond_the_laws_get_the_ends_of_their_range),
      cmocka_unit_test(a_lane_has_the_same_bits_in_any_place_and_beside_any_others),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
