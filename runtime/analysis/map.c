/* The Kelvin-Helmholtz limits over the superficial velocities.
 *
 * A pair of flow rates may have several equilibria, but a hold-up and the upper fluid's rate have
 * only one. The limits are therefore traced over x = log(superficial_upper) and y = logit(hold-up),
 * where nothing folds, and then carried over to the map. */
#include "runtime/analysis/analyses.h"
#include "runtime/analysis/contour.h"
#include "runtime/analysis/subject.h"
#include "runtime/error.h"

#include <stdlib.h>

enum { ROWS = 240, MOST_COLUMNS = 400, MOST_HALVINGS = 36 };
#define LONGEST_GAP 0.06 /* between neighbouring points, in natural logarithms of the velocities   \
                          */

typedef double excess_function(const tfm_linear *linear, double wavenumber);

typedef struct map {
  tfm_duct duct;
  tfm_map_request request;
  size_t columns;
  double upper[MOST_COLUMNS], x[MOST_COLUMNS], y[ROWS];
  double viscous[MOST_COLUMNS * ROWS], inviscid[MOST_COLUMNS * ROWS];
} map;

typedef struct limit_point {
  tfm_point place;
  tfm_flow flow;
} limit_point;

typedef struct tracer {
  const map *plane;
  const char *name;
  excess_function *excess;
  tfm_contour_grid grid;
  double last_flux; /* the next solve starts from it */
  limit_point previous;
  bool drawing;
  int branches;
  json_t *points;
  tfm_findings *findings;
} tracer;

/* Ten lines a decade, on round numbers, so that the limits can be looked up there. */
static void lay_columns(map *plane) {
  static const double marks[] = {10, 12, 15, 20, 25, 30, 40, 50, 60, 80};
  const tfm_range range = plane->request.upper;
  plane->upper[plane->columns++] = range.from;
  for (int decade = (int)floor(log10(range.from)); decade <= (int)log10(range.to); decade++) {
    for (size_t i = 0; i < TFM_COUNT(marks) && plane->columns + 1 < MOST_COLUMNS; i++) {
      const double value =
          decade > 0 ? marks[i] * pow(10, decade - 1) : marks[i] / pow(10, 1 - decade);
      if (value > range.from && value < range.to) plane->upper[plane->columns++] = value;
    }
  }
  plane->upper[plane->columns++] = range.to;
  for (size_t i = 0; i < plane->columns; i++)
    plane->x[i] = log(plane->upper[i]);
}

/* The least and the greatest hold-up on the map lie at two of its corners. */
static void lay_rows(map *plane) {
  const tfm_range upper = plane->request.upper, lower = plane->request.lower;
  const tfm_equilibria thin = tfm_equilibria_at(&plane->duct, upper.to, lower.from);
  const tfm_equilibria thick = tfm_equilibria_at(&plane->duct, upper.from, lower.to);
  const double from = thin.count ? tfm_logit(thin.flows[0].holdup) - 1 : -TFM_LOGIT_LIMIT;
  const double to =
      thick.count ? tfm_logit(thick.flows[thick.count - 1].holdup) + 1 : TFM_LOGIT_LIMIT;
  for (int row = 0; row < ROWS; row++)
    plane->y[row] = from + (to - from) * row / (ROWS - 1);
}

/* Returns whether any equilibrium was found. */
static bool survey(map *plane) {
  bool found = false;
  for (size_t column = 0; column < plane->columns; column++) {
    tfm_flow flow = {.superficial_upper = plane->upper[column]};
    for (size_t row = 0; row < ROWS; row++) {
      flow.holdup = tfm_holdup_of_logit(plane->y[row]);
      flow.superficial_lower = tfm_balancing_flux(&plane->duct, flow.holdup, flow.superficial_upper,
                                                  flow.superficial_lower);
      found |= flow.superficial_lower > 0;
      const tfm_linear linear = tfm_linearise(&plane->duct, flow);
      plane->viscous[column * ROWS + row] = tfm_viscous_excess(&linear, plane->request.wavenumber);
      plane->inviscid[column * ROWS + row] =
          tfm_inviscid_excess(&linear, plane->request.wavenumber);
    }
  }
  return found;
}

