/* The Kelvin-Helmholtz limits over the superficial velocities.
 *
 * A pair of flow rates may have several equilibria, but a hold-up and the upper fluid's rate have
 * only one. The limits are therefore traced over x = log(superficial_upper) and y = logit(hold-up),
 * where nothing folds, and then carried over to the map. */
#include "runtime/core/error.h"
#include "runtime/studies/analyses.h"
#include "runtime/studies/contour.h"
#include "runtime/studies/regime.h"
#include "runtime/studies/stretches.h"

#include <stdlib.h>

enum { ROWS = 240, MOST_COLUMNS = 400, MOST_HALVINGS = 40, MOST_POINTS_IN_A_CELL = 400 };
/* Between neighbouring points, in natural logarithms of the velocities. */
static const double LONGEST_GAP = 0.06;

typedef struct limit_point {
  tfm_point place;
  tfm_flow flow;
  double viscous, inviscid; /* the two excesses */
  double kinematic_lead;    /* over the mean of the undamped speeds */
} limit_point;

typedef struct map {
  tfm_duct duct;
  tfm_map_request request;
  size_t columns;
  double upper[MOST_COLUMNS], x[MOST_COLUMNS], y[ROWS];
  limit_point nodes[MOST_COLUMNS * ROWS];
  double values[MOST_COLUMNS * ROWS];
} map;

typedef struct limit_walk {
  const map *plane;
  const char *name;
  bool viscous;
  int flank; /* -1 or 1 */
  tfm_contour_grid grid;
  double last_flux; /* the next solve starts from it */
  limit_point previous;
  bool drawing;
  int branches, spare_points;
  json_t *points;
  tfm_findings *findings;
} limit_walk;

