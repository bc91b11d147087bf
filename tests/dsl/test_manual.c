/* The cases and commands that the README and the tutorials show, run in the order shown. */
#include "runtime/core/error.h"
#include "runtime/core/text.h"
#include "tests/support/commands.h"
#include "tests/support/outputs.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define ENGINEERS_TUTORIAL SOURCE_DIR "/docs/tutorial-engineer.md"

typedef struct tally {
  size_t cases, commands;
} tally;

/* Both spellings stand for the program that was built; bootstrap has tests of its own. */
static void run_line(const char *folder, const char *line, tally *count) {
  line += strspn(line, "$ ");
  if (!tfm_starts_with(line, "twofluid ") && !tfm_starts_with(line, "build/twofluid ") &&
      !tfm_starts_with(line, "./bootstrap "))
    return;
  const char *words = strchr(line, ' ') + 1;
  if (tfm_starts_with(words, "test") || tfm_starts_with(words, "bench")) return;
  char script[1024];
  snprintf(script, sizeof script, "cd \"$1\" && \"$0\" %s", words);
  outcome result = RUN("sh", "-c", script, TWOFLUID, folder);
  require(result.status == 0, "'%s' gave %d: %s", line, result.status, result.err);
  outcome_free(&result);
  count->commands++;
}

static void run_lines(const char *folder, char *block, tally *count) {
  for (char *joint = block; (joint = strstr(joint, "\\\n"));)
    memset(joint, ' ', 2);
  for (char *line = NULL; (line = strsep(&block, "\n"));)
    run_line(folder, line, count);
}

/* A file's first line names it. A whole case without a name is run at once. */
static void save_case(const char *folder, const char *block, tally *count) {
  char name[64] = "", path[128];
  const bool named = sscanf(block, "-- %63[a-z_.]", name) == 1 && strstr(name, ".lua");
  if (!named && !strstr(block, "return {")) return;
  snprintf(path, sizeof path, "%s/%s", folder, named ? name : "shown.lua");
  scratch_file(path, block);
  if (!named) run_line(folder, "twofluid run shown.lua", count);
  count->cases++;
}

/* The last name in the text before a table is its file's. */
static void save_table(const char *folder, const char *text, const char *fence, const char *block) {
  const char *end = memrchr(text, '`', (size_t)(fence - text));
  const char *name = end ? memrchr(text, '`', (size_t)(end - text)) : NULL;
  require(name, "a table has no name");
  char path[128];
  snprintf(path, sizeof path, "%s/%.*s", folder, (int)(end - name - 1), name + 1);
  scratch_file(path, block);
}

static tally follow(const char *page, const char *folder) {
  assert_int_equal(mkdir(scratch_path("%s", folder), 0700), 0);
  assert_int_equal(symlink(SOURCE_DIR "/cases", scratch_path("%s/cases", folder)), 0);
  tally count = {0};
  char *text = read_whole_file(page, NULL);
  for (char *fence = text; (fence = strstr(fence, "\n```"));) {
    char *block = strchr(fence + 1, '\n'), *end = block ? strstr(block, "\n```") : NULL;
    require(end, "%s has a block that is never closed", page);
    *end = '\0';
    if (tfm_starts_with(fence, "\n```lua"))
      save_case(folder, block + 1, &count);
    else if (tfm_starts_with(fence, "\n```csv"))
      save_table(folder, text, fence, block + 1);
    else
      run_lines(folder, block, &count);
    fence = end + 1;
  }
  free(text);
  return count;
}

typedef struct printed {
  double value, last_digit;
} printed;

/* The number that follows `label` in the engineer's tutorial. */
static printed printed_after(const char *label) {
  char *page = read_whole_file(ENGINEERS_TUTORIAL, NULL), *end = NULL;
  const char *found = strstr(page, label);
  require(found, "the tutorial does not say '%s'", label);
  const char *number = found + strlen(label);
  const double value = strtod(number, &end);
  require(end > number, "no number follows '%s' in the tutorial", label);
  const char *point = memchr(number, '.', (size_t)(end - number));
  const printed figure = {value, point ? pow(10, (double)(point + 1 - end)) : 1};
  free(page);
  return figure;
}

/* Adaptive steps differ between compilers, and may move the last digit. */
static void assert_printed(const char *label, double value) {
  const printed figure = printed_after(label);
  require(fabs(value - figure.value) <= 2 * figure.last_digit,
          "the tutorial prints %g after '%s', and the run gives %.7g", figure.value, label, value);
}

