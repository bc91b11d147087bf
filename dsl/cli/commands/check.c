#include "dsl/cli/command.h"
#include "dsl/cli/dry_run.h"
#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/core/model.h"
#include "runtime/results/messages.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/control.h"
#include "runtime/studies/findings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct span {
  double least, most;
} span;

static span widened(span so_far, double value) {
  return (span){fmin(so_far.least, value), fmax(so_far.most, value)};
}

static span span_of(const double *values, size_t count) {
  span found = {INFINITY, -INFINITY};
  for (size_t i = 0; i < count; i++)
    found = widened(found, values[i]);
  return found;
}

static span joined(span one, span other) {
  return widened(widened(one, other.least), other.most);
}

static span span_of_field(tfm_solver *solver, const char *name) {
  span found = {INFINITY, -INFINITY};
  TFM_FOR_DUCTS(duct, tfm_solver_system(solver)) {
    const size_t row = (size_t)tfm_row_named(duct->model.fields, name);
    found = joined(found, span_of(tfm_solver_field_at(solver, duct->first_field + row),
                                  tfm_count_of(duct->model.fields.rows + row, duct->setup->cells)));
  }
  return found;
}

static void print_span(FILE *out, const char *before, span values, const char *after) {
  fprintf(out, "%s%.4g", before, values.least);
  if (values.most - values.least > 1e-9 * fabs(values.most)) fprintf(out, " to %.4g", values.most);
  fputs(after, out);
}

static span span_of_cells(const tfm_case *setup) {
  const double mean = tfm_route_length(&setup->route) / (double)setup->cells;
  span found = {mean, mean};
  for (size_t i = 0; setup->faces && i < setup->cells; i++)
    found = widened(found, setup->faces[i + 1] - setup->faces[i]);
  return found;
}

/* A measure of the section, which has a profile only if it varies. */
static span span_of_section(const tfm_case *setup, const char *name, double uniform) {
  const tfm_profile *profile = tfm_case_profile(setup, name);
  return profile ? span_of(profile->values, setup->cells) : (span){uniform, uniform};
}

static void show_section(FILE *out, const tfm_case *setup) {
  const tfm_section *section = &setup->section;
  if (!tfm_case_profile(setup, "section.area")) {
    fprintf(out, "Section  height %g m, area %g m2, perimeter %g m\n", section->height,
            section->area, section->perimeter);
    return;
  }
  print_span(out, "Section  height ", span_of_section(setup, "section.height", 0), " m");
  print_span(out, ", area ", span_of_section(setup, "section.area", 0), " m2");
  print_span(out, ", perimeter ", span_of_section(setup, "section.perimeter", 0), " m");
  if (setup->shape_count > 1) fprintf(out, ", in %zu shapes", setup->shape_count);
  fputc('\n', out);
  if (setup->left.kind == TFM_INFLOW || setup->right.kind == TFM_INFLOW)
    fprintf(out, "         the inflow's superficial velocities count over %.4g m2\n",
            section->area);
}

static void show_grid(FILE *out, const tfm_case *setup) {
  fprintf(out, "Grid     %zu cells of ", setup->cells);
  if (setup->faces)
    print_span(out, "", span_of_cells(setup), " m\n");
  else
    fprintf(out, "%g m\n", span_of_cells(setup).least);
}

static void show_duct(FILE *out, const tfm_case *setup) {
  const tfm_route *route = &setup->route;
  span angles = {INFINITY, -INFINITY};
  for (size_t i = 0; i + 1 < route->count; i++)
    angles = widened(angles, asin(tfm_segment_slope(route, i)) * 180 / M_PI);
  show_section(out, setup);
  fprintf(out, "Route    %g m along the duct", tfm_route_length(route));
  print_span(out, ", elevation ", span_of(route->elevations, route->count), " m");
  print_span(out, ", inclination ", angles, " deg\n");
  show_grid(out, setup);
}

static void show_network(FILE *out, const tfm_case *setup) {
  enum { MOST_DUCTS_SHOWN = 24 };
  fprintf(out, "Network  %zu ducts and %zu nodes, on %zu cells\n", setup->duct_count,
          setup->node_count, setup->cells);
  for (size_t i = 0; i < setup->duct_count && i < MOST_DUCTS_SHOWN; i++) {
    const tfm_named_duct *duct = setup->ducts + i;
    fprintf(out, "\nDuct     %s, from %s to %s\n", duct->name, setup->nodes[duct->from].name,
            setup->nodes[duct->to].name);
    show_duct(out, duct->setup);
  }
  if (setup->duct_count > MOST_DUCTS_SHOWN)
    fprintf(out, "\nand %zu more ducts\n", setup->duct_count - MOST_DUCTS_SHOWN);
  fputc('\n', out);
}

