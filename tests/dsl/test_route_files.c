/* Routes as surveyors, drillers and pipeline engineers save them. */
#include "tests/support/loading.h"

#include <stdio.h>

static const char *edit_for(const char *content, const char *columns) {
  static char edit[256];
  scratch_file("route.csv", content);
  snprintf(edit, sizeof edit, "profile = csv { 'route.csv', columns = %s },\nlength = nil,",
           columns);
  return edit;
}

static void assert_named_route(const char *content, const char *columns, double length,
                               double rise) {
  const tfm_route route = load_edited(edit_for(content, columns), NULL)->route;
  const size_t last = route.count - 1;
  const double found = route.elevations[last] - route.elevations[0];
  require(fabs(route.distances[last] - length) <= 1e-12 * length &&
              fabs(found - rise) <= 1e-12 * length,
          "%s\nis %.15g m long and rises by %.15g m", content, route.distances[last], found);
}

static void assert_route(const char *content, double length, double rise) {
  assert_named_route(content, "nil", length, rise);
}

static void assert_refused(const char *content, const char *cause) {
  const char *message = refusal_of(edit_for(content, "nil"), NULL);
  assert_contains(message, cause);
}

/* Each row of headings, one a line, above the same rows. */
static void assert_headings(const char *headings, const char *rows, double length, double rise) {
  while (*headings) {
    char content[256];
    const size_t size = strcspn(headings, "\n") + 1;
    snprintf(content, sizeof content, "%.*s%s", (int)size, headings, rows);
    assert_route(content, length, rise);
    headings += size;
  }
}

TEST(plan_coordinates_make_a_route_in_space) {
  assert_headings("X,Y,Elevation\nx,y,z\nEasting (m),Northing (m),Elev. (m)\nE,N,RL\n"
                  "UTM X,UTM Y,Height\nX_COORD,Y_COORD,Z_COORD\nX,Y,Ground level\n",
                  "1000,5000,10\n1003,5004,22\n997,4996,22\n997,4996,20\n", 13 + 10 + 2, 10);
  assert_route("Station,Y,X,Z\n1,0,0,0\n2,4,3,12\n", 13, 12);
  assert_route("X,Y,Depth\n0,0,100\n3,4,112\n", 13, -12);
  assert_route("Distance,X,Y,Z\n0,,0,0\n20,3,4,12\n", 20, 12);
  assert_route("n,x,y\n1,0,0\n2,4,3\n", 5, 3);
  assert_refused("X,Y,Z\n0,0,0\n0,0,0\n", "route.csv:3: the point is the same");
  assert_refused("Easting,Northing\n0,0\n3,4\n", "no column is headed 'elevation'");
  assert_refused("Easting,Elevation\n0,0\n3,4\n", "'Easting' is one plan coordinate");
  assert_refused("X,Y,Level\n0,0,0\n3,4,1\n", "'Y' and 'Level' could each be the elevation");
  assert_refused("X,Y,Z_2020\n0,0,0\n3,4,1\n", "'Y' and 'Z_2020' could each be the elevation");
  assert_refused("X,Y_UTM32,Z\n0,0,0\n3,4,1\n", "'X' and 'Y_UTM32' may be plan coordinates");
  const char *warnings = load_edited(edit_for("X,Y,Sohle\n0,0,0\n3,4,1\n", "nil"), NULL)->warnings;
  assert_contains(warnings ? warnings : "", "is taken as the elevation");
  assert_null(load_edited(edit_for("Point,X,Y,Note\n1,0,0,a\n2,3,4,b\n", "nil"), NULL)->warnings);
  assert_refused("X,Y\n500000,6700000\n500003,6700004\n", "looks like a plan coordinate");
}

TEST(a_well_survey_counts_depth_downward) {
  assert_headings("MD,TVD\nMD (m RKB),TVD (mRKB)\nMeasured Depth [m],True Vertical Depth [m]\n"
                  "MeasuredDepth,TVDSS\nKP (m),Water depth (m below MSL)\n",
                  "0,0\n500,500\n1000,800\n", 1000, -800);
  assert_route("MD (ft),Inc,Azi,TVD (ft),X (ft),Y (ft)\n0,0,0,0,0,0\n5000,30,9,4000,7,9\n", 1524,
               -1219.2);
  assert_route("MD,TVD,TVDSS\n0,0,-30\n100,80,50\n", 100, -80);
  assert_route("Distance,Elevation,Depth\n0,10,1.2\n100,12,1.5\n", 100, 2);
  assert_refused("MD,TVDSS\n0,0\n100,-80\n", "may count upward");
  assert_named_route("MD,TVDSS\n0,0\n100,-80\n", "{ elevation = 'tvdss' }", 100, -80);
  assert_refused("MD,Elevation (m below MSL)\n0,0\n100,80\n", "unknown unit 'below'");
}

