/* Where a whole line is stable, over two params. The boundary is found by bisection between each
 * two neighbouring points that differ, since the growth rate has a kink near it. */
#include "dsl/cli/line_stability.h"

#include "dsl/cli/points.h"
#include "dsl/cli/sweep/axes.h"
#include "runtime/core/error.h"
#include "runtime/studies/contour.h"

#include <math.h>
#include <string.h>

enum { MOST_VALUES = 100, BISECTIONS = 4 };

typedef struct axis {
  const char *name, *unit;
  size_t count;
  double values[MOST_VALUES];
} axis;

/* Places count in the axes' values: (1, 2.5) lies half-way between two points. */
typedef struct bracket {
  tfm_point ends[2];
  double rates[2];
  bool is_lost; /* a point between had no steady flow */
} bracket;

typedef struct line_map {
  tfm_analysis *analysis;
  tfm_axes texts;
  axis axes[2];
  double *rates; /* of growth at each point, with the second axis changing fastest */
  bracket *brackets;
  tfm_point *places;
  size_t bracket_count;
  json_t *boundary;
  json_int_t branch;
} line_map;

static void release(line_map *map) {
  tfm_axes_free(&map->texts);
  free(map->rates);
  free(map->brackets);
  free(map->places);
}

static tfm_status read_axis(line_map *map, size_t number, tfm_error *error) {
  axis *own = map->axes + number;
  const json_t *texts = json_object_get(json_array_get(map->texts.columns, number), "values");
  *own = (axis){tfm_axes_name(&map->texts, number), "", json_array_size(texts), {0}};
  if (own->count < 2 || own->count > MOST_VALUES)
    return TFM_REFUSE(error, "", "--vary %s: a map needs from 2 to %d values of each", own->name,
                      MOST_VALUES);
  for (size_t i = 0; i < own->count; i++) {
    const char *text = json_string_value(json_array_get(texts, i));
    char *unit = NULL;
    own->values[i] = strtod(text, &unit);
    const bool is_number = unit != text && isfinite(own->values[i]);
    unit += strspn(unit, " ");
    if (i == 0) own->unit = unit;
    if (!is_number || strcmp(unit, own->unit) != 0 ||
        (i > 0 && own->values[i] <= own->values[i - 1]))
      return TFM_REFUSE(error, "",
                        "--vary %s: at '%.60s': a map needs rising numbers, all in one unit",
                        own->name, text);
  }
  return TFM_OK;
}

static double value_at(const axis *own, double place) {
  const size_t before = (size_t)place;
  const double share = place - (double)before;
  return share == 0 ? own->values[before]
                    : own->values[before] + share * (own->values[before + 1] - own->values[before]);
}

/* Solves the line at the map's first `count` places. On success, free the points. */
static tfm_status solve(const line_map *map, size_t count, tfm_points *points, tfm_error *error) {
  tfm_records records = {0,
                         {0, tfm_allocate(count, sizeof(size_t))},
                         (char **)tfm_allocate(2, sizeof(char *)),
                         (char **)tfm_allocate(2 * count, sizeof(char *))};
  bool made = records.rows.lines && records.headings && records.cells;
  if (made) records.column_count = 2, records.rows.count = count;
  for (size_t i = 0; made && i < 2 * count; i++) {
    const axis *own = map->axes + i % 2;
    const double value = value_at(own, i % 2 ? map->places[i / 2].y : map->places[i / 2].x);
    records.rows.lines[i / 2] = i / 2 + 2; /* in map.csv */
    if (asprintf(records.cells + i, "%.15g%s%s", value, *own->unit ? " " : "", own->unit) < 0)
      records.cells[i] = NULL;
    made = records.cells[i] && (i >= 2 || (records.headings[i] = strdup(own->name)));
  }
  if (!made) return tfm_records_free(&records), TFM_NO_MEMORY(error);
  TFM_TRY(tfm_points_of(map->analysis, "the map", records, points, error));
  points->detail = TFM_WITH_RATE;
  const tfm_status status = tfm_points_solve(points, error);
  if (status != TFM_OK) tfm_points_free(points);
  return status;
}

/* Positive exactly where the line is unstable. */
static double rate_of(const tfm_point_result *result) {
  return result->stable > 0 ? fmin(result->growth_rate, 0) : result->growth_rate;
}

static double rate_at(const line_map *map, tfm_point place) {
  return map->rates[(size_t)place.x * map->axes[1].count + (size_t)place.y];
}

static tfm_status solve_grid(line_map *map, tfm_error *error) {
  const size_t rows = map->axes[1].count, count = map->axes[0].count * rows;
  for (size_t i = 0; i < count; i++)
    map->places[i] = (tfm_point){floor((double)i / (double)rows), (double)(i % rows)};
  tfm_points points;
  TFM_TRY(solve(map, count, &points, error));
  const tfm_status status = tfm_points_require_any(&points, error);
  if (status == TFM_OK) tfm_points_report(&points);
  for (size_t i = 0; i < count; i++)
    map->rates[i] = rate_of(points.results + i);
  tfm_points_free(&points);
  for (size_t i = 0; i < 2 * count; i++) {
    const tfm_point from = map->places[i / 2],
                    to = {from.x + (double)(i % 2), from.y + (double)(1 - i % 2)};
    if (to.x >= (double)map->axes[0].count || to.y >= (double)rows) continue;
    const bracket own = {{from, to}, {rate_at(map, from), rate_at(map, to)}, false};
    if (!isnan(own.rates[0] + own.rates[1]) && (own.rates[0] > 0) != (own.rates[1] > 0))
      map->brackets[map->bracket_count++] = own;
  }
  return status;
}