static void assert_gives_the_printed_figures(const char *folder) {
  const double bar = 1e5, hour = 3600;
  json_t *run = stored_summary(folder);
  assert_printed("  Inlet pressure ", number_at(run, "inlet_pressure") / bar);
  assert_printed("its peak was ", number_at(run, "peak_inlet_pressure") / bar);
  assert_printed("  Pressure drop ", number_at(run, "pressure_drop") / bar);
  assert_printed("  Liquid content ", number_at(run, "liquid_inventory"));
  assert_printed("  Surge volume ", number_at(run, "surge_volume"));
  assert_printed("m3, drained at ", number_at(run, "drain_rate") * hour);
  assert_printed("  Temperature ", number_at(run, "outlet_temperature") - 273.15);
  assert_printed("  Cooldown time ", number_at(run, "cooldown_time") / hour);
  assert_printed(" h, at s = ", number_at(run, "cooldown_place") / 1000);
  json_decref(run);
}

static void assert_halved_cells_agree_as_printed(const char *folder) {
  const char *const names[] = {"inlet_pressure",   "peak_inlet_pressure", "pressure_drop",
                               "liquid_inventory", "surge_volume",        "cooldown_time"};
  const double bound = printed_after("moves by more than ").value / 100;
  json_t *run = stored_summary(folder);
  const json_t *figures = json_object_get(json_object_get(run, "verification"), "figures");
  for (size_t i = 0; i < TFM_COUNT(names); i++) {
    const double halved = number_at(json_object_get(figures, names[i]), "on_halved_cells");
    assert_near(halved / number_at(run, names[i]), 1, bound);
  }
  json_decref(run);
}

TEST(the_analysts_tutorial_works_as_written) {
  const tally count = follow(SOURCE_DIR "/docs/tutorial-analyst.md", "tutorial");
  assert_true(count.cases >= 4 && count.commands >= 15);
  assert_true(is_there("tutorial/results/wavy", "report.html"));
  char *table = read_scratch("tutorial/results/wavy-sweep/sweep.csv");
  assert_null(strstr(table, ",failed,"));
  free(table);
}

TEST(the_engineers_tutorial_works_as_written) {
  const tally count = follow(ENGINEERS_TUTORIAL, "engineer");
  assert_true(count.cases == 2 && count.commands >= 11);
  assert_gives_the_printed_figures("engineer/results/verified");
  assert_halved_cells_agree_as_printed("engineer/results/verified");
  /* The page resumes this run for more hours, which must keep its surge. */
  json_t *resumed = stored_summary("engineer/results/line");
  assert_printed("  Surge volume ", number_at(resumed, "surge_volume"));
  json_decref(resumed);
  char *table = read_scratch("engineer/results/line-sweep/sweep.csv");
  assert_null(strstr(table, ",failed,"));
  free(table);
}

TEST(the_readme_works_as_written) {
  assert_true(follow(SOURCE_DIR "/README.md", "readme").commands > 0);
  /* The tutorial says that its line is this example's. */
  assert_gives_the_printed_figures("readme/results/pipeline");
}

TEST(the_example_of_heat_is_a_valid_case) {
  assert_int_equal(follow(SOURCE_DIR "/docs/heat.md", "heat").cases, 1);
  EXPECT(0, "", TWOFLUID, "fluid", "heat/warm.lua");
}

TEST(the_examples_of_wells_and_controllers_work_as_written) {
  assert_int_equal(follow(SOURCE_DIR "/docs/wells.md", "wells").commands, 2);
  assert_int_equal(follow(SOURCE_DIR "/docs/controllers.md", "controllers").commands, 1);
}

TEST(the_examples_of_fittings_work_as_written) {
  const tally count = follow(SOURCE_DIR "/docs/fittings.md", "fittings");
  assert_int_equal(count.cases, 3);
  assert_int_equal(count.commands, 4);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_analysts_tutorial_works_as_written),
      cmocka_unit_test(the_engineers_tutorial_works_as_written),
      cmocka_unit_test(the_readme_works_as_written),
      cmocka_unit_test(the_example_of_heat_is_a_valid_case),
      long_test(the_examples_of_wells_and_controllers_work_as_written),
      cmocka_unit_test(the_examples_of_fittings_work_as_written),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
