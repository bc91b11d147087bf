/* How small waves fare on a case's uniform flow. */
#include "runtime/core/error.h"
#include "runtime/core/root.h"
#include "runtime/results/summary.h"
#include "runtime/studies/analyses.h"
#include "runtime/studies/stretches.h"
#include "runtime/uniform/sound.h"

typedef struct linearised_flow {
  tfm_flow flow;
  tfm_linear linear;
  bool has_sound;
  tfm_wave_equations equations;
} linearised_flow;

static const char *const MODE_NAMES[] = {"slow", "fast", "backward_sound", "forward_sound"};

/* Gives their number. */
static int modes_of(const linearised_flow *base, double wavenumber, tfm_mode modes[4]) {
  if (base->has_sound)
    tfm_modes_with_sound(&base->equations, wavenumber, modes);
  else
    tfm_modes_of(&base->linear, base->flow, wavenumber, modes);
  return base->has_sound ? 4 : 2;
}

static double growth_rate(const linearised_flow *base, double wavenumber) {
  tfm_mode modes[4];
  double fastest = -INFINITY;
  for (int m = modes_of(base, wavenumber, modes); m-- > 0;)
    fastest = fmax(fastest, -cimag(modes[m].omega));
  return fastest;
}

/* A central difference, up to a positive factor. */
static double growth_slope(double wavenumber, void *base) {
  return growth_rate(base, wavenumber * (1 + 1e-5)) - growth_rate(base, wavenumber * (1 - 1e-5));
}

typedef struct peak {
  const char *kind;               /* "none", "peak", "plateau" or "unbounded" */
  double wavenumber, growth_rate; /* NaN where there is no such number */
} peak;

/* Over wavelengths from about a million duct heights to a millionth of one. */
static peak find_peak(linearised_flow *base, double height) {
  enum { PER_DECADE = 20, DECADES_EACH_WAY = 7 };
  const double ratio = pow(10, 1.0 / PER_DECADE);
  double best = 0, at_best = 0, wavenumber = 0;
  for (int i = -PER_DECADE * DECADES_EACH_WAY; i <= PER_DECADE * DECADES_EACH_WAY; i++) {
    wavenumber = pow(ratio, i) / height;
    const double growth = growth_rate(base, wavenumber);
    if (growth > at_best) best = wavenumber, at_best = growth;
  }
  if (at_best == 0) return (peak){"none", NAN, NAN};
  const double shortest = growth_rate(base, wavenumber);
  if (shortest >= at_best * (1 - 1e-6)) {
    if (shortest > 2 * growth_rate(base, wavenumber / 10)) return (peak){"unbounded", NAN, NAN};
    return (peak){"plateau", NAN, shortest};
  }
  const double rising = growth_slope(best / ratio, base),
               falling = growth_slope(best * ratio, base);
  if (rising > 0 && falling < 0)
    best = tfm_find_root(growth_slope, base, best / ratio, rising, best * ratio, falling);
  return (peak){"peak", best, growth_rate(base, best)};
}

static void note_peak(peak found, tfm_findings *findings) {
  tfm_note(findings, "growth", json_string(found.kind));
  tfm_note(findings, "largest_growth_rate",
           isnan(found.growth_rate) ? json_null() : json_real(found.growth_rate));
  tfm_note(findings, "fastest_growing",
           isnan(found.wavenumber) ? json_null()
                                   : TFM_RECORD({"wavenumber", found.wavenumber},
                                                {"wavelength", 2 * M_PI / found.wavenumber},
                                                {"growth_rate", found.growth_rate}));
}

static double degrees_of(double complex amplitude) {
  /* Adding zero keeps a negative real number at 180 degrees, whatever its zero's sign. */
  return atan2(cimag(amplitude) + 0.0, creal(amplitude)) * 180 / M_PI;
}

static void note_modes(const linearised_flow *base, double wavenumber, tfm_findings *findings) {
  tfm_mode modes[4];
  const int count = modes_of(base, wavenumber, modes);
  json_t *list = json_array();
  for (int m = 0; m < count; m++) {
    const tfm_mode mode = modes[m];
    json_t *entry = TFM_RECORD(
        {"frequency", creal(mode.omega)}, {"growth_rate", -cimag(mode.omega)},
        {"phase_speed", creal(mode.omega) / wavenumber}, {"u_upper_amplitude", cabs(mode.u_upper)},
        {"u_upper_phase", degrees_of(mode.u_upper)}, {"u_lower_amplitude", cabs(mode.u_lower)},
        {"u_lower_phase", degrees_of(mode.u_lower)}, {"pressure_amplitude", cabs(mode.pressure)},
        {"pressure_phase", degrees_of(mode.pressure)});
    tfm_put(findings, entry, "mode", json_string(MODE_NAMES[m]));
    if (base->has_sound) {
      tfm_put(findings, entry, "holdup_amplitude", tfm_json_number(cabs(mode.holdup)));
      tfm_put(findings, entry, "holdup_phase", tfm_json_number(degrees_of(mode.holdup)));
    }
    tfm_append(findings, list, entry);
  }
  tfm_note(findings, "wavenumber", json_real(wavenumber));
  tfm_note(findings, "modes", list);
}

