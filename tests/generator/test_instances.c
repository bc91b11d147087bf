/* Valves and sources are compiled by kind, and records have listed members. */
#include "tests/support/simulation.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>

#define MANY TEST_CASE("many_fittings")

TEST(each_of_32_valves_and_32_sources_does_its_share) {
  const double speed = 8 / (1000 * M_PI / 400), drop = 2 * 500 * speed * speed;
  for (int variant = 0; variant < 4; variant++) {
    simulation run =
        simulate(MANY, "count=32;sound=%d;spacing=%d", variant % 2, variant < 2 ? 12 : 3);
    assert_at_most(finish(&run, 1).mass_error, 1e-13);
    for (int number = 1; number <= 32; number++) {
      char name[32];
      snprintf(name, sizeof name, "v%d_pressure_drop", number);
      assert_near(trend_of(&run, name) / drop, 1, 1e-3);
      snprintf(name, sizeof name, "s%d_mass_lower", number);
      assert_near(trend_of(&run, name), 0.1, 1e-12);
    }
    simulation_free(&run);
  }
}

/* Tables and lists have no semicolon within them. */
static double statements(const char *count, const char *sound) {
  tfm_error error;
  const char *source;
  tfm_loaded *loaded = load_file(MANY, OVERRIDES(count, sound));
  assert_succeeds(tfm_loaded_source(loaded, 0, (bool[]){true, false}, &source, &error), error);
  double sum = 0;
  for (; *source; source++)
    sum += *source == ';';
  return sum;
}

TEST(the_code_does_not_grow_with_their_number) {
  assert_near(statements("count=32", "sound=0") / statements("count=1", "sound=0"), 1, 0.05);
  assert_near(statements("count=32", "sound=1") / statements("count=1", "sound=1"), 1, 0.05);
}

TEST(a_member_that_is_misspelt_or_not_yet_set_is_an_error) {
  static const char *const uses[][2] = {{"return duct.gravty", "the duct has no member 'gravty'"},
                                        {"duct.gravty = 1", "the duct has no member 'gravty'"},
                                        {"return duct.gravity", "the duct.gravity is not set yet"}};
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  assert_false(luaL_dostring(lua, "duct = dofile('" SOURCE_DIR "/generator/record.lua')"
                                  ".define('the duct', { 'gravity', 'inlet?' }) {}"
                                  "assert(duct.inlet == nil)"));
  for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
    assert_true(luaL_dostring(lua, uses[i][0]));
    assert_contains(lua_tostring(lua, -1), uses[i][1]);
  }
  lua_close(lua);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_of_32_valves_and_32_sources_does_its_share),
      cmocka_unit_test(the_code_does_not_grow_with_their_number),
      cmocka_unit_test(a_member_that_is_misspelt_or_not_yet_set_is_an_error),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
