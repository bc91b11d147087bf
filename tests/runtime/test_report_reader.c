/* Every kind of page by touch, after Back and on paper. */
#include "runtime/core/error.h"
#include "tests/support/commands.h"
#include "tests/support/devtools.h"

#include <ctype.h>
#include <stdio.h>

#define RIG CASE("riser_rig")
#define SHORT "--set", "time.stop=300", "--set", "output.units=metric"
#define TEXT(...) json_string_value(evaluate(__VA_ARGS__))
#define NUMBER(...) json_number_value(evaluate(__VA_ARGS__))

typedef struct page {
  const char *folder, *chart, *reading; /* one chart's key, and a part of its readout */
} page;

static const page PAGES[] = {
    {"run", "inlet_pressure", " bara"},
    {"overlay", "liquid_inventory", " m³"},
    {"sweep", "liquid_inventory.oil", " m³"},
    {"network", "node_pressure", " bara"},
    {"modes", "mode.holdup", "Distance along the duct: "},
    {"spectrum", "spectrum", "Real part: "},
    {"line_map", "line_map", "oil: "},
    {"plant", "gain.gas.inlet_pressure", " rad/s"},
    {"steady", "sensitivity.inlet_pressure", "Param: "},
    {"fit", "fit.pressure_left", " bara"},
    {"map", "flow_map", " m/s"},
    {"compare", "error.solve_seconds", "Solve time: "},
};

/* The times of these runs are not in the order of their steps. */
static const char UNEVEN_TIMES[] =
    "{\"command\": \"compare\", \"case\": \"uneven\", \"case_text\": \"return {}\", "
    "\"format_version\": 2, \"runs\": ["
    "{\"method\": \"rk4\", \"step\": 0.4, \"solve_seconds\": 2, \"error\": 0.1},"
    "{\"method\": \"rk4\", \"step\": 0.1, \"solve_seconds\": 3, \"error\": 0.001},"
    "{\"method\": \"rk4\", \"step\": 0.2, \"solve_seconds\": 1, \"error\": 0.01}]}";

static int make_pages(void **unused __attribute__((unused))) {
  EXPECT(0, "will not last", TWOFLUID, "run", RIG, SHORT, "-o", "run");
  EXPECT(0, "", TWOFLUID, "run", RIG, SHORT, "--set", "oil=1.6", "-o", "fuller");
  EXPECT(0, "", TWOFLUID, "report", "run", "fuller", "-o", "overlay");
  EXPECT(0, "", TWOFLUID, "sweep", RIG, SHORT, "--vary", "oil=0.5,1.5,1.6", "--vary",
         "lower.density=850,900", "-o", "sweep");
  EXPECT(0, "", TWOFLUID, "run", CASE("annulus"), "--set", "time.stop=1800", "--set",
         "output.units=metric", "-o", "network");
  EXPECT(0, "", TWOFLUID, "stability", RIG, SHORT, "--line", "-o", "modes");
  EXPECT(0, "", TWOFLUID, "stability", RIG, "--discrete", "-o", "spectrum");
  EXPECT(0, "", TWOFLUID, "map", RIG, "--line", "--vary", "gas=1:3:3", "--vary", "oil=0.4,1.6",
         "-o", "line_map");
  EXPECT(0, "", TWOFLUID, "linearise", RIG, "--inputs", "gas", "--outputs", "inlet_pressure",
         "--order", "6", "-o", "plant");
  EXPECT(0, "", TWOFLUID, "steady", RIG, "--sensitivity", "gas,oil", "-o", "steady");
  EXPECT(0, "", TWOFLUID, "fit", RIG, SHORT, "--set", "oil=1.55", "--history", "fuller/history.csv",
         "--column", "pressure_left", "--free", "oil", "-o", "fit");
  EXPECT(0, "", TWOFLUID, "map", RIG, "--upper", "0.5:2", "--lower", "0.25:1", "-o", "map");
  scratch_file("compare/summary.json", UNEVEN_TIMES);
  EXPECT(0, "", TWOFLUID, "report", "compare");
  open_browser(SOURCE_DIR "/tests/runtime/reader_probe.js");
  return 0;
}

static int close_pages(void **unused __attribute__((unused))) {
  close_browser();
  return 0;
}

static pixel pixel_of(const json_t *found) {
  return (pixel){number_at(found, "x"), number_at(found, "y")};
}

static pixel in_chart(const char *key, double across, double down) {
  return pixel_of(evaluate("probe.inChart('%s', %g, %g)", key, across, down));
}

static void press(const char *selector) {
  tap(pixel_of(evaluate("probe.onControl('%s')", selector)), 1);
  evaluate("probe.clicked");
}

static void zoom(const char *key, double width) {
  const pixel from = in_chart(key, 0.5, 0.5);
  swipe(from, (pixel){from.x + width, from.y});
}

/* The page keeps a value, since the next call would take it from the test. */
static void keep(const char *expression) {
  evaluate("sessionStorage.kept = %s", expression);
}

