/* The reference page and the editor stubs follow the schema. */
#include "tests/support/loading.h"

#include <stdio.h>

#define PAGE SOURCE_DIR "/docs/case-reference.md"

static const char *reference(void) {
  const char *page = NULL;
  tfm_error error;
  assert_succeeds(tfm_host_reference(shared_host(), &page, &error), error);
  return page;
}

TEST(the_committed_reference_is_the_generated_one) {
  if (getenv("TWOFLUID_RENEW_PAGES")) {
    FILE *file = fopen(PAGE, "w");
    require(file && fputs(reference(), file) >= 0 && fclose(file) == 0, "cannot write " PAGE);
  }
  char *committed = read_whole_file(PAGE, NULL);
  const int difference = strcmp(committed, reference());
  free(committed);
  require(difference == 0, "run this test with TWOFLUID_RENEW_PAGES=1 to renew " PAGE);
}

TEST(the_example_in_the_reference_loads) {
  const char *start = strstr(reference(), "```lua\n") + strlen("```lua\n");
  char *example = strndup(start, (size_t)(strstr(start, "```") - start));
  const tfm_case *setup = tfm_loaded_case(load_file(scratch_file("example.lua", example), NULL));
  free(example);
  assert_near(setup->section.height, 0.0762, 1e-16);
}

TEST(the_keys_of_a_constructor_stand_once) {
  static const char *const keys[] = {"setpoint` |", "productivity` |", "embedding_order` |"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
    assert_contains(reference(), keys[i]);
    assert_null(strstr(strstr(reference(), keys[i]) + 1, keys[i]));
  }
}

TEST(the_stubs_are_lua_and_declare_keys_and_constructors) {
  const char *stubs = NULL;
  tfm_error error;
  assert_succeeds(tfm_host_stubs(shared_host(), &stubs, &error), error);
  assert_contains(stubs,
                  "---@field diameter? twofluid.quantity|(fun(s: number): number)|twofluid.along ");
  assert_contains(stubs, "---@field advection? \"central\"|\"limited\"|\"upwind\" ");
  scratch_file("stubs.lua", stubs);
  load_file(
      write_case("local real = channel require 'stubs' assert(channel ~= real) channel = real", ""),
      NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_committed_reference_is_the_generated_one),
      cmocka_unit_test(the_example_in_the_reference_loads),
      cmocka_unit_test(the_keys_of_a_constructor_stand_once),
      cmocka_unit_test(the_stubs_are_lua_and_declare_keys_and_constructors),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
