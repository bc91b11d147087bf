#include "dsl/cli/describe.h"

#include "runtime/solver/control.h"

#include <math.h>
#include <stdio.h>

typedef struct span {
  double least, most;
} span;

static void label(const char *name) {
  printf("  %-11s", name);
}

static span span_of(const double *values, size_t count) {
  span found = {INFINITY, -INFINITY};
  for (size_t i = 0; i < count; i++)
    found = (span){fmin(found.least, values[i]), fmax(found.most, values[i])};
  return found;
}

static void print_span(const char *before, span values, const char *after) {
  printf("%s%g", before, values.least);
  if (values.most - values.least > 1e-9 * fabs(values.most)) printf(" to %g", values.most);
  fputs(after, stdout);
}

static const char *text_of(const json_t *settings, const char *key, const char *otherwise) {
  const char *text = json_string_value(json_object_get(settings, key));
  return text ? text : otherwise;
}

static void describe_duct(const tfm_case *setup, const json_t *settings) {
  const tfm_section *section = &setup->section;
  label("section");
  printf("%s: height %g m, area %g m2, perimeter %g m\n", text_of(settings, "geometry", "shape"),
         section->height, section->area, section->perimeter);

  const tfm_route *route = &setup->route;
  const double length = route->distances[route->count - 1];
  span angles = {INFINITY, -INFINITY};
  for (size_t i = 1; i < route->count; i++) {
    const double sine = (route->elevations[i] - route->elevations[i - 1]) /
                        (route->distances[i] - route->distances[i - 1]);
    const double angle = asin(fmax(-1, fmin(1, sine))) * 180 / M_PI;
    angles = (span){fmin(angles.least, angle), fmax(angles.most, angle)};
  }
  label("route");
  printf("%g m along the duct", length);
  if (route->count > 2) printf(" through %zu points", route->count);
  print_span(", elevation ", span_of(route->elevations, route->count), " m");
  print_span(", inclination ", angles, " degrees\n");
  label("grid");
  printf("%zu cells of %g m\n", setup->cells, length / (double)setup->cells);
}

static void describe_fluid(const char *name, const tfm_fluid *fluid) {
  label(name);
  printf("density %g kg/m3", fluid->density);
  if (fluid->viscosity > 0) printf(", viscosity %g Pa s", fluid->viscosity);
  if (fluid->axial_viscosity > 0) printf(", axial viscosity %g m2/s", fluid->axial_viscosity);
  putchar('\n');
}

static void describe_forces(const tfm_vetted *vetted, const json_t *settings, double drive) {
  const tfm_case *setup = vetted->prepared.setup;
  label("forces");
  printf("gravity %g m/s2", setup->gravity);
  if (setup->surface_tension > 0) printf(", surface tension %g N/m", setup->surface_tension);
  if (drive != 0) printf(", pressure gradient %g Pa/m", drive);
  putchar('\n');
  label("friction");
  if (vetted->prepared.kernels->friction)
    printf("%s, roughness %g m\n", text_of(settings, "friction", "closure"), setup->roughness);
  else
    puts("none");
}

static void describe_signal(const char *name, const tfm_signal *signal, const char *unit) {
  label("");
  printf("  %s ", name);
  if (signal->count == 0)
    fputs("by a function of time", stdout);
  else
    print_span("", span_of(signal->values, signal->count), unit);
  if (signal->count > 1)
    printf(", by %zu points from %g to %g s", signal->count, signal->times[0],
           signal->times[signal->count - 1]);
  putchar('\n');
}

static void describe_end(const char *name, const tfm_end *end, const tfm_inflow *inflow) {
  label(name);
  if (end->kind == TFM_OUTFLOW)
    printf("outflow at %g Pa\n", end->pressure);
  else
    puts(end->kind == TFM_INFLOW ? "inflow" : end->kind == TFM_CLOSED ? "closed" : "periodic");
  if (end->kind != TFM_INFLOW) return;
  describe_signal("upper superficial velocity", &inflow->upper, " m/s");
  describe_signal("lower superficial velocity", &inflow->lower, " m/s");
  if (inflow->holdup.count > 0 || inflow->holdup.function_scale != 0)
    describe_signal("hold-up", &inflow->holdup, "");
}

static span span_of_field(tfm_solver *solver, tfm_field field) {
  size_t count = 0;
  const double *values = tfm_solver_field(solver, field, &count);
  return span_of(values, count);
}

static void describe_start(const tfm_vetted *vetted, const char *start) {
  label("initial");
  print_span("hold-up ", span_of_field(vetted->solver, TFM_HOLDUP), "");
  print_span(", u_upper ", span_of_field(vetted->solver, TFM_U_UPPER), " m/s");
  print_span(", u_lower ", span_of_field(vetted->solver, TFM_U_LOWER), " m/s\n");
  if (start) {
    label("");
    puts(start);
  }
  const tfm_wave *wave = &vetted->prepared.setup->wave;
  if (wave->amplitude == 0) return;
  label("wave");
  printf("the %s mode, amplitude %g, wavenumber %g rad/m\n", wave->slow ? "slow" : "fast",
         wave->amplitude, wave->wavenumber);
}

static void describe_time(const tfm_time *time, const tfm_statistics *statistics, double steps) {
  label("time");
  printf("to %g s with %s (order %d)%s\n", time->stop, statistics->method, statistics->order,
         time->relaxation ? " and relaxation" : "");
  label("step");
  if (time->rtol > 0)
    printf("adaptive, rtol %g", time->rtol);
  else
    printf("%s, %g s, about %.0f steps", statistics->stepping, statistics->step, steps);
  if (isfinite(statistics->stable_step))
    printf("; stable up to %.3g s at the start", statistics->stable_step);
  putchar('\n');
}

static void describe_output(const tfm_output *output, const tfm_plan *plan) {
  label("output");
  printf("%zu frames", plan->frames);
  if (output->every > 0) printf(", every %g s", output->every);
  printf(", about %.1f MB", plan->bytes / 1e6);
  for (size_t i = 0; i < output->probe_count; i++)
    printf("%s %g", i == 0 ? "; probes at s =" : ",", output->probes[i]);
  puts(output->probe_count > 0 ? " m" : "");
}

void tfm_describe(const tfm_vetted *vetted) {
  const tfm_case *setup = vetted->prepared.setup;
  const tfm_statistics statistics = tfm_solver_statistics(vetted->solver);
  json_t *settings = json_loads(setup->origin.settings, 0, NULL);
  const char *title = setup->origin.title;
  puts(title && *title ? title : setup->origin.name);
  const json_t *overrides = json_object_get(vetted->summary, "overrides");
  for (size_t i = 0; i < json_array_size(overrides); i++) {
    label(i == 0 ? "set" : "");
    puts(json_string_value(json_array_get(overrides, i)));
  }
  describe_duct(setup, settings);
  describe_fluid("upper", &setup->upper);
  describe_fluid("lower", &setup->lower);
  describe_forces(vetted, settings, statistics.pressure_gradient);
  describe_end("left end", &setup->left, &setup->inflow);
  describe_end("right end", &setup->right, &setup->inflow);
  describe_start(vetted, statistics.start);
  label("scheme");
  printf("conserves %s, %s advection\n", text_of(settings, "scheme.conserve", "energy"),
         text_of(settings, "scheme.advection", "central"));
  describe_time(&setup->time, &statistics, vetted->plan.steps);
  describe_output(&setup->output, &vetted->plan);
  puts("The case is valid.");
  json_decref(settings);
}