static void assert_kept(const char *expression, bool is_same) {
  const json_t *both = evaluate("[sessionStorage.kept, %s]", expression);
  require(json_equal(json_array_get(both, 0), json_array_get(both, 1)) == is_same,
          "%s: '%s', then '%s'", expression, json_string_value(json_array_get(both, 0)),
          json_string_value(json_array_get(both, 1)));
}

static void check_gestures(const char *key, const char *reading) {
  char ticks[128];
  snprintf(ticks, sizeof ticks, "probe.ticks('%s')", key);
  keep(ticks);
  const pixel from = in_chart(key, 0.5, 0.5);
  const double height = NUMBER("scrollY"), sense = height > 100 ? 1 : -1;
  swipe(from, (pixel){from.x, from.y + 90 * sense});
  assert_at_least(fabs(NUMBER("scrollY") - height), 40);
  assert_kept(ticks, true);

  for (int by_button = 0; by_button < 2; by_button++) {
    zoom(key, 60);
    assert_kept(ticks, false);
    assert_near(NUMBER("probe.zoomed()"), 1, 0);
    const pixel middle = in_chart(key, 0.5, 0.5);
    if (by_button)
      press(".reset");
    else
      tap(middle, 2);
    assert_kept(ticks, true);
    assert_near(NUMBER("probe.zoomed() + visualViewport.scale"), 1, 0);
  }
  tap(in_chart(key, 0.7, 0.4), 1);
  assert_contains(TEXT("probe.readout()"), reading);
}

TEST(a_finger_scrolls_reads_and_zooms) {
  for (const page *own = PAGES; own < PAGES + TFM_COUNT(PAGES); own++) {
    open_report(own->folder, true);
    check_gestures(own->chart, own->reading);
    assert_at_least(NUMBER("probe.leastTarget()"), 44);
    assert_near(NUMBER("document.documentElement.scrollWidth"), 390, 0);
    assert_near(NUMBER("probe.unkeyed()"), 0, 0);
    assert_true(json_is_true(evaluate("probe.hinted()")));
    assert_string_equal(TEXT("probe.faults()"), "");
  }
}

TEST(the_side_view_and_the_maps_take_the_same_gestures) {
  open_report("run", true);
  check_gestures("side_view", "Hold-up: ");
  check_gestures("map.holdup", "Hold-up: ");
  check_gestures("map.regime", "Regime: ");
  open_report("map", true);
  tap(in_chart("flow_map", 0.53, 0.48), 1);
  assert_contains(TEXT("probe.readout()"),
                  "this case\nSuperficial velocity of the upper fluid: 0.99");
}

TEST(a_tap_on_a_networks_duct_gives_its_values_and_its_charts) {
  open_report("network", true);
  press("[data-name=annulus] path");
  assert_contains(TEXT("probe.text('h2')"), "|The duct annulus|");
  assert_contains(TEXT("probe.text('.values')"), " bara to ");
  assert_true(json_is_true(evaluate("probe.hinted()")));
}

TEST(a_readout_follows_play) {
  open_report("run", true);
  tap(in_chart("profile.holdup", 0.8, 0.5), 1);
  assert_contains(TEXT("probe.readout()"), "t = 5 min: ");
  press(".timeline button");
  evaluate("probe.wait(400).then(() => document.querySelector('.timeline button').click())");
  assert_null(strstr(TEXT("probe.readout()"), "t = 5 min"));
  assert_true(json_is_true(evaluate("probe.readout().includes(probe.text('output'))")));
}

static void set_all_controls(const page *own) {
  evaluate("for (const name of ['across', 'part', 'colouring', 'mode', 'step', 'fit', 'gauge']) "
           "probe.enter(name)");
  evaluate("probe.enter('time', 2), probe.enter('times', '1, 2')");
  if (strcmp(own->folder, "sweep") == 0) evaluate("probe.enter('result', 'pressure_drop')");
  zoom(strcmp(own->folder, "sweep") == 0 ? "surge_volume" : own->chart, 60);
}

TEST(the_readers_place_lasts_through_other_units_and_back) {
  for (const page *own = PAGES; own < PAGES + TFM_COUNT(PAGES); own++) {
    open_report(own->folder, true);
    evaluate("probe.enter('units', 'field')");
    set_all_controls(own);
    keep("probe.place()");
    evaluate("probe.enter('units', 'si')");
    assert_kept("probe.place()", false);
    evaluate("probe.enter('units', 'field'), probe.wait(300)");
    assert_kept("probe.place()", true);
    leave_and_return();
    assert_kept("probe.place()", true);
    assert_near(NUMBER("probe.zoomed()"), 1, 0);
    assert_string_equal(TEXT("probe.faults()"), "");
  }
}