static void show_run(FILE *out, const tfm_dry_run *dry_run) {
  const tfm_statistics run = tfm_solver_statistics(dry_run->solver);
  print_span(out, "Start    hold-up ", span_of_field(dry_run->solver, "holdup"), "");
  print_span(out, ", u_upper ", span_of_field(dry_run->solver, "u_upper"), " m/s");
  print_span(out, ", u_lower ", span_of_field(dry_run->solver, "u_lower"), " m/s\n");
  if (run.start) fprintf(out, "         %s\n", run.start);
  fprintf(out, "Method   %s, of order %d\n", run.method, run.order);
  fprintf(out, "Steps    %s", run.stepping);
  if (strcmp(run.stepping, "adaptive") != 0)
    fprintf(out, ", about %.0f of %.4g s", dry_run->plan.steps, run.likely_step);
  if (isfinite(run.stable_step))
    fprintf(out, "; stable up to %.4g s at the start", run.stable_step);
  fprintf(out, "\n         limited by %s", run.limit);
  fprintf(out, "\nResults  %zu frames, about %.2f MB\n", dry_run->plan.frames,
          dry_run->plan.bytes / 1e6);
}

static tfm_status show(const tfm_dry_run *dry_run, tfm_error *error) {
  const char *settings = NULL;
  TFM_TRY(tfm_loaded_description(dry_run->prepared.loaded, &settings, error));
  char *derived = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&derived, &size);
  if (!out) return TFM_NO_MEMORY(error);
  (dry_run->prepared.setup->duct_count > 0 ? show_network : show_duct)(out,
                                                                       dry_run->prepared.setup);
  show_run(out, dry_run);
  const bool written = fclose(out) == 0;
  if (written)
    printf("%s\n%s\nThe case is valid.\n", settings,
           tfm_convert_message(dry_run->prepared.setup, NULL, derived).text);
  free(derived);
  if (!written) return TFM_NO_MEMORY(error);
  return TFM_OK;
}

static void note_duct(const tfm_case *setup, tfm_findings *facts) {
  const span lengths = span_of_cells(setup);
  const span areas = span_of_section(setup, "section.area", setup->section.area);
  tfm_note(facts, "duct_length", tfm_json_number(tfm_route_length(&setup->route)));
  tfm_note(facts, "duct_height", tfm_json_number(setup->section.height));
  tfm_note(facts, "duct_area", tfm_json_number(setup->section.area));
  tfm_note(facts, "shortest_cell", tfm_json_number(lengths.least));
  tfm_note(facts, "longest_cell", tfm_json_number(lengths.most));
  tfm_note(facts, "least_area", tfm_json_number(areas.least));
  tfm_note(facts, "greatest_area", tfm_json_number(areas.most));
}

static tfm_status print_json(const tfm_arguments *arguments, const tfm_dry_run *dry_run,
                             tfm_error *error) {
  const tfm_case *setup = dry_run->prepared.setup;
  const tfm_statistics run = tfm_solver_statistics(dry_run->solver);
  tfm_findings facts = {.summary = dry_run->summary};
  tfm_note(&facts, "status", json_string("valid"));
  tfm_note(&facts, "settings", json_loads(setup->origin.settings, 0, NULL));
  tfm_note(&facts, "cells", json_integer((json_int_t)setup->cells));
  if (setup->duct_count == 0)
    note_duct(setup, &facts);
  else
    facts.out_of_memory |= json_object_update_new(facts.summary, tfm_network_outline(setup)) != 0;
  tfm_note(&facts, "start", run.start ? tfm_json_text(run.start) : json_null());
  tfm_note(&facts, "method", tfm_json_text(run.method));
  tfm_note(&facts, "stepping", tfm_json_text(run.stepping));
  tfm_note(&facts, "step", tfm_json_number(run.step));
  tfm_note(&facts, "stable_step", tfm_json_number(run.stable_step));
  tfm_note(&facts, "step_limit", tfm_json_text(run.limit));
  tfm_note(&facts, "expected_steps", tfm_json_number(dry_run->plan.steps));
  tfm_note(&facts, "expected_bytes", tfm_json_number(dry_run->plan.bytes));
  tfm_note(&facts, "frames", json_integer((json_int_t)dry_run->plan.frames));
  if (facts.out_of_memory) return TFM_NO_MEMORY(error);
  tfm_convert_summary(setup, NULL, dry_run->summary);
  tfm_print_json(arguments, dry_run->summary);
  return TFM_OK;
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  TFM_AUTO(tfm_dry_run_free) tfm_dry_run dry_run;
  TFM_TRY(tfm_dry_run_make(arguments, "check", &dry_run, error));
  if (tfm_option_value(arguments, "--json", 0)) return print_json(arguments, &dry_run, error);
  return show(&dry_run, error);
}

const tfm_command tfm_check_command = {
    .name = "check",
    .operand = "CASE",
    .summary = "validate a case, and show it as it was understood",
    .rank = 20,
    .reads_case = true,
    .execute = execute,
};
