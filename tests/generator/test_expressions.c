/* The generator on random functions: compiled, they give what they give in Lua. */
#include "generator/build/cache.h"
#include "tests/support/testing.h"

#include <lauxlib.h>
#include <lualib.h>

enum { FUNCTIONS = 16, POINTS = 83, ROOM = POINTS + 2 * TFM_PADDING };

static lua_State *open_helper(void) {
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  lua_pushstring(lua, SOURCE_DIR);
  lua_setglobal(lua, "root");
  const char *script = "table.insert(package.searchers, function(name)"
                       "  return loadfile(root .. '/' .. name:gsub('%.', '/') .. '.lua') end)"
                       "return dofile(root .. '/tests/generator/expressions.lua')";
  require(luaL_dostring(lua, script) == LUA_OK, "%s", lua_tostring(lua, -1));
  return lua;
}

/* Leaves the result on the stack, above the module. */
static void call(lua_State *lua, const char *name, int number, double x, double y) {
  lua_settop(lua, 1);
  lua_getfield(lua, 1, name);
  lua_pushinteger(lua, number);
  lua_pushnumber(lua, x);
  lua_pushnumber(lua, y);
  require(lua_pcall(lua, 3, 1, 0) == LUA_OK, "%s", lua_tostring(lua, -1));
}

static double plain(lua_State *lua, int function, double x, double y) {
  call(lua, "plain", function + 1, x, y);
  return lua_tonumber(lua, -1);
}

static double worse(double worst, double value, double expected) {
  const double miss = fabs(value - expected) / (1 + fabs(expected));
  return miss <= worst ? worst : isnan(miss) ? INFINITY : miss;
}

TEST(random_functions_their_derivatives_and_stencils_compile_to_what_lua_gives) {
  static double inputs[2][ROOM], results[3 * FUNCTIONS][ROOM];
  double *values[3 * FUNCTIONS];
  uint64_t seed = 7;
  for (int i = 0; i < 2 * ROOM; i++)
    inputs[i / ROOM][i % ROOM] = 4 * random_unit(&seed) - 2;
  for (int i = 0; i < 3 * FUNCTIONS; i++)
    values[i] = results[i];
  double *x = inputs[0] + TFM_PADDING, *y = inputs[1] + TFM_PADDING;
  const double h = 1e-6;

  lua_State *lua = open_helper();
  tfm_library library;
  tfm_error error;
  call(lua, "source", FUNCTIONS, 0, 0);
  assert_contains(lua_tostring(lua, -1), "if (taken) TFM_ALONG_STRIP");
  assert_succeeds(tfm_library_load(lua_tostring(lua, -1), &library, &error), error);
  const tfm_model *model = library.kernels->model;
  tfm_routine *const one_pass_and_several[] = {model->observe, model->rates};
  for (int kernel = 0; kernel < 2; kernel++) {
    memset(results, 0, sizeof results);
    one_pass_and_several[kernel](
        &(tfm_context){.cells = POINTS, .coefficients = (double *[]){x, y}, .fields = values});
    double value_miss = 0, slope_miss = 0;
    for (int f = 0, row = 0; f < FUNCTIONS; f++, row += 3)
      for (int i = 0; i < POINTS; i++) {
        const double slope =
            (plain(lua, f, x[i] + h, y[i]) - plain(lua, f, x[i] - h, y[i])) / (2 * h);
        const double stencil =
            plain(lua, f, x[i + 2], y[i + 2]) - plain(lua, f, x[i - 1], y[i - 1]);
        value_miss = worse(value_miss, results[row][i], plain(lua, f, x[i], y[i]));
        slope_miss = worse(slope_miss, results[row + 1][i], slope);
        value_miss = worse(value_miss, results[row + 2][i], stencil);
      }
    assert_at_most(value_miss, 1e-12);
    assert_at_most(slope_miss, 1e-6);
  }
  tfm_library_close(&library);
  lua_close(lua);
}

TEST(vector_logarithms_and_exponentials_are_good_to_round_off_over_their_whole_range) {
  const char *source =
      "#include <twofluid/generated.h>\n#include <twofluid/lanes_math.h>\n"
      "static void both(tfm_context *in) { for (ptrdiff_t i = 0; i < in->cells; i += TFM_WIDTH) {\n"
      "  tfm_store(in->fields[2] + i, tfm_log(tfm_load(in->fields[0] + i)));\n"
      "  tfm_store(in->fields[3] + i, tfm_exp(tfm_load(in->fields[1] + i))); } }\n"
      "static const tfm_model model = {.rates = both};\n"
      "const tfm_kernels TFM_KERNELS_NAME = {.version = TFM_MODEL_VERSION, .model = &model};\n";
  enum { COUNT = 20000, SPECIALS = 4 };
  static double x[COUNT] = {0, -1, INFINITY, NAN}, y[COUNT] = {-INFINITY, NAN, 800, -800};
  static double logs[COUNT], exps[COUNT];
  uint64_t seed = 1;
  for (int i = SPECIALS; i < COUNT; i++) {
    y[i] = (2 * random_unit(&seed) - 1) * (i % 2 ? 700 : 1);
    x[i] = exp(y[i]);
  }
  tfm_library library;
  tfm_error error;
  assert_succeeds(tfm_library_load(source, &library, &error), error);
  library.kernels->model->rates(
      &(tfm_context){.cells = COUNT, .fields = (double *[]){x, y, logs, exps}});
  tfm_library_close(&library);
  double miss = 0;
  for (int i = SPECIALS; i < COUNT; i++)
    miss = worse(worse(miss, logs[i] / log(x[i]) - 1, 0), exps[i] / x[i] - 1, 0);
  assert_at_most(miss, 1.2e-15);
  assert_true(logs[0] == -INFINITY && isnan(logs[1]) && logs[2] == INFINITY && isnan(logs[3]));
  assert_true(exps[0] == 0 && isnan(exps[1]) && exps[2] == INFINITY && exps[3] == 0);
}

