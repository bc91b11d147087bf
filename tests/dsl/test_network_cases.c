/* A network's keys and files, and the commands on it. */
#include "runtime/core/error.h"
#include "tests/support/commands.h"
#include "tests/support/loading.h"

#include <stdio.h>

/* A gas main from a supply to a town, by way of a tee. `edit` is on line 7. */
static const char *write_main(const char *edit) {
  char text[2000];
  snprintf(
      text, sizeof text,
      "local case = { geometry = pipe { diameter = 0.3 }, length = 2e4, cells = 8, friction = "
      "churchill {},\n"
      "upper = { density = ideal_gas { molar_mass = 0.018, temperature = 288 }, viscosity = 1e-5 "
      "},\n"
      "lower = { density = 1000, viscosity = 1e-3 }, initial = steady {}, time = { stop = 1200 }, "
      "output = { every = 300 },\n"
      "nodes = { supply = outflow { pressure = 50e5, backflow = 'upper' }, tee = junction {}, town "
      "= junction {\n"
      "  mass_flow = { upper = schedule { { 0, -param('demand', 10) }, { 600, -12 } } } } },\n"
      "ducts = { main = { from = 'supply', to = 'tee' }, spur = { from = 'tee', to = 'town' } } }\n"
      "%s\nreturn case\n",
      edit);
  return scratch_file("main.lua", text);
}

static const json_t *part_of(const json_t *summary, const char *kind, const char *name) {
  return json_object_get(json_object_get(summary, kind), name);
}

TEST(bad_networks_are_refused_with_their_names_and_causes) {
  static const char *const cases[][2] = {
      {"case.ducts.spur.to = 'tow'",
       "main.lua:7: ducts.spur.to is 'tow', which is none of the nodes; did you mean 'town'?"},
      {"case.nodes.lone = junction {}", "nodes.lone is not used"},
      {"case.nodes.supply = 'closed'", "nothing sets the pressure in the ducts main and spur"},
      {"case.nodes.a, case.nodes.b, case.ducts.apart = junction {}, junction {}, { from = 'a', to "
       "= 'b' }",
       "nothing sets the pressure in the duct apart"},
      {"case.ducts.ring = { from = 'tee', to = 'tee' }",
       "ducts.ring leads from the node tee to itself"},
      {"case.ducts.main.profile, case.ducts.spur.profile = { { 0, 0 }, { 2e4, 5 } }, { { 0, 7 }, { "
       "2e4, 0 } }",
       "the elevations disagree at the node tee: the duct spur ends at 7 m, and the duct main ends "
       "at 5 m"},
      {"for i = 1, 5000 do case.ducts['d' .. i] = case.ducts.main end",
       "ducts has more than 5000 entries"},
      {"case.ends = 'closed'", "ends would be ignored"},
      {"case.ducts.spur.lenght = 1", "unknown key 'ducts.spur.lenght'; did you mean 'length'?"},
      {"case.nodes.town, case.ducts.twin = inflow { mass_flow = { upper = 1, lower = 0 } }, "
       "case.ducts.spur",
       "nodes.town gives one flow"},
      {"case.output.probes = { 1 }", "give each duct its own probes"}};
  for (size_t i = 0; i < TFM_COUNT(cases); i++) {
    const char *message = refusal_of_file(write_main(cases[i][0]), NULL);
    assert_contains(message, cases[i][1]);
  }
}

TEST(what_cannot_be_done_on_a_network_says_why) {
  write_main("");
  EXPECT(2, "a network needs an implicit method", TWOFLUID, "run", "main.lua", "--set",
         "time.method=rk4");
  EXPECT(2, "compare needs a single duct", TWOFLUID, "compare", "main.lua");
  EXPECT(2, "more is drawn than can arrive", TWOFLUID, "steady", "main.lua", "--set", "demand=60");
}

TEST(like_ducts_share_their_kernels) {
  const char *twins =
      "for i = 1, param('twins', 1) do case.ducts['d' .. i] = { from = 'supply', to = 'tee', "
      "length = i * 1e3, cells = 4 + i, geometry = pipe { diameter = 0.1 + i / 100 } } end";
  tfm_loaded *loaded = load_file(write_main(twins), OVERRIDES("twins=40"));
  assert_int_equal(tfm_loaded_case(loaded)->duct_count, 42);
  assert_int_equal(tfm_loaded_part_count(loaded), 3); /* the mains, the spur and the junctions */
}

TEST(files_give_the_same_network_as_tables) {
  write_main("");
  outcome tables = RUN(TWOFLUID, "steady", "main.lua", "--json");
  scratch_file("nodes.csv", "Node;Type;pressure "
                            "(bar);backflow;mass_flow_upper_kg_s\nsupply;outflow;50,0;upper;\ntee;;"
                            ";;\ntown;Junction;;;-10\n");
  scratch_file("ducts.csv",
               "pipe,from,to,length_km,diameter (mm),remarks\nmain,supply,tee,20,300,\"old, "
               "lined\"\nspur,tee,town,,,\n");
  write_main("case.nodes, case.ducts = csv 'nodes.csv', csv 'ducts.csv'");
  outcome files = RUN(TWOFLUID, "steady", "main.lua", "--json");
  assert_exit(files, 0);
  assert_near(number_at(part_of(files.json, "nodes", "town"), "pressure"),
              number_at(part_of(tables.json, "nodes", "town"), "pressure"), 1e-6);
  assert_near(number_at(part_of(files.json, "ducts", "main"), "mass_flow_upper"), 10, 1e-9);
  outcome_free(&tables), outcome_free(&files);
  scratch_file("ducts.csv", "name,from,to\nmain,supply,tee\nspur,tee,city\n");
  EXPECT(2, "ducts.csv:3: ducts.spur.to is 'city'", TWOFLUID, "check", "main.lua");
  scratch_file("ducts.csv", "name,from,to,colour\nmain,supply,tee,red\n");
  EXPECT(2, "the column 'colour' is no key of the ducts", TWOFLUID, "check", "main.lua");
}