static limit_point point_at(tracer *trace, tfm_point place) {
  const map *plane = trace->plane;
  tfm_flow flow = {.holdup = tfm_holdup_of_logit(place.y), .superficial_upper = exp(place.x)};
  /* exp(log(5)) is not 5. */
  for (size_t i = 0; i < plane->columns; i++)
    if (plane->x[i] == place.x) flow.superficial_upper = plane->upper[i];
  flow.superficial_lower = trace->last_flux =
      tfm_balancing_flux(&plane->duct, flow.holdup, flow.superficial_upper, trace->last_flux);
  return (limit_point){place, flow};
}

static double excess_at(tfm_point place, void *context) {
  tracer *trace = context;
  const tfm_linear linear = tfm_linearise(&trace->plane->duct, point_at(trace, place).flow);
  return trace->excess(&linear, trace->plane->request.wavenumber);
}

/* -1 below the map, 0 on it and 1 above it. */
static int side_of(const tracer *trace, limit_point point) {
  const tfm_range range = trace->plane->request.lower;
  const double lower = point.flow.superficial_lower;
  return lower > range.to ? 1 : lower >= range.from ? 0 : -1;
}

static void draw(tracer *trace, limit_point point) {
  const tfm_range range = trace->plane->request.upper;
  const tfm_flow flow = point.flow;
  if (side_of(trace, point) != 0) trace->drawing = false;
  if (side_of(trace, point) != 0 || flow.superficial_upper < range.from ||
      flow.superficial_upper > range.to)
    return;
  if (!trace->drawing) trace->branches++;
  trace->drawing = true;
  tfm_findings *findings = trace->findings;
  json_t *entry =
      TFM_RECORD({"superficial_upper", flow.superficial_upper},
                 {"superficial_lower", flow.superficial_lower}, {"holdup", flow.holdup});
  tfm_put(findings, entry, "branch", json_integer(trace->branches));
  json_t *row = json_pack("{ss}", "limit", trace->name);
  if (json_object_update(row, entry) != 0) findings->out_of_memory = true;
  tfm_append(findings, findings->rows, row);
  tfm_append(findings, trace->points, entry);
}

/* Draws from `a`, which is done, to `b`. Between a point on the map and one off it, only the
 * nearest to the map's edge is kept. */
static void draw_stretch(tracer *trace, limit_point a, limit_point b, int halvings) {
  const int side_a = side_of(trace, a), side_b = side_of(trace, b);
  limit_point inner = side_a == 0 ? a : b, outer = side_a == 0 ? b : a;
  tfm_point place;
  if ((side_a == 0) != (side_b == 0)) {
    for (int i = 0; i < MOST_HALVINGS; i++) {
      if (!tfm_contour_between(&trace->grid, inner.place, outer.place, &place)) break;
      const limit_point middle = point_at(trace, place);
      *(side_of(trace, middle) == 0 ? &inner : &outer) = middle;
    }
    if (side_a == 0) draw_stretch(trace, a, inner, halvings);
    draw(trace, side_a == 0 ? b : inner);
    if (side_b == 0) draw_stretch(trace, inner, b, halvings);
    return;
  }
  const double gap =
      hypot(b.place.x - a.place.x, log(b.flow.superficial_lower / a.flow.superficial_lower));
  if (side_a == 0 && gap == 0) return;
  const bool wide = side_a != side_b || (side_a == 0 && gap > LONGEST_GAP);
  if (wide && halvings > 0 && tfm_contour_between(&trace->grid, a.place, b.place, &place)) {
    const limit_point middle = point_at(trace, place);
    draw_stretch(trace, a, middle, halvings - 1);
    draw_stretch(trace, middle, b, halvings - 1);
  } else {
    draw(trace, b);
  }
}

static void visit(tfm_point place, bool starts_line, void *context) {
  tracer *trace = context;
  const limit_point point = point_at(trace, place);
  if (starts_line) {
    trace->drawing = false;
    draw(trace, point);
  } else {
    draw_stretch(trace, trace->previous, point, MOST_HALVINGS / 3);
  }
  trace->previous = point;
}

static json_t *trace_limit(const map *plane, const char *name, excess_function *excess,
                           const double *values, tfm_findings *findings) {
  tracer trace = {
      .plane = plane, .name = name, .excess = excess, .points = json_array(), .findings = findings};
  trace.grid =
      (tfm_contour_grid){plane->columns, ROWS, plane->x, plane->y, values, excess_at, &trace};
  if (!tfm_trace_contours(&trace.grid, visit, &trace)) findings->out_of_memory = true;
  if (trace.branches == 0)
    tfm_add_warning(findings,
                    "the %s limit does not cross this map; 'twofluid stability' tells on which "
                    "side the case lies, and --upper and --lower set other ranges",
                    name);
  return trace.points;
}