static void add_to_spectrum(const linearised_flow *base, double wavenumber,
                            tfm_findings *findings) {
  tfm_mode modes[4];
  json_t *row = TFM_RECORD({"wavenumber", wavenumber});
  for (int m = 0, count = modes_of(base, wavenumber, modes); m < count; m++) {
    char key[32];
    snprintf(key, sizeof key, "frequency_%s", MODE_NAMES[m]);
    tfm_put(findings, row, key, tfm_json_number(creal(modes[m].omega)));
    snprintf(key, sizeof key, "growth_rate_%s", MODE_NAMES[m]);
    tfm_put(findings, row, key, tfm_json_number(-cimag(modes[m].omega)));
  }
  tfm_append(findings, findings->rows, row);
}

/* Returns the wavenumber among them that grows fastest. */
static double span_range(const linearised_flow *base, tfm_wavenumbers range,
                         tfm_findings *findings) {
  double fastest = range.from;
  for (size_t i = 0; i < range.count; i++) {
    const double fraction = (double)i / (double)(range.count - 1);
    const double wavenumber = (1 - fraction) * range.from + fraction * range.to;
    add_to_spectrum(base, wavenumber, findings);
    if (growth_rate(base, wavenumber) > growth_rate(base, fastest)) fastest = wavenumber;
  }
  return fastest;
}

/* From the duct's length to the grid's shortest wave, and around the two wavenumbers given. */
static void span_duct(const linearised_flow *base, const tfm_case *setup, double wavenumber,
                      double fastest, tfm_findings *findings) {
  enum { INTERVALS = 200 };
  const double longest = 2 * M_PI / tfm_route_length(&setup->route);
  const double from = fmin(fmin(longest, wavenumber), fastest) / 4;
  const double to = fmax(longest * (double)setup->cells / 2, 4 * fmax(wavenumber, fastest));
  for (int i = 0; i <= INTERVALS; i++)
    add_to_spectrum(base, from * pow(to / from, (double)i / INTERVALS), findings);
}

static void note_state(const tfm_case *setup, const tfm_base_flow *base_flow,
                       const tfm_linear *linear, tfm_findings *findings) {
  const tfm_flow flow = base_flow->flow;
  const double degrees = tfm_degrees_of_slope(base_flow->duct.slope);
  const double *rate = linear->flux_rate;
  /* Balanced means that a change in the fourth digit of the state would balance it. */
  const double sensitivity = fabs(rate[TFM_BY_HOLDUP]) * flow.holdup * (1 - flow.holdup) +
                             fabs(rate[TFM_BY_FLUX] * flow.superficial_lower);
  const bool balanced = fabs(rate[TFM_VALUE]) <= 1e-4 * sensitivity + 1e-14 * setup->gravity;
  json_t *state = TFM_RECORD({"holdup", flow.holdup}, {"u_upper", tfm_u_upper(flow)},
                             {"u_lower", tfm_u_lower(flow)}, {"inclination", degrees},
                             {"imbalance", rate[TFM_VALUE]});
  tfm_put(findings, state, "uniform", json_boolean(base_flow->uniform));
  tfm_put(findings, state, "balanced", json_boolean(balanced));
  tfm_note(findings, "state", state);

  char analysed[160];
  snprintf(analysed, sizeof analysed,
           "hold-up %.6g, u_upper %.6g m/s, u_lower %.6g m/s, inclination %.6g degrees",
           flow.holdup, tfm_u_upper(flow), tfm_u_lower(flow), degrees);
  if (!base_flow->uniform)
    tfm_add_warning(findings, "the case is not uniform along the duct; analysed %s: %s",
                    tfm_feed_direction(&base_flow->duct.model)
                        ? "a uniform flow at the inlet's rates and slope"
                        : "the mean of its initial state",
                    analysed);
  if (!balanced)
    tfm_add_warning(findings,
                    "the state analysed (%s) is out of balance: the lower fluid accelerates at "
                    "%.3g m/s2, so the growth rates hold only for a moment%s",
                    analysed, rate[TFM_VALUE] / flow.holdup,
                    base_flow->duct.model.resisted &&
                            !tfm_has_end(&base_flow->duct.model, TFM_REFLECTS)
                        ? "; initial = steady {} gives an equilibrium"
                        : "");
}

