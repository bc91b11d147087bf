#include "runtime/studies/base_flow.h"

tfm_status tfm_unsolved_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                                     tfm_base_flow *base_flow, tfm_error *error) {
  tfm_case unsolved = *setup;
  unsolved.wave = (tfm_wave){0};
  if (setup->initial.steady)
    unsolved.initial = (tfm_initial){.holdup = {.given = true, .constant = 0.5}};
  return tfm_base_flow_of(&unsolved, kernels, base_flow, error);
}

bool tfm_route_bends(const tfm_route *route) {
  for (size_t i = 1; i + 1 < route->count; i++)
    if (fabs(tfm_segment_slope(route, i) - tfm_segment_slope(route, 0)) > 1e-12) return true;
  return false;
}

void tfm_check_wavenumber_fits(const tfm_case *setup, double wavenumber, tfm_findings *findings) {
  const double length = tfm_route_length(&setup->route), longest = 2 * M_PI / length;
  const double waves = wavenumber / longest, fewer = floor(waves);
  /* Five typed digits count as a fit. */
  if (setup->left.kind != TFM_PERIODIC || fabs(waves - round(waves)) <= 1e-4 * waves) return;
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