static tfm_range range_around(tfm_range given, tfm_range usual, double velocity) {
  if (given.to > 0) return given;
  if (!(velocity > 0)) return usual;
  return (tfm_range){fmin(usual.from, pow(10, floor(log10(velocity / 2)))),
                     fmax(usual.to, pow(10, ceil(log10(velocity * 2))))};
}

/* The map is drawn in the direction of the flow. */
static tfm_status orient(const tfm_case *setup, const tfm_kernels *kernels, tfm_subject *subject,
                         tfm_findings *findings, tfm_error *error) {
  TFM_TRY(tfm_unsolved_subject_of(setup, kernels, subject, error));
  tfm_flow *flow = &subject->flow;
  if (setup->initial.steady && !tfm_has_inflow(setup)) {
    tfm_subject solved;
    if (tfm_subject_of(setup, kernels, &solved, error) == TFM_OK)
      *flow = solved.flow;
    else
      tfm_add_warning(findings, "%s", error->message);
  }
  if (flow->superficial_upper + flow->superficial_lower < 0 &&
      flow->superficial_upper * flow->superficial_lower >= 0) {
    *flow = (tfm_flow){flow->holdup, -flow->superficial_upper, -flow->superficial_lower};
    subject->duct.inputs.slope = 0 - subject->duct.inputs.slope;
  }
  const double degrees = tfm_degrees_of_slope(subject->duct.inputs.slope);
  tfm_note(findings, "inclination", json_real(degrees));
  if (tfm_route_bends(&setup->route))
    tfm_add_warning(findings, "the route has several slopes; the map is for %s, %.6g degrees",
                    tfm_has_inflow(setup) ? "the inlet's" : "their mean", degrees);
  const bool marked = flow->superficial_upper > 0 && flow->superficial_lower > 0;
  tfm_note(findings, "operating_point",
           marked ? TFM_RECORD({"superficial_upper", flow->superficial_upper},
                               {"superficial_lower", flow->superficial_lower})
                  : json_null());
  if (!marked)
    tfm_add_warning(findings,
                    "no operating point is marked: the map is for two fluids that flow the same "
                    "way, and the case's superficial velocities are %g and %g m/s",
                    flow->superficial_upper, flow->superficial_lower);
  return TFM_OK;
}

tfm_status tfm_analyse_map(const tfm_case *setup, const tfm_kernels *kernels,
                           tfm_map_request request, tfm_findings *findings, tfm_error *error) {
  if (!kernels->friction)
    return TFM_REFUSE(error, "friction",
                      "a flow map needs friction, which sets the hold-up at each pair of flow "
                      "rates; add friction = churchill {} and a viscosity for each fluid, or use "
                      "'twofluid stability' for this one state");
  tfm_subject subject;
  TFM_TRY(orient(setup, kernels, &subject, findings, error));
  request.upper =
      range_around(request.upper, (tfm_range){0.01, 100}, subject.flow.superficial_upper);
  request.lower =
      range_around(request.lower, (tfm_range){0.001, 10}, subject.flow.superficial_lower);
  if (request.wavenumber > 0) tfm_check_wavenumber_fits(setup, request.wavenumber, findings);
  tfm_note(findings, "wavenumber",
           request.wavenumber > 0 ? json_real(request.wavenumber) : json_null());
  tfm_note(findings, "range",
           json_pack("{s[ff]s[ff]}", "superficial_upper", request.upper.from, request.upper.to,
                     "superficial_lower", request.lower.from, request.lower.to));

  map *plane = calloc(1, sizeof *plane);
  if (!plane) return TFM_NO_MEMORY(error);
  plane->duct = subject.duct;
  plane->request = request;
  lay_columns(plane);
  lay_rows(plane);
  const bool found = survey(plane);
  if (found) {
    tfm_note(findings, "viscous_limit",
             trace_limit(plane, "viscous", tfm_viscous_excess, plane->viscous, findings));
    tfm_note(findings, "inviscid_limit",
             trace_limit(plane, "inviscid", tfm_inviscid_excess, plane->inviscid, findings));
  }
  free(plane);
  return found ? TFM_OK
               : TFM_REFUSE(error, "friction",
                            "no flow on the map has an equilibrium; check that the friction "
                            "factors are finite and positive");
}