/* Twenty lines a decade, on round numbers, so that the limits can be looked up there. */
static void lay_columns(map *plane) {
  static const double marks[] = {10, 11, 12, 13.5, 15, 17.5, 20, 22.5, 25, 27.5,
                                 30, 35, 40, 45,   50, 55,   60, 70,   80, 90};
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

static limit_point point_at(const map *plane, tfm_point place, double flux_guess) {
  tfm_flow flow = {.holdup = tfm_holdup_of_logit(place.y), .superficial_upper = exp(place.x)};
  /* exp(log(5)) is not 5. */
  for (size_t i = 0; i < plane->columns; i++)
    if (plane->x[i] == place.x) flow.superficial_upper = plane->upper[i];
  flow.superficial_lower =
      tfm_balancing_flux(&plane->duct, flow.holdup, flow.superficial_upper, flux_guess);
  /* Reversed flow has limits of its own, so near the map's that the grid would join the two. */
  tfm_flow forward = flow;
  if (forward.superficial_lower < 0) forward.superficial_lower = 0;
  const tfm_linear linear = tfm_linearise(&plane->duct, forward);
  const double k = plane->request.wavenumber;
  return (limit_point){place, flow, tfm_viscous_excess(&linear, k), tfm_inviscid_excess(&linear, k),
                       tfm_kinematic_speed(&linear, k) + linear.flux_rate[TFM_BY_FLUX_S] / 2};
}

/* Returns whether any equilibrium was found. */
static bool survey(map *plane) {
  bool found = false;
  for (size_t i = 0; i < plane->columns * ROWS; i++) {
    const double guess = i % ROWS > 0 ? plane->nodes[i - 1].flow.superficial_lower : 0;
    plane->nodes[i] = point_at(plane, (tfm_point){plane->x[i / ROWS], plane->y[i % ROWS]}, guess);
    found |= plane->nodes[i].flow.superficial_lower > 0;
  }
  return found;
}

static limit_point next_point(limit_walk *trace, tfm_point place) {
  const limit_point point = point_at(trace->plane, place, trace->last_flux);
  trace->last_flux = point.flow.superficial_lower;
  return point;
}

/* A stable band has two flanks: the slip is too large one way or the other, and the kinematic wave
 * is too slow or too fast. A band can be far thinner than the grid, so each flank is traced alone,
 * with all that lies towards the other counted as stable. */
static double flank_excess(const limit_walk *trace, limit_point point) {
  const double excess = trace->viscous ? point.viscous : point.inviscid;
  const double direction =
      trace->viscous ? point.kinematic_lead : tfm_u_upper(point.flow) - tfm_u_lower(point.flow);
  return trace->flank * direction > 0 ? excess : -1 - fabs(excess);
}

static double excess_at(tfm_point place, void *trace) {
  return flank_excess(trace, next_point(trace, place));
}

typedef enum region { ON_MAP, BELOW, ABOVE, NO_BAND } region;

/* Past the inviscid limit no wave is stable, and the viscous flanks mean nothing. */
static region side_of(const limit_walk *trace, limit_point point) {
  const tfm_range range = trace->plane->request.lower;
  const double lower = point.flow.superficial_lower;
  if (trace->viscous && point.inviscid > 0) return NO_BAND;
  return lower > range.to ? ABOVE : lower >= range.from ? ON_MAP : BELOW;
}

static void draw(limit_walk *trace, limit_point point) {
  const tfm_range range = trace->plane->request.upper;
  const tfm_flow flow = point.flow;
  if (side_of(trace, point) != ON_MAP) trace->drawing = false;
  if (side_of(trace, point) != ON_MAP || flow.superficial_upper < range.from ||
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
static void draw_stretch(limit_walk *trace, limit_point a, limit_point b) {
  const region side_a = side_of(trace, a), side_b = side_of(trace, b);
  limit_point inner = side_a == ON_MAP ? a : b, outer = side_a == ON_MAP ? b : a;
  tfm_point place;
  if ((side_a == ON_MAP) != (side_b == ON_MAP)) {
    for (int i = 0; i < MOST_HALVINGS; i++) {
      if (!tfm_contour_between(&trace->grid, inner.place, outer.place, &place)) break;
      const limit_point middle = next_point(trace, place);
      *(side_of(trace, middle) == ON_MAP ? &inner : &outer) = middle;
    }
    if (side_a == ON_MAP) draw_stretch(trace, a, inner);
    draw(trace, side_a == ON_MAP ? b : inner);
    if (side_b == ON_MAP) draw_stretch(trace, inner, b);
    return;
  }
  const double gap =
      hypot(b.place.x - a.place.x, log(b.flow.superficial_lower / a.flow.superficial_lower));
  if (side_a == ON_MAP && gap == 0) return;
  const bool wide = side_a != side_b || (side_a == ON_MAP && gap > LONGEST_GAP);
  if (wide && trace->spare_points-- > 0 &&
      tfm_contour_between(&trace->grid, a.place, b.place, &place)) {
    const limit_point middle = next_point(trace, place);
    draw_stretch(trace, a, middle);
    draw_stretch(trace, middle, b);
  } else {
    draw(trace, b);
  }
}

static void visit(tfm_point place, bool starts_line, void *context) {
  limit_walk *trace = context;
  const limit_point point = next_point(trace, place);
  if (starts_line) {
    trace->drawing = false;
    draw(trace, point);
  } else {
    trace->spare_points = MOST_POINTS_IN_A_CELL;
    draw_stretch(trace, trace->previous, point);
  }
  trace->previous = point;
}

static json_t *trace_limit(map *plane, bool viscous, tfm_findings *findings) {
  const char *name = viscous ? "viscous" : "inviscid";
  limit_walk trace = {.plane = plane,
                      .name = name,
                      .viscous = viscous,
                      .points = json_array(),
                      .findings = findings};
  trace.grid = (tfm_contour_grid){plane->columns, ROWS,      plane->x, plane->y,
                                  plane->values,  excess_at, &trace};
  for (trace.flank = 1; trace.flank >= -1; trace.flank -= 2) {
    for (size_t i = 0; i < plane->columns * ROWS; i++)
      plane->values[i] = flank_excess(&trace, plane->nodes[i]);
    if (!tfm_trace_contours(&trace.grid, visit, &trace)) findings->out_of_memory = true;
  }
  const tfm_linear at_rest = tfm_linearise(&plane->duct, (tfm_flow){.holdup = 0.5});
  if (trace.branches == 0 && (viscous || !isinf(at_rest.critical_slip)))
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

static json_t *operating_point(const tfm_base_flow *base_flow, tfm_findings *findings) {
  const double upper = base_flow->flow.superficial_upper, lower = base_flow->flow.superficial_lower;
  json_t *point = TFM_RECORD({"superficial_upper", upper}, {"superficial_lower", lower});
  const tfm_equilibria found = tfm_equilibria_at(&base_flow->duct, upper, lower);
  tfm_put(findings, point, "regime", tfm_json_regime(&base_flow->duct, &found, 0));
  return point;
}

static void warn_if_ill_posed(const tfm_base_flow *base_flow, tfm_findings *findings) {
  const tfm_flow flow = base_flow->flow;
  const tfm_equilibria found =
      tfm_equilibria_at(&base_flow->duct, flow.superficial_upper, flow.superficial_lower);
  if (found.count == 0 || base_flow->duct.model.regularised) return;
  const tfm_linear linear = tfm_linearise(&base_flow->duct, found.flows[0]);
  if (tfm_inviscid_excess(&linear, 0) > 0)
    tfm_add_warning(findings,
                    "the case lies beyond the inviscid limit, where the model is ill-posed and a "
                    "run cannot converge; set %s",
                    base_flow->duct.model.remedies);
}

/* The map is drawn in the direction of the flow. */
static tfm_status orient(const tfm_case *setup, const tfm_kernels *kernels,
                         tfm_base_flow *base_flow, tfm_findings *findings, tfm_error *error) {
  TFM_TRY(tfm_unsolved_base_flow_of(setup, kernels, base_flow, error));
  tfm_flow *flow = &base_flow->flow;
  if (setup->initial.steady && !tfm_feed_direction(kernels->model)) {
    tfm_base_flow solved;
    if (tfm_base_flow_of(setup, kernels, &solved, error) == TFM_OK)
      *flow = solved.flow;
    else
      tfm_add_warning(findings, "%s", error->message);
  }
  if (flow->superficial_upper + flow->superficial_lower < 0 &&
      flow->superficial_upper * flow->superficial_lower >= 0) {
    *flow = (tfm_flow){flow->holdup, -flow->superficial_upper, -flow->superficial_lower};
    base_flow->duct.slope = 0 - base_flow->duct.slope;
  }
  const double degrees = tfm_degrees_of_slope(base_flow->duct.slope);
  tfm_note(findings, "inclination", json_real(degrees));
  if (tfm_route_bends(&setup->route))
    tfm_add_warning(findings, "the route has several slopes; the map is for %s, %.6g degrees",
                    tfm_feed_direction(kernels->model) ? "the inlet's" : "their mean", degrees);
  tfm_warn_of_hardware(setup, &base_flow->duct.model, false, findings);
  const bool marked = flow->superficial_upper > 0 && flow->superficial_lower > 0;
  tfm_note(findings, "operating_point",
           marked ? operating_point(base_flow, findings) : json_null());
  if (marked) warn_if_ill_posed(base_flow, findings);
  if (!marked)
    tfm_add_warning(findings,
                    "no operating point is marked: the map is for two fluids that flow the same "
                    "way, and the case's superficial velocities are %g and %g m/s",
                    flow->superficial_upper, flow->superficial_lower);
  return TFM_OK;
}

tfm_status tfm_analyse_map(const tfm_case *setup, const tfm_kernels *kernels,
                           tfm_map_request request, tfm_findings *findings, tfm_error *error) {
  tfm_base_flow base_flow;
  TFM_TRY(orient(setup, kernels, &base_flow, findings, error));
  TFM_TRY(tfm_require_resistance(kernels->model, NULL, "a flow map",
                                 ", or use 'twofluid stability' for this one state", error));
  request.upper =
      range_around(request.upper, (tfm_range){0.01, 100}, base_flow.flow.superficial_upper);
  request.lower =
      range_around(request.lower, (tfm_range){0.001, 10}, base_flow.flow.superficial_lower);
  if (request.wavenumber > 0)
    tfm_check_wavenumber_fits(setup, kernels->model, request.wavenumber, findings);
  tfm_note(findings, "wavenumber",
           request.wavenumber > 0 ? json_real(request.wavenumber) : json_null());
  tfm_note(findings, "range",
           json_pack("{s[ff]s[ff]}", "superficial_upper", request.upper.from, request.upper.to,
                     "superficial_lower", request.lower.from, request.lower.to));

  TFM_AUTO_FREE map *plane = calloc(1, sizeof *plane);
  if (!plane) return TFM_NO_MEMORY(error);
  plane->duct = base_flow.duct;
  plane->request = request;
  lay_columns(plane);
  lay_rows(plane);
  if (!survey(plane))
    return TFM_REFUSE(error, kernels->model->resistance[0],
                      "no flow on the map has an equilibrium; check that the closures' "
                      "factors are finite and positive");
  tfm_note(findings, "viscous_limit", trace_limit(plane, true, findings));
  tfm_note(findings, "inviscid_limit", trace_limit(plane, false, findings));
  tfm_note(findings, "regimes",
           tfm_regime_grid(&base_flow.duct, request.upper, request.lower, findings));
  return TFM_OK;
}
