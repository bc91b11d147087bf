/* The C project that `twofluid generate` writes. */
#include "tests/support/commands.h"

#include <regex.h>
#include <stdio.h>

#define PROJECT "my prøject"
#define SOLVER (PROJECT "/build/solver")
#define TITLE "\"}; */ \\ ?\?/ %s ${X} é\n#error"

/* A fitted section, a route, friction, both kinds of signal, a field, an implicit table and
 * probes. */
static const char line[] =
    "return {\n"
    "  title = [[" TITLE "]],\n"
    "  geometry = pipe { diameter = '4 in' },\n"
    "  profile = { { 0, 0 }, { 4, -0.01 }, { 10, -0.04 } }, cells = 24,\n"
    "  upper = { density = 1.2, viscosity = 1.8e-5 },\n"
    "  lower = { density = 998, viscosity = 1e-3 },\n"
    "  friction = churchill { roughness = '0.01 mm' },\n"
    "  forces = { push = function(flow) return { lower = param('push', 0.01) * flow.s } end },\n"
    "  tracers = { dye = { fluid = 'lower', initial = function(s) return s end, inflow = 1 } },\n"
    "  ends = {\n"
    "    left = inflow { superficial_velocity = {\n"
    "      upper = function(t) return 1 + 0.1 * math.sin(t) end,\n"
    "      lower = schedule { { 0, 0.1 }, { 1, 0.11 } } } },\n"
    "    right = outflow { pressure = '1 bar' } },\n"
    "  initial = { holdup = function(s) return 0.5 + s / 300 end, u_upper = 2, u_lower = 0.2 },\n"
    "  time = { stop = 2, step = 0.01, method = butcher { order = 2,\n"
    "    a = { { 1 / 4, 0 }, { 1 / 2, 1 / 4 } }, b = { 1 / 2, 1 / 2 }, c = { 1 / 4, 3 / 4 } } },\n"
    "  methods = { euler = additive { butcher { a = { {}, { 1 } }, b = { 1, 0 }, order = 1 },\n"
    "    butcher { a = { {}, { 0, 1 } }, b = { 0, 1 }, order = 1 } } },\n"
    "  output = { every = 0.5, probes = { 1, 9 } },\n"
    "}\n";

static int generate_and_build(void **unused) {
  (void)unused;
  scratch_file("line.lua", line);
  EXPECT(0, "", TWOFLUID, "generate", "line.lua", "-o", PROJECT);
  EXPECT(0, "", "cmake", "-S", PROJECT, "-B", (PROJECT "/build"));
  EXPECT(0, "", "cmake", "--build", (PROJECT "/build"));
  return 0;
}

TEST(the_solver_gives_the_same_bits_as_run) {
  EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "run");
  EXPECT(0, "", SOLVER, "-o", "solved", "--threads", "1", "--quiet");
  assert_int_equal(assert_results_whole("solved"), 5);
  assert_same_results("run", "solved");
}

TEST(a_hostile_title_and_the_case_text_stay_text) {
  outcome result = RUN(SOLVER, "--json");
  assert_exit(result, 0);
  assert_string_equal(text_at(result.json, "title"), TITLE);
  assert_string_equal(text_at(result.json, "case_text"), line);
  assert_true(is_there("results/line", "solution.nc"));
  outcome_free(&result);
}

TEST(the_solver_resumes_a_run_of_the_command) {
  EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "half", "--set", "time.stop=1");
  outcome result = RUN(SOLVER, "-o", "half", "--resume", "--json");
  assert_exit(result, 0);
  assert_near(number_at(result.json, "time"), 2, 0);
  outcome_free(&result);
  EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "other", "--set", "cells=20");
  EXPECT(2, "cells", SOLVER, "-o", "other", "--resume");
}

TEST(the_solver_takes_another_method_without_being_generated_again) {
  const char *const methods[] = {"verner", "imex"};
  for (size_t i = 0; i < 2; i++) {
    char setting[32];
    snprintf(setting, sizeof setting, "time.method=%s", methods[i]);
    EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "asked", "--set", setting, "--set",
           "time.rtol=1e-7");
    EXPECT(0, "", SOLVER, "-o", "changed", "--method", methods[i], "--rtol", "1e-7");
    const series asked = stored_variable("asked", "holdup"),
                 changed = stored_variable("changed", "holdup");
    for (size_t k = 0; k < asked.count; k++)
      assert_near(changed.values[k], asked.values[k], 1e-13);
    free(asked.values), free(changed.values);
  }
  EXPECT(2, "--method was imex", SOLVER, "-o", "changed", "--resume");
  EXPECT(2, "did you mean", SOLVER, "--method", "vernor");
  EXPECT(2, "positive number of seconds", SOLVER, "--step", "0");
}