static void note_characteristics(const tfm_model *model, const linearised_flow *base,
                                 tfm_findings *findings) {
  const double slip = tfm_u_upper(base->flow) - tfm_u_lower(base->flow);
  const double critical = base->linear.critical_slip;
  const bool well_posed = tfm_inviscid_excess(&base->linear, 0) <= 0;
  const bool regularised = model->regularised;
  tfm_note(findings, "well_posed", json_boolean(well_posed));
  tfm_note(findings, "regularised", json_boolean(regularised));
  tfm_note(findings, "slip", json_real(slip));
  tfm_note(findings, "critical_slip", tfm_json_number(critical));
  tfm_note(findings, "slip_margin", tfm_json_number(critical - fabs(slip)));
  double complex speeds[4];
  if (base->has_sound)
    tfm_speeds_with_sound(&base->equations, speeds);
  else
    tfm_wave_speeds(&base->linear, speeds);
  json_t *list = json_array();
  for (int i = 0; i < (base->has_sound ? 4 : 2); i++)
    tfm_append(findings, list,
               TFM_RECORD({"real", creal(speeds[i])}, {"imaginary", cimag(speeds[i])}));
  tfm_note(findings, "wave_speeds", list);
  if (!well_posed && !regularised)
    tfm_add_warning(findings,
                    "the model is ill-posed here: the slip of %.6g m/s is above the critical %.6g "
                    "m/s, so growth has no bound and a run cannot converge; set %s",
                    fabs(slip), critical, model->remedies);
}

static bool is_finite(const linearised_flow *base) {
  double sum = tfm_u_upper(base->flow) + tfm_u_lower(base->flow);
  for (size_t k = 0; k < TFM_RESPONSE_COUNT; k++)
    sum += base->linear.flux_rate[k];
  return isfinite(sum) && !isnan(base->linear.critical_slip);
}

tfm_status tfm_analyse_stability(const tfm_case *setup, const tfm_kernels *kernels,
                                 tfm_wavenumbers wavenumbers, tfm_findings *findings,
                                 tfm_error *error) {
  tfm_base_flow base_flow;
  TFM_TRY(tfm_base_flow_of(setup, kernels, &base_flow, error));
  if (!(base_flow.flow.holdup > 0 && base_flow.flow.holdup < 1))
    return TFM_REFUSE(error, "initial",
                      "the hold-up is %g, so there is no interface to carry waves; start from a "
                      "hold-up between 0 and 1",
                      base_flow.flow.holdup);
  linearised_flow base = {.flow = base_flow.flow,
                          .linear = tfm_linearise(&base_flow.duct, base_flow.flow),
                          .has_sound = base_flow.duct.model.linear_waves};
  if (base.has_sound) base.equations = tfm_wave_equations_of(&base_flow.duct, base_flow.flow);
  if (!is_finite(&base))
    return TFM_REFUSE(error, kernels->model->resistance[0],
                      "the forces have no finite derivative at hold-up %g, u_upper %g m/s and "
                      "u_lower %g m/s; check the closures there",
                      base.flow.holdup, tfm_u_upper(base.flow), tfm_u_lower(base.flow));
  note_state(setup, &base_flow, &base.linear, findings);
  tfm_warn_of_hardware(setup, &base_flow.duct.model, false, findings);
  note_characteristics(&base_flow.duct.model, &base, findings);

  const peak fastest = find_peak(&base, setup->section.height);
  double wavenumber = wavenumbers.count > 0 ? wavenumbers.from : setup->wave.wavenumber;
  if (wavenumber == 0) wavenumber = 2 * M_PI / tfm_route_length(&setup->route);
  if (wavenumbers.count > 1) {
    wavenumber = span_range(&base, wavenumbers, findings);
  } else {
    tfm_check_wavenumber_fits(setup, kernels->model, wavenumber, findings);
    span_duct(&base, setup, wavenumber, fastest.wavenumber, findings);
  }
  note_modes(&base, wavenumber, findings);
  note_peak(fastest, findings);
  tfm_note(findings, "spectrum", json_incref(findings->rows));
  return TFM_OK;
}

void tfm_check_wavenumber_fits(const tfm_case *setup, const tfm_model *model, double wavenumber,
                               tfm_findings *findings) {
  const double length = tfm_route_length(&setup->route), longest = 2 * M_PI / length;
  const double waves = wavenumber / longest, fewer = floor(waves);
  /* Five typed digits count as a fit. */
  if (!tfm_has_end(model, TFM_WRAPS) || fabs(waves - round(waves)) <= 1e-4 * waves) return;
  char nearest[96];
  if (fewer == 0)
    snprintf(nearest, sizeof nearest, "does is %.9g", longest);
  else
    snprintf(nearest, sizeof nearest, "do are %.9g and %.9g", fewer * longest,
             (fewer + 1) * longest);
  tfm_add_warning(findings,
                  "a wavenumber of %g rad/m does not fit the periodic duct of %g m, which would "
                  "hold %.5g waves, so no run can show it; the nearest that %s rad/m",
                  wavenumber, length, waves, nearest);
}