static long double churchill(long double reynolds, long double roughness) {
  const long double a = powl(2.457L * logl(powl(7 / reynolds, 0.9L) + 0.27L * roughness), 16);
  return 2 * powl(powl(8 / reynolds, 12) + powl(a + powl(37530 / reynolds, 16), -1.5L), 1.0L / 12);
}

enum { SAMPLES = 64 * 400, LAWS = 6 };
typedef struct law_table {
  double x[SAMPLES], y[SAMPLES], values[LAWS][SAMPLES];
} law_table;

static void evaluate_laws(law_table *tables, int count) {
  lua_State *lua = open_helper();
  tfm_library library;
  tfm_error error;
  call(lua, "laws", 0, 0, 0);
  assert_succeeds(tfm_library_load(lua_tostring(lua, -1), &library, &error), error);
  for (law_table *table = tables; table < tables + count; table++) {
    double *values[LAWS];
    for (int law = 0; law < LAWS; law++)
      values[law] = table->values[law];
    library.kernels->model->rates(&(tfm_context){
        .cells = SAMPLES, .coefficients = (double *[]){table->x, table->y}, .fields = values});
  }
  tfm_library_close(&library);
  lua_close(lua);
}

/* In rising order most strips take one short form alone, and shuffled they take all. */
TEST(churchills_short_forms_are_his_formula_whatever_the_neighbours) {
  static law_table tables[2];
  const double roughnesses[] = {0, 1e-6, 1e-4, 1e-2, 0.05, 1, 3, 1e4}; /* a film's is large */
  const int each = SAMPLES / (int)(sizeof roughnesses / sizeof *roughnesses);
  for (int i = 0; i < SAMPLES; i++) {
    const int place = i % each, elsewhere = i * 7919 % SAMPLES;
    tables[1].x[elsewhere] = tables[0].x[i] = pow(10, 9 * pow(place * 2.0 / each - 1, 3) + 3.3);
    tables[1].y[elsewhere] = tables[0].y[i] = roughnesses[i / each];
  }
  evaluate_laws(tables, 2);
  double miss = 0;
  for (int i = 0; i < SAMPLES; i++) {
    const double factor = tables[0].values[0][i];
    miss = worse(miss, (double)(factor / churchill(tables[0].x[i], tables[0].y[i]) - 1), 0);
    assert_true(factor == tables[1].values[0][i * 7919 % SAMPLES]);
  }
  assert_at_most(miss, 1e-14);
}

TEST(roots_by_products_are_good_to_round_off_over_the_whole_range) {
  static law_table table = {.x = {0, -1, INFINITY, NAN, 1e-305, 1e305}};
  const long double exponents[LAWS] = {0, 0.9L, 1.0L / 12, 1.0L / 3, -0.2L, -11.0L / 12};
  uint64_t seed = 3;
  for (int i = 6; i < SAMPLES; i++)
    table.x[i] = exp((2 * random_unit(&seed) - 1) * (i % 2 ? 690 : 10));
  evaluate_laws(&table, 1);
  double miss = 0;
  for (int law = 1; law < LAWS; law++) {
    const double *powers = table.values[law];
    for (int i = 0; i < 6; i++) {
      const double expected = pow(table.x[i], (double)exponents[law]);
      assert_true(isnan(expected) ? isnan(powers[i]) : powers[i] == expected);
    }
    for (int i = 6; i < SAMPLES; i++)
      miss = worse(miss, (double)(powers[i] / powl(table.x[i], exponents[law]) - 1), 0);
  }
  assert_at_most(miss, 1e-14);
}

TEST(a_branch_in_plain_lua_is_refused_with_its_line_and_the_way_to_write_it) {
  lua_State *lua = open_helper();
  int index = 1;
  for (; call(lua, "refusal", index, 0, 0), !lua_isnil(lua, -1); index++) {
    assert_contains(lua_tostring(lua, -1), "expressions.lua:");
    assert_contains(lua_tostring(lua, -1), "where(x <");
  }
  assert_int_equal(index, 8);
  lua_close(lua);
}

TEST(constants_fold_and_equal_expressions_are_one_node) {
  lua_State *lua = open_helper();
  call(lua, "simplifies", 0, 0, 0);
  assert_true(lua_toboolean(lua, -1));
  lua_close(lua);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_functions_their_derivatives_and_stencils_compile_to_what_lua_gives),
      cmocka_unit_test(
          vector_logarithms_and_exponentials_are_good_to_round_off_over_their_whole_range),
      cmocka_unit_test(churchills_short_forms_are_his_formula_whatever_the_neighbours),
      cmocka_unit_test(roots_by_products_are_good_to_round_off_over_the_whole_range),
      cmocka_unit_test(a_branch_in_plain_lua_is_refused_with_its_line_and_the_way_to_write_it),
      cmocka_unit_test(constants_fold_and_equal_expressions_are_one_node),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