static tfm_point between(const bracket *own, double share) {
  return (tfm_point){own->ends[0].x + share * (own->ends[1].x - own->ends[0].x),
                     own->ends[0].y + share * (own->ends[1].y - own->ends[0].y)};
}

static tfm_status bisect(const line_map *map, tfm_error *error) {
  for (size_t i = 0; i < map->bracket_count; i++)
    map->places[i] = between(map->brackets + i, 0.5);
  tfm_points points;
  TFM_TRY(solve(map, map->bracket_count, &points, error));
  for (size_t i = 0; i < map->bracket_count; i++) {
    bracket *own = map->brackets + i;
    const double rate = rate_of(points.results + i);
    const bool end = (rate > 0) != (own->rates[0] > 0);
    own->is_lost = isnan(rate);
    if (!own->is_lost) own->ends[end] = map->places[i], own->rates[end] = rate;
  }
  tfm_points_free(&points);
  return TFM_OK;
}

/* On a line of the grid, the signed distance from its crossing. In the middle of a cell, the mean.
 */
static double side_of(tfm_point place, void *context) {
  const line_map *map = context;
  const tfm_point corner = {floor(place.x), floor(place.y)};
  for (const bracket *own = map->brackets; own < map->brackets + map->bracket_count; own++) {
    const tfm_point root =
        between(own, own->is_lost ? 0.5 : own->rates[0] / (own->rates[0] - own->rates[1]));
    const bool upwards = own->ends[0].x == own->ends[1].x;
    if (floor(own->ends[0].x) == corner.x && floor(own->ends[0].y) == corner.y &&
        (upwards ? place.x == corner.x : place.y == corner.y))
      return (own->rates[0] > 0 ? 1 : -1) * (root.x - place.x + root.y - place.y);
  }
  return rate_at(map, corner);
}

static void add_to_boundary(tfm_point place, bool starts_line, void *context) {
  line_map *map = context;
  tfm_findings *findings = &map->analysis->findings;
  json_t *point =
      TFM_RECORD({"x", value_at(map->axes, place.x)}, {"y", value_at(map->axes + 1, place.y)});
  tfm_put(findings, point, "branch", json_integer(map->branch += starts_line));
  tfm_append(findings, map->boundary, point);
}

static void note_map(line_map *map) {
  tfm_findings *findings = &map->analysis->findings;
  double places[MOST_VALUES];
  for (size_t i = 0; i < MOST_VALUES; i++)
    places[i] = (double)i;
  json_t *axes = json_array();
  for (const axis *own = map->axes; own < map->axes + 2; own++) {
    json_t *values = json_array();
    for (size_t i = 0; i < own->count; i++)
      tfm_append(findings, values, json_real(own->values[i]));
    tfm_append(findings, axes,
               json_pack("{so so so}", "name", tfm_json_text(own->name), "unit",
                         tfm_json_text(own->unit), "values", values));
  }
  tfm_note(findings, "axes", axes);
  map->boundary = json_array();
  findings->out_of_memory |=
      !tfm_trace_contours(&(tfm_contour_grid){map->axes[0].count, map->axes[1].count, places,
                                              places, map->rates, side_of, map},
                          add_to_boundary, map);
  tfm_note(findings, "boundary", map->boundary);
}

tfm_status tfm_map_line(tfm_analysis *analysis, tfm_error *error) {
  if (!tfm_option_value(analysis->arguments, "--vary", 1) ||
      tfm_option_value(analysis->arguments, "--vary", 2))
    return TFM_REFUSE(
        error, "", "map --line needs --vary twice, as in --vary gas=1:5:9 --vary opening=0.1:1:10");
  TFM_AUTO(release) line_map map = {.analysis = analysis};
  TFM_TRY(tfm_axes_read(analysis->host, analysis->arguments, &map.texts, error));
  TFM_TRY(read_axis(&map, 0, error));
  TFM_TRY(read_axis(&map, 1, error));
  map.rates = tfm_allocate(map.texts.runs, sizeof(double));
  map.brackets = tfm_allocate(2 * map.texts.runs, sizeof(bracket));
  map.places = tfm_allocate(2 * map.texts.runs, sizeof(tfm_point));
  if (!map.rates || !map.brackets || !map.places) return TFM_NO_MEMORY(error);
  TFM_TRY(solve_grid(&map, error));
  for (int round = 0; map.bracket_count > 0 && round < BISECTIONS; round++)
    TFM_TRY(bisect(&map, error));
  note_map(&map);
  return TFM_OK;
}

void tfm_show_line_map(const json_t *summary) {
  const json_t *axes = json_object_get(summary, "axes"), *rows = json_object_get(summary, "rows"),
               *across = json_array_get(axes, 0), *up = json_array_get(axes, 1),
               *columns = json_object_get(across, "values"),
               *levels = json_object_get(up, "values");
  printf("Where the line is stable (.), unstable (U) or has no steady flow (?):\n\n  %10s\n",
         tfm_text_in(up, "name"));
  for (size_t level = json_array_size(levels); level-- > 0;) {
    printf("  %10.4g ", json_number_value(json_array_get(levels, level)));
    for (size_t column = 0; column < json_array_size(columns); column++) {
      const json_t *stable =
          json_object_get(json_array_get(rows, column * json_array_size(levels) + level), "stable");
      printf(" %c", json_is_true(stable) ? '.' : json_is_false(stable) ? 'U' : '?');
    }
    putchar('\n');
  }
  printf("  %10s  %s from %.4g to %.4g\n", "", tfm_text_in(across, "name"),
         json_number_value(json_array_get(columns, 0)),
         json_number_value(json_array_get(columns, json_array_size(columns) - 1)));
}