/* The oil enters at 0.5 m/s through 3 in, which is 8.2 m3/h. */
TEST(a_zoom_between_two_frames_has_a_scale_that_fits) {
  open_report("run", true);
  for (int i = 0; i < 3; i++)
    zoom("flow_lower", 25);
  const json_t *ticks = evaluate("probe.ticks('flow_lower', '-y').split('|').map(Number)");
  assert_at_least((double)json_array_size(ticks), 3);
  assert_at_most(json_number_value(json_array_get(ticks, json_array_size(ticks) - 1)), 200);
  assert_at_most(NUMBER("((x) => x[1] - x[0])(PLACE.get('zoom flow_lower').x)"), 0.5);
}

TEST(the_words_and_units_suit_the_results) {
  open_report("run", false);
  assert_contains(TEXT("probe.text('.notice')"),
                  "at the end, except the peak and the surge volume");
  assert_contains(TEXT("probe.text('output, .x-title')"),
                  "Time (min)|t = 5 min|Horizontal distance (m)");
  open_report("network", false);
  assert_contains(TEXT("probe.text('output')"), "t = 30 min");
  assert_contains(TEXT("probe.text('th')"), "|Pressure (bara)|");
  open_report("overlay", false);
  assert_contains(TEXT("probe.text('.notice')"),
                  "The drain rates differ: 8.209 m³/h in run, 26.27 m³/h in fuller.");
  open_report("sweep", false);
  assert_null(strchr(TEXT("probe.text('option, th, figcaption, .y-title')"), '_'));
  assert_contains(TEXT("probe.text('th, .legend')"), "lower.density = 850 kg/m³");
  open_report("compare", false);
  assert_string_equal(TEXT("curveOf(readJson('summary').runs, 'solve_seconds', 'error').x.join()"),
                      "3,1,2");
}

/* A PDF's reader puts in blanks and breaks of its own. Form feeds end the pages. */
static char *without_blanks(const char *text) {
  char *copy = calloc(strlen(text) + 1, 1), *end = copy;
  require(copy, "no memory");
  for (; *text; text++)
    if (*text == '\f' || !isspace((unsigned char)*text)) *end++ = *text;
  return copy;
}

static char *printed_text(void) {
  scratch_file("page.base64", text_at(browser_call("Page.printToPDF", "{sf sf}", "paperWidth", 8.27,
                                                   "paperHeight", 11.69),
                                      "data"));
  outcome read = RUN("sh", "-c", "base64 -d page.base64 >page.pdf && pdftotext -raw page.pdf -");
  assert_exit(read, 0);
  char *text = without_blanks(read.out);
  outcome_free(&read);
  return text;
}

/* Of the first page, the pixels that have the blue of a first curve. */
static int printed_blue(void) {
  EXPECT(0, "", "pdftoppm", "-r", "100", "-singlefile", "page.pdf", "first");
  size_t size = 0;
  unsigned char *bytes = (unsigned char *)read_whole_file(scratch_path("first.ppm"), &size);
  int count = 0;
  for (size_t end = size; end >= 32; end -= 3)
    count += bytes[end - 1] - bytes[end - 3] > 100;
  free(bytes);
  return count;
}

/* Each of a list's texts, with an ending, must be in the text or must not. */
static void check_printed(const char *text, const json_t *list, const char *ending, bool wanted) {
  for (size_t i = 0; i < json_array_size(list); i++) {
    char *words = without_blanks(json_string_value(json_array_get(list, i))), sought[2048];
    snprintf(sought, sizeof sought, "%s%s", words, ending);
    free(words);
    require((strstr(text, sought) != NULL) == wanted, "'%s' in: %s", sought, text);
  }
}

TEST(paper_has_whole_charts_and_a_first_page_that_stands_alone) {
  for (const page *own = PAGES; own < PAGES + TFM_COUNT(PAGES); own++) {
    open_report(own->folder, false);
    keep("probe.place()");
    char *text = printed_text();
    assert_kept("probe.place()", true);
    const json_t *paper = evaluate("probe.paper()");
    assert_near(number_at(paper, "cut"), 0, 0);
    check_printed(text, json_object_get(paper, "titles"), "", true);
    check_printed(text, json_object_get(paper, "headings"), "\f", false);
    text[strcspn(text, "\f")] = '\0';
    check_printed(text, json_object_get(paper, "lead"), "", true);
    free(text);
    assert_at_least(printed_blue(), 200);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_finger_scrolls_reads_and_zooms),
      cmocka_unit_test(the_side_view_and_the_maps_take_the_same_gestures),
      cmocka_unit_test(a_tap_on_a_networks_duct_gives_its_values_and_its_charts),
      cmocka_unit_test(a_readout_follows_play),
      cmocka_unit_test(the_readers_place_lasts_through_other_units_and_back),
      cmocka_unit_test(a_zoom_between_two_frames_has_a_scale_that_fits),
      cmocka_unit_test(the_words_and_units_suit_the_results),
      cmocka_unit_test(paper_has_whole_charts_and_a_first_page_that_stands_alone),
  };
  return cmocka_run_group_tests(tests, make_pages, close_pages);
}
