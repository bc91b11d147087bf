/* The pages of networks in a browser, as wide as a desk's screen and as a phone's. */
#include "runtime/core/error.h"
#include "tests/support/browser.h"
#include "tests/support/commands.h"

#include <stdio.h>

static const char *const pages[] = {"field", "grid", "steady", "both", "many", NULL};
static json_t *findings[2];

/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is declared */
#define AT_EACH_WIDTH(found, page)                                                                 \
  for (json_t **width = findings, *found;                                                          \
       width < findings + 2 && ((found) = json_object_get(*width, page), true); width++)
/* NOLINTEND(bugprone-macro-parentheses) */

static int open_reports(void **unused __attribute__((unused))) {
  EXPECT(0, "", TWOFLUID, "run", CASE("field"), "-o", "field");
  EXPECT(0, "", TWOFLUID, "run", CASE("gas_grid"), "-o", "grid");
  EXPECT(0, "", TWOFLUID, "run", CASE("gas_grid"), "-o", "cold", "--set", "demand=1.2");
  EXPECT(0, "", TWOFLUID, "steady", CASE("gas_grid"), "-o", "steady");
  EXPECT(0, "", TWOFLUID, "report", "grid", "cold", "-o", "both");
  EXPECT(0, "", TWOFLUID, "new", "many", "--from", "gas_grid");
  FILE *pipes = fopen(scratch_path("gas_grid_pipes.csv"), "a");
  require(pipes, "the example has no file of pipes");
  for (int i = 0; i < 120; i++)
    fprintf(pipes, "twin_%d,terminal,north,40,100,\n", i);
  assert_int_equal(fclose(pipes), 0);
  EXPECT(0, "", TWOFLUID, "run", "many.lua", "-o", "many", "--set", "time.stop=1 h");
  for (size_t i = 0; i < TFM_COUNT(findings); i++)
    findings[i] =
        probe_reports_at(i ? 390 : 1200, pages, SOURCE_DIR "/tests/runtime/network_probe.js");
  return 0;
}

static int release_findings(void **unused __attribute__((unused))) {
  json_decref(findings[0]), json_decref(findings[1]);
  return 0;
}

TEST(every_page_fits_its_screen_without_an_error) {
  for (const char *const *page = pages; *page; page++)
    AT_EACH_WIDTH(found, *page) {
      assert_string_equal(text_at(found, "faults"), "");
      assert_null(strstr(text_at(found, "notices"), "incomplete"));
      assert_at_most(number_at(found, "overflow"), 0);
      if (strcmp(*page, "both") != 0) assert_near(number_at(found, "crowding"), 0, 0);
    }
}

TEST(a_run_opens_on_the_drawing_and_the_first_well_s_path) {
  AT_EACH_WIDTH(found, "field") {
    assert_ptr_equal(strstr(text_at(found, "headings"), "The network|The path east → separator|"),
                     text_at(found, "headings"));
    assert_near(number_at(found, "ducts"), 3, 0);
    assert_string_equal(text_at(found, "firstChosen"), "riser|well");
    assert_contains(text_at(found, "charts"),
                    "Pressure at t = 12 h|Side view at t = 12 h|Hold-up|");
    assert_contains(text_at(found, "charts"), "Pressure at the nodes");
    /* The highest pressure is at the well's foot, near the yellow end of the scale. */
    assert_at_least(strtod(text_at(found, "firstShade") + strlen("rgb("), NULL), 200);
  }
}

TEST(a_click_chooses_a_duct_or_a_path_and_the_choice_outlasts_the_units) {
  AT_EACH_WIDTH(found, "field") {
    assert_string_equal(text_at(found, "ofWest"), "riser|tie_in");
    assert_string_equal(text_at(found, "ofRiser"), "riser");
    assert_contains(text_at(found, "riserCharts"), "valves.choke.opening: output");
    assert_string_equal(text_at(found, "kept"), "riser");
    assert_contains(text_at(found, "fieldLegend"), "Mass flow:");
  }
}

TEST(one_slider_moves_the_drawing_and_the_charts) {
  AT_EACH_WIDTH(found, "field") {
    assert_string_equal(text_at(found, "lastFlow"), "tie_in: 10.5 kg/s");
    assert_string_equal(text_at(found, "firstFlow"), "tie_in: 15 kg/s");
    assert_contains(text_at(found, "firstCharts"), "Mass flow at t = 0 min|Side view at t = 0 min");
  }
}

TEST(a_path_adds_up_its_ducts_in_either_direction) {
  json_auto_t *summary = stored_summary("field");
  const json_t *found = json_object_get(findings[0], "field"),
               *nodes = json_object_get(summary, "nodes");
  const json_t *forth = json_object_get(found, "forth"), *back = json_object_get(found, "back");
  const double drop = number_at(json_object_get(nodes, "east"), "pressure") -
                      number_at(json_object_get(nodes, "separator"), "pressure");
  assert_near(number_at(forth, "drop"), drop, 1e-6);
  assert_near(number_at(back, "drop"), -drop, 1e-6);
  assert_near(number_at(back, "length"), 2350 + 4300, 1e-9);
  assert_at_least(number_at(forth, "speed"), 1);
  assert_near(number_at(back, "speed"), -number_at(forth, "speed"), 0);
}

TEST(a_steady_flow_an_overlay_and_a_large_network_have_their_pages) {
  AT_EACH_WIDTH(found, "steady") {
    assert_string_equal(text_at(found, "charts"), "Pressure in the steady flow");
    assert_near(number_at(found, "ducts"), 8, 0);
  }
  AT_EACH_WIDTH(found, "both")
    assert_contains(text_at(found, "charts"), "Pressure at works");
  AT_EACH_WIDTH(found, "many") {
    assert_near(number_at(found, "ducts"), 128, 0);
    assert_contains(text_at(found, "notes"), "This page holds only the ends of these ducts");
  }
  assert_under_five_megabytes("many");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_page_fits_its_screen_without_an_error),
      cmocka_unit_test(a_run_opens_on_the_drawing_and_the_first_well_s_path),
      cmocka_unit_test(a_click_chooses_a_duct_or_a_path_and_the_choice_outlasts_the_units),
      cmocka_unit_test(one_slider_moves_the_drawing_and_the_charts),
      cmocka_unit_test(a_path_adds_up_its_ducts_in_either_direction),
      cmocka_unit_test(a_steady_flow_an_overlay_and_a_large_network_have_their_pages),
  };
  return cmocka_run_group_tests(tests, open_reports, release_findings);
}