TEST(the_trades_headings_and_datums_are_read) {
  assert_headings("Chainage (m),Elevation (m MSL)\nStation,Elev.\nKP (m),Elev. (m a.s.l.)\n"
                  "Dist. [m],Pipe elevation (mAOD)\nCumulative length,Elevation m AMSL\n"
                  "Distance along pipe (m),Elevation (m) MSL\nCH,Centreline elevation (masl)\n"
                  "distance_m,Elevation (MSL) (m)\nDistance,Elevation above sea level\n",
                  "0,10\n100,12\n", 100, 2);
  assert_route("Distance,Elevation\nm,m MSL\n0,10\n100,12\n", 100, 2);
  assert_route("KP,Elevation\n0,10\n1.25,12\n", 1250, 2);
  assert_route("Station,Distance,Elevation\nA,0,10\nB,100,12\n", 100, 2);
}

TEST(stations_are_joined) {
  assert_route("Chainage,Elevation\n0+000,10\n1+250.5,12\n", 1250.5, 2);
  assert_route("KP;Elevation\n0+000;10\n1+250,5;12\n", 1250.5, 2);
  assert_route("Station (ft),Elevation (ft)\n0+00,0\n50+00.00,-25\n", 1524, -7.62);
  assert_refused("Station,Elevation\n0+00,0\n50+00,-25\n", "in feet or in metres");
}

TEST(each_cell_may_have_its_unit) {
  assert_route("Distance,Elevation\n0 m,10 m\n1.25 km,1200cm\n", 1250, 2);
  assert_route("Distance;Elevation\n0;0 ft\n1,25 km;-25'\n", 1250, -7.62);
  assert_route("0 m,10 m\n1.25 km,12 m\n", 1250, 2);
  assert_route("Distance,Elevation\n0 m,10 m MSL\n100 m,12 m MSL\n", 100, 2);
  assert_refused("Distance,Elevation (m)\n1 km,0\n2,0\n",
                 "route.csv:3: '2' in column 'Distance' has no");
  assert_refused("Distance,Elevation\n0 ft,0\n100 ft,3\n", "column 'Elevation' has no unit");
  assert_refused("Distance,Elevation\n0,0\n5 kg,3\n",
                 "route.csv:3: '5 kg' in column 'Distance': 'kg' is");
}

TEST(an_odd_byte_spoils_only_its_own_cell) {
  assert_route("Ort,Distance,Elevation\nBr\x81"
               "cke,0,10\nEnde,100,12\n",
               100, 2);
  assert_route("\xEF\xBB\xBFOrt,Distance,Elevation\nK\xF6ln,0,0\nEnde,100,\u22122\n", 100, -2);
  assert_refused("Distance,Elevation\n0,1\x81\n100,12\n", "route.csv:2:");
}

TEST(two_columns_for_one_role_are_named) {
  assert_refused("Distance,Elevation,Height\n0,10,1\n100,12,2\n",
                 "route.csv:1: 'Elevation' and 'Height' could each be the elevation");
  assert_refused("Length,MD,Z\n0,0,0\n100,150,1\n", "'Length' and 'MD' could each be the distance");
  assert_route("Distance,Length,Z\n0,0,0\n40,40,1\n100,60,2\n", 100, 2);
  assert_route("Distance (m),Z (m),Z (ft)\n0,0,0\n100,10,32.81\n", 100, 10);
  assert_route("Distance,Ground elevation,Pipe elevation\n0,5,4\n100,9,6\n", 100, 2);
}

TEST(a_case_names_the_columns_that_it_means) {
  const char *const content =
      "Abstand (km),Ost (m),Nord (m),Sohle_cm,Teufe (m)\n0,0,0,0,0\n0.02,3,4,1200,5\n";
  assert_named_route(content, "{ distance = 'abstand', elevation = 'Sohle_cm' }", 20, 12);
  assert_named_route(content, "{ distance = 'Abstand (km)', depth = 'Teufe' }", 20, -5);
  assert_named_route(content, "{ x = 'Ost', y = 'Nord', elevation = 'Sohle' }", 13, 12);
  assert_named_route("Chainage,Z\n0,0\n4,3\n", "{ x = 'Chainage' }", 5, 3);
  assert_contains(refusal_of(edit_for(content, "{ distance = 'Weg', depth = 'Teufe' }"), NULL),
                  "no column is headed 'weg'");
  assert_contains(refusal_of(edit_for(content, "{ time = 'Ost' }"), NULL), "would be ignored");
  assert_contains(refusal_of(edit_for("0,0\n4,3\n", "{ x = 'a' }"), NULL), "has no headings");
}