TEST(a_run_has_its_figures_by_node_and_by_duct) {
  write_main("");
  for (int again = 0; again < 2; again++)
    EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "whole");
  json_auto_t *summary = stored_summary("whole");
  const json_t *spur = part_of(summary, "ducts", "spur");
  const double town = number_at(part_of(summary, "nodes", "town"), "pressure");
  assert_near(number_at(spur, "mass_flow_upper"), 12, 1e-4);
  assert_near(number_at(spur, "pressure_drop"),
              number_at(part_of(summary, "nodes", "tee"), "pressure") - town, 1e-6);
  assert_near(number_at(summary, "pressure_drop"), 50e5 - town, 1e-6);
  assert_near(number_at(spur, "volume"), M_PI * 0.15 * 0.15 * 2e4, 1e-9);
  series trend = history_column("whole", "town_pressure"),
         field = stored_variable("whole", "spur.pressure");
  assert_near(trend.values[trend.count - 1], town, 0);
  assert_int_equal(field.count, 5 * 8);
  free(trend.values), free(field.values);
  outcome check = RUN(TWOFLUID, "check", "main.lua");
  assert_contains(check.out, "Duct     spur, from tee to town");
  outcome_free(&check);
}

/* The main has an inhibitor. The spur's gas is at the ambient temperature, within its own curve. */
TEST(each_duct_has_its_own_cooldown_time) {
  write_main("case.upper.heat_capacity, case.lower.heat_capacity = 2200, 4200 "
             "case.upper.density, case.nodes.supply = ideal_gas { molar_mass = 0.018 }, outflow { "
             "pressure = 50e5, backflow = 'upper', temperature = 288 } "
             "local function heat(curve) return { ambient = 288, u_value = 5, hydrate = { { 1e5, "
             "curve }, { 1e7, curve } } } end "
             "case.heat, case.ducts.spur.heat = heat(250), heat(295)");
  EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "cold");
  json_auto_t *summary = stored_summary("cold");
  assert_near(number_at(part_of(summary, "ducts", "spur"), "cooldown_time"), 0, 0);
  assert_true(json_is_null(json_object_get(part_of(summary, "ducts", "main"), "cooldown_time")));
}

TEST(a_network_resumes_exactly_and_starts_from_its_own_results) {
  write_main("");
  EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "unbroken");
  EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "resumed", "--set", "time.stop=600");
  EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "resumed", "--resume");
  assert_same_file("unbroken", "resumed", "history.csv");
  write_main("case.initial = from { results = 'unbroken', time = 300 }");
  EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "later");
  static const char *const trends[] = {"town_pressure", "main_mass_flow_upper_right", "mass_upper"};
  for (size_t i = 0; i < TFM_COUNT(trends); i++) {
    series before = history_column("unbroken", trends[i]),
           after = history_column("later", trends[i]);
    assert_near(after.values[0] / before.values[1], 1, 1e-9);
    free(before.values), free(after.values);
  }
}

TEST(a_sweep_and_rows_have_the_figures_of_the_network) {
  write_main("");
  outcome sweep = RUN(TWOFLUID, "sweep", "main.lua", "--vary", "demand=4,12", "--json");
  assert_exit(sweep, 0);
  const json_t *steady = json_array_get(json_object_get(sweep.json, "runs"), 1);
  assert_near(number_at(steady, "main_mass_flow_upper"), 12, 1e-9);
  scratch_file("rows.csv", "demand\n12\n");
  outcome rows = RUN(TWOFLUID, "steady", "main.lua", "--rows", "rows.csv", "--line", "--json");
  assert_exit(rows, 0);
  assert_near(number_at(json_array_get(json_object_get(rows.json, "rows"), 0), "pressure_drop"),
              50e5 - number_at(steady, "town_pressure"), 1e-3);
  outcome_free(&sweep), outcome_free(&rows);
}

/* Their dimensions push the file's signature far from its start. */
TEST(the_results_of_many_ducts_can_be_replaced) {
  write_main("for i = 1, 120 do case.ducts['parallel_' .. i] = case.ducts.main end");
  for (int again = 0; again < 2; again++)
    EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "many");
  assert_under_five_megabytes("many");
}

TEST(a_generated_project_gives_the_same_results) {
  write_main("");
  EXPECT(0, "", TWOFLUID, "run", "main.lua", "-o", "run");
  EXPECT(0, "", TWOFLUID, "generate", "main.lua", "-o", "project");
  EXPECT(0, "", "cmake", "-S", "project", "-B", "project/build");
  EXPECT(0, "", "cmake", "--build", "project/build");
  EXPECT(0, "", "project/build/solver", "-o", "solved", "--quiet");
  assert_same_results("run", "solved");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bad_networks_are_refused_with_their_names_and_causes),
      cmocka_unit_test(what_cannot_be_done_on_a_network_says_why),
      cmocka_unit_test(like_ducts_share_their_kernels),
      cmocka_unit_test(files_give_the_same_network_as_tables),
      cmocka_unit_test(a_run_has_its_figures_by_node_and_by_duct),
      cmocka_unit_test(a_network_resumes_exactly_and_starts_from_its_own_results),
      cmocka_unit_test(a_sweep_and_rows_have_the_figures_of_the_network),
      cmocka_unit_test(the_results_of_many_ducts_can_be_replaced),
      long_test(each_duct_has_its_own_cooldown_time),
      long_test(a_generated_project_gives_the_same_results),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