TEST(the_solver_refuses_bad_options) {
  EXPECT(2, "Usage", SOLVER, "--set", "cells=3");
  EXPECT(2, "--threads is '0'", SOLVER, "--threads", "0");
  EXPECT(2, "not an option", SOLVER, "line.lua");
  outcome result = RUN(SOLVER, "--json", "-o", "line.lua/\"x\"");
  assert_exit(result, 2);
  assert_contains(text_at(result.json, "error"), "line.lua/\"x\"");
  outcome_free(&result);
}

TEST(the_solver_loads_no_lua) {
  outcome result = RUN("ldd", SOLVER);
  assert_contains(result.out, "libtwofluid");
  assert_null(strstr(result.out, "liblua"));
  outcome_free(&result);
}

static size_t assert_members_are_set(const char *header_path, const char *source) {
  char *header = read_whole_file(header_path, NULL);
  regex_t declaration;
  assert_int_equal(regcomp(&declaration, "^  [a-z][^;/]*;", REG_EXTENDED | REG_NEWLINE), 0);
  size_t count = 0;
  regmatch_t match;
  for (char *rest = header; regexec(&declaration, rest, 1, &match, 0) == 0; rest += match.rm_eo)
    for (char *word = rest + match.rm_so; word < rest + match.rm_eo; word++) {
      const size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz_");
      char member[80];
      snprintf(member, sizeof member, ".%.*s = ", (int)length, word);
      word += length;
      if (length == 0 || !strchr(",;[", *word)) continue;
      require(strstr(source, member), "case.c never sets '%s'", member);
      count++;
    }
  regfree(&declaration);
  free(header);
  return count;
}

TEST(case_c_sets_every_member_of_a_case) {
  /* Only a fluid's table has arrays, and only a network has ducts and wires. */
  EXPECT(0, "", "env", "CC=cc -O0", TWOFLUID, "generate", CASE("field"), "-o", "field");
  char *line_source = read_scratch(PROJECT "/case.c"), *field_source = read_scratch("field/case.c"),
       *source = NULL;
  require(asprintf(&source, "%s%s", line_source, field_source) > 0, "no memory");
  free(line_source), free(field_source);
  assert_true(assert_members_are_set(SOURCE_DIR "/runtime/include/twofluid/case.h", source) > 70);
  assert_true(assert_members_are_set(SOURCE_DIR "/runtime/include/twofluid/section.h", source) >
              10);
  free(source);
}

TEST(generate_replaces_only_its_own_unedited_files) {
  EXPECT(0, "", TWOFLUID, "generate", "line.lua", "-o", "again");
  EXPECT(0, "", TWOFLUID, "generate", "line.lua", "-o", "again", "--set", "cells=33");
  char *text = read_scratch("again/main.c");
  text[3] = '#';
  scratch_file("again/main.c", text);
  free(text);
  EXPECT(2, "again/main.c", TWOFLUID, "generate", "line.lua", "-o", "again");
  text = read_scratch("again/case.c");
  assert_contains(text, ".cells = 33,");
  free(text);

  scratch_file("theirs/README.md", "my notes");
  EXPECT(2, "theirs/README.md", TWOFLUID, "generate", "line.lua", "-o", "theirs");
  assert_false(is_there("theirs", "kernels.c"));
}

TEST(generate_refuses_a_case_that_could_not_run) {
  EXPECT(2, "time.step", TWOFLUID, "generate", "line.lua", "-o", "no", "--set", "cells=9000",
         "--set", "time.method=rk4");
  assert_false(is_there(".", "no"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_solver_gives_the_same_bits_as_run),
      cmocka_unit_test(a_hostile_title_and_the_case_text_stay_text),
      cmocka_unit_test(the_solver_resumes_a_run_of_the_command),
      cmocka_unit_test(the_solver_takes_another_method_without_being_generated_again),
      cmocka_unit_test(the_solver_refuses_bad_options),
      cmocka_unit_test(the_solver_loads_no_lua),
      cmocka_unit_test(case_c_sets_every_member_of_a_case),
      cmocka_unit_test(generate_replaces_only_its_own_unedited_files),
      cmocka_unit_test(generate_refuses_a_case_that_could_not_run),
  };
  return cmocka_run_group_tests(tests, generate_and_build, NULL);
}