static double rise_of_last(const char *content) {
  const tfm_route route = load_edited(edit_for(content, "nil"), NULL)->route;
  return route.elevations[route.count - 1] - route.elevations[0];
}

TEST(a_stretch_that_is_steeper_than_vertical_by_its_rounding_is_vertical) {
  const char *const feet =
      "MD (ft),TVD (ft)\n0.00,0.00\n787.40,787.40\n833.33,833.34\n1500.00,1490.12\n";
  assert_route(feet, 457.2, -1490.12 * 0.3048);
  assert_null(load_edited(edit_for(feet, "nil"), NULL)->warnings);
  assert_route("MD,TVD\n0,0\n30.5,30.6\n", 30.5, -30.5);
  const char *warnings = load_edited(edit_for("MD,TVD\n0,0\n30,30.45\n", "nil"), NULL)->warnings;
  assert_contains(warnings ? warnings : "", "taken for rounding");
  assert_refused("MD,TVD\n0,0\n30.51,30.62\n", "steeper than vertical");
  assert_refused("MD,TVD\n0,0\n3,4\n", "steeper than vertical");
}

TEST(a_survey_of_angles_follows_arcs_of_circles) {
  /* Straight down for 100 m, a quarter circle of 300 m, and level for 50 m. */
  assert_headings(
      "MD,Inc,Azi\nMeasured Depth (m),Inclination (deg),Azimuth (deg)\nDepth,INCL,AZIM\n"
      "MD [m],Deviation (\u00B0),Azimuth grid (\u00B0)\n",
      "0,0,0\n100,0,0\n200,30,45\n400,90,45\n450,90,45\n", 450, -100 - 600 / M_PI);
  assert_route("MD (ft),Inc\n0,60\n1000,60\n", 304.8, -152.4);
  assert_route("MD,Inc,Azi,X,Y\n0,120,350,0,0\n100,120,350,-15,85\n", 100, 50);
  /* The two directions are 60 degrees apart, so the chord is 3 / pi of the arc. */
  assert_near(rise_of_last("MD,Inc,Azi\n0,45,350\n100,45,80\n"), -300 / M_PI * sqrt(2.0 / 3),
              1e-12);
  assert_named_route("Weg,Neigung\n0,60\n10,60\n", "{ distance = 'Weg', inclination = 'Neigung' }",
                     10, -5);
  assert_refused("Distance,Inclination\n0,1\n10,2\n", "no column is headed 'elevation'");
  assert_refused("MD,Inc,Azi\n0,0,0\n10,-2,0\n", "route.csv:3: the inclination is -2 deg");
  assert_refused("MD,Inc,Azi\n0,90,0\n10,90,180\n", "route.csv:3: the hole turns by 180 deg");
  assert_refused("MD,Inc,Azi\n10,0,0\n5,0,0\n", "does not lie beyond");
}

TEST(the_case_may_give_the_units_that_a_file_lacks) {
  assert_named_route("MD,TVD\n0,0\n1000,500\n", "nil, unit = 'ft'", 304.8, -152.4);
  assert_named_route("0,0\n2,30\n", "nil, unit = 'm', units = { distance = 'km' }", 2000, 30);
  assert_named_route("MD,Inc\n0,0\n100,0\n", "nil, unit = 'ft', units = { Inc = 'rad' }", 30.48,
                     -30.48);
  assert_contains(refusal_of(edit_for("MD (m),TVD\n0,0\n9,5\n", "nil, unit = 'ft'"), NULL),
                  "is in m here but in ft in the case");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(plan_coordinates_make_a_route_in_space),
      cmocka_unit_test(a_well_survey_counts_depth_downward),
      cmocka_unit_test(the_trades_headings_and_datums_are_read),
      cmocka_unit_test(stations_are_joined),
      cmocka_unit_test(each_cell_may_have_its_unit),
      cmocka_unit_test(an_odd_byte_spoils_only_its_own_cell),
      cmocka_unit_test(two_columns_for_one_role_are_named),
      cmocka_unit_test(a_case_names_the_columns_that_it_means),
      cmocka_unit_test(a_stretch_that_is_steeper_than_vertical_by_its_rounding_is_vertical),
      cmocka_unit_test(a_survey_of_angles_follows_arcs_of_circles),
      cmocka_unit_test(the_case_may_give_the_units_that_a_file_lacks),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
