/* A solver's state for a checkpoint. The keys here are part of the stored format, and so are the
 * names of the model's unknowns and saved records. */
#include "runtime/core/error.h"
#include "runtime/stepping/integrator.h"
#include "runtime/stepping/watch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct member {
  const char *key;
  bool is_count, is_recent; /* a checkpoint of format 1 lacks what is recent */
  size_t offset;
} member;

#define REAL(key, path)                                                                            \
  { key, false, false, offsetof(tfm_solver, path) }
#define COUNT(key, path)                                                                           \
  { key, true, false, offsetof(tfm_solver, path) }
#define RECENT(key, is_count, path)                                                                \
  { key, is_count, true, offsetof(tfm_solver, path) }

static const member MEMBERS[] = {
    REAL("anchor", clock.anchor),
    COUNT("steps_since_anchor", clock.steps_since_anchor),
    COUNT("steps_since_output", clock.steps_since_output),
    REAL("relaxation_residual", relaxation.residual),
    REAL("relaxation_factor", relaxation.factor),
    COUNT("unrelaxed_steps", relaxation.failures),
    REAL("step", stepper.step),
    REAL("longest_step", stepper.longest),
    REAL("draining_step", system.context.step),
    REAL("inlet_holdup", inlet.known.holdup),
    REAL("inlet_upper", inlet.known.superficial_upper),
    REAL("inlet_lower", inlet.known.superficial_lower),
    COUNT("steps", steps),
    COUNT("step_attempts", earlier_counts.attempts),
    COUNT("error_test_failures", earlier_counts.error_test_failures),
    COUNT("rhs_evaluations", earlier_counts.evaluations),
    REAL("solve_seconds", solve_seconds),
    RECENT("implicit_steps", true, implicit_steps),
    RECENT("newton_evaluations", true, newton.counts.evaluations),
    RECENT("jacobians", true, newton.counts.jacobians),
    RECENT("newton_iterations", true, newton.counts.iterations),
    RECENT("newton_failures", true, newton.counts.failures),
    RECENT("implicit_time", false, choice.implicit_time),
    RECENT("implicit_gain", false, choice.gain),
    RECENT("implicit_work", false, choice.counted_work),
    RECENT("explicit_until", true, choice.explicit_until),
    RECENT("explicit_spell", true, choice.spell),
    RECENT("steps_by_waves", true, limited[TFM_BY_WAVES]),
    RECENT("steps_by_damping", true, limited[TFM_BY_DAMPING]),
    RECENT("steps_by_acceleration", true, limited[TFM_BY_ACCELERATION]),
    RECENT("steps_by_tolerance", true, limited[TFM_BY_TOLERANCE]),
    RECENT("steps_by_newton", true, limited[TFM_BY_NEWTON]),
    RECENT("steps_by_thin_layer", true, limited[TFM_BY_THIN_LAYER]),
    RECENT("steps_by_fixed_step", true, limited[TFM_BY_FIXED_STEP]),
    RECENT("steps_by_max_step", true, limited[TFM_BY_MAX_STEP]),
    RECENT("steps_by_output", true, limited[TFM_BY_OUTPUT]),
    RECENT("steps_by_signals", true, limited[TFM_BY_SIGNALS]),
};

/* A value that is not finite is one that the run has not set yet. */
static int put_rows(json_t *object, tfm_table table, const double *values, unsigned trait) {
  int failed = 0;
  for (size_t i = 0; i < table.count; i++)
    if ((table.rows[i].traits & trait) == trait)
      failed |= json_object_set_new(object, table.rows[i].name,
                                    table.rows[i].traits & TFM_FLAG ? json_boolean(values[i] != 0)
                                    : isfinite(values[i])           ? json_real(values[i])
                                                                    : json_null());
  return failed;
}

json_t *tfm_records_of(const tfm_system *system, tfm_trait trait) {
  json_t *object = json_object();
  if (!put_rows(object, system->model.records, system->context.records, trait) &&
      !put_rows(object, system->model.parameters, system->context.parameters, trait))
    return object;
  json_decref(object);
  return NULL;
}

static tfm_table scalars_of(const tfm_system *system) {
  return (tfm_table){system->layout.scalars, system->model.unknowns.rows};
}

static int put_members(json_t *rest, tfm_solver *solver) {
  const tfm_arkode_counts earlier = solver->earlier_counts;
  solver->earlier_counts = tfm_total_counts(solver);
  int failed = json_object_set_new(rest, "method", json_string(solver->stepper.method.name)) |
               json_object_set_new(rest, "choosing", json_boolean(solver->choice.open)) |
               json_object_set_new(rest, "step_limit", json_integer(solver->stepper.limit));
  for (const member *entry = MEMBERS; entry < MEMBERS + TFM_COUNT(MEMBERS); entry++) {
    const void *place = (const char *)solver + entry->offset;
    failed |= json_object_set_new(rest, entry->key,
                                  entry->is_count ? json_integer(*(const long *)place)
                                                  : json_real(*(const double *)place));
  }
  solver->earlier_counts = earlier;
  return failed;
}

/* The fields that a checkpoint holds of a subsystem: its unknowns, and then its saved coefficients.
 * Gives their number. */
static size_t list_fields(const tfm_system *own, const double *state, tfm_stored_field *fields) {
  size_t count = 0;
  for (; count < own->layout.fields; count++) {
    const tfm_span span = own->layout.parts[1 + count];
    fields[count] = (tfm_stored_field){tfm_unknown_field(own, count)->name, span.end - span.begin,
                                       state + own->begin + span.begin};
  }
  for (size_t row = 0; row < own->model.coefficients.count; row++)
    if (own->model.coefficients.rows[row].traits & TFM_SAVED)
      fields[count++] = (tfm_stored_field){own->model.coefficients.rows[row].name,
                                           own->layout.cells, own->context.coefficients[row]};
  return count;
}

/* No duct can have this name. */
static const char *name_of(const tfm_system *own) {
  return own->name ? own->name : "_junctions";
}

static bool put_fields(tfm_snapshot *snapshot, const tfm_system *system, const double *state) {
  snapshot->fields =
      calloc(system->subsystem_count * TFM_MOST_UNKNOWN_FIELDS, sizeof(tfm_stored_field));
  if (!snapshot->fields) return false;
  TFM_FOR_SUBSYSTEMS(own, system) {
    tfm_stored_field *field = snapshot->fields + snapshot->field_count;
    snapshot->field_count += list_fields(own, state, field);
    for (; system->network && field < snapshot->fields + snapshot->field_count; field++) {
      json_t *name = json_sprintf("%s.%s", name_of(own), field->name);
      if (json_array_append_new(snapshot->names, name) != 0) return false;
      field->name = json_string_value(name);
    }
  }
  return true;
}

static int put_subsystems(json_t *rest, const tfm_system *system, const double *state) {
  json_t *all = json_object();
  int failed = 0;
  TFM_FOR_SUBSYSTEMS(own, system) {
    json_t *numbers = tfm_records_of(own, TFM_SAVED);
    failed |= put_rows(numbers, scalars_of(own), state + own->begin, 0);
    failed |= json_object_set_new(all, name_of(own), numbers);
  }
  return failed | json_object_set_new(rest, "subsystems", all);
}

void tfm_snapshot_release(tfm_snapshot *snapshot) {
  json_decref(snapshot->rest);
  json_decref(snapshot->names);
  free(snapshot->fields);
  *snapshot = (tfm_snapshot){0};
}

tfm_snapshot tfm_solver_save(tfm_solver *solver) {
  const tfm_system *system = &solver->system;
  const double *state = tfm_vector_values(solver->state);
  tfm_snapshot snapshot = {.rest = tfm_records_of(system, TFM_SAVED), .names = json_array()};
  const tfm_surge *surge = &solver->surge;
  if (surge->drain_rate >= 0)
    json_object_set_new(snapshot.rest, "surge",
                        json_pack("[ffffff]", surge->drain_rate, surge->held, surge->largest,
                                  surge->time, surge->passed, surge->arrival_rate));
  json_t *warnings = json_object();
  int failed =
      put_members(snapshot.rest, solver) | put_rows(snapshot.rest, scalars_of(system), state, 0);
  failed |= !put_fields(&snapshot, system, state);
  if (system->network) failed |= put_subsystems(snapshot.rest, system, state);
  for (size_t i = solver->set_up_warnings; i < system->warnings.count; i++)
    failed |= json_object_set_new(warnings, system->warnings.list[i].key,
                                  json_string(system->warnings.list[i].text));
  if (json_object_set_new(snapshot.rest, "warnings", warnings) || failed) {
    json_decref(snapshot.rest);
    snapshot.rest = NULL;
  }
  return snapshot;
}

static tfm_status refuse(const char *key, tfm_error *error) {
  return TFM_REFUSE(error, "", "the checkpoint is damaged: it has no valid %s", key);
}

/* Up to release 1.1, arkode.order gave an explicit table to a case that is implicit by default. */
static tfm_status keep_explicit_table(tfm_solver *solver, const char *name, tfm_error *error) {
  tfm_stepper *stepper = &solver->stepper;
  tfm_time time = solver->system.setup->time;
  if (time.order == 0 || !name || strcmp(name, stepper->method.name) == 0) return TFM_OK;
  time.method = name, time.order = 0;
  const tfm_stepper wanted = *stepper;
  tfm_stepper_close(stepper);
  TFM_TRY(tfm_stepper_open(stepper, &solver->system, &time, error));
  stepper->time.method = NULL;
  stepper->safe = wanted.safe, stepper->stable = wanted.stable;
  return TFM_OK;
}

/* Where the product chooses the method, the run goes on with the one that it had. */
static tfm_status load_method(tfm_solver *solver, const tfm_snapshot *snapshot, tfm_error *error) {
  const char *name = json_string_value(json_object_get(snapshot->rest, "method"));
  const json_t *limit = json_object_get(snapshot->rest, "step_limit");
  const json_int_t number = json_integer_value(limit);
  if (!snapshot->older && !name) return refuse("method", error);
  if (!snapshot->older && (!json_is_integer(limit) || number < 0 || number >= TFM_LIMIT_COUNT))
    return refuse("step_limit", error);
  TFM_TRY(keep_explicit_table(solver, name, error));
  if (!tfm_method_choice_resume(solver, name,
                                json_is_true(json_object_get(snapshot->rest, "choosing"))))
    return TFM_REFUSE(error, "time.method",
                      "the checkpoint was taken with the method %.64s, which these kernels cannot "
                      "go on with",
                      name);
  if (!snapshot->older) solver->stepper.limit = (tfm_limit)number;
  return TFM_OK;
}

static tfm_status load_members(tfm_solver *solver, const tfm_snapshot *snapshot, tfm_error *error) {
  for (const member *entry = MEMBERS; entry < MEMBERS + TFM_COUNT(MEMBERS); entry++) {
    const json_t *value = json_object_get(snapshot->rest, entry->key);
    if (!value && entry->is_recent && snapshot->older) continue;
    const json_int_t count = json_integer_value(value);
    void *place = (char *)solver + entry->offset;
    if (entry->is_count ? !json_is_integer(value) || count < 0 || count >= (json_int_t)1 << 60
                        : !json_is_number(value))
      return refuse(entry->key, error);
    if (entry->is_count)
      *(long *)place = (long)count;
    else
      *(double *)place = json_number_value(value);
  }
  return TFM_OK;
}

static tfm_status load_rows(const tfm_snapshot *snapshot, tfm_table table, double *values,
                            unsigned trait, tfm_error *error) {
  for (size_t i = 0; i < table.count; i++) {
    const tfm_quantity *row = table.rows + i;
    const json_t *value = json_object_get(snapshot->rest, row->name);
    if ((row->traits & trait) != trait || (!value && snapshot->may_lack_rows)) continue;
    if (row->traits & TFM_FLAG ? json_is_boolean(value) : json_is_number(value))
      values[i] = json_is_true(value) ? 1 : json_number_value(value);
    else if (json_is_null(value) && !isfinite(row->value))
      values[i] = row->value;
    else
      return refuse(row->name, error);
  }
  return TFM_OK;
}

static bool is_field(const tfm_system *own, const tfm_stored_field *stored,
                     tfm_stored_field wanted) {
  const char *dot = own->whole ? strchr(stored->name, '.') : NULL;
  return stored->count == wanted.count && strcmp(dot ? dot + 1 : stored->name, wanted.name) == 0;
}

static tfm_status load_fields(const tfm_system *system, const tfm_snapshot *snapshot, double *state,
                              tfm_error *error) {
  size_t next = 0;
  TFM_FOR_SUBSYSTEMS(own, system) {
    tfm_stored_field wanted[TFM_MOST_UNKNOWN_FIELDS];
    const size_t count = list_fields(own, state, wanted);
    for (size_t i = 0; i < count; i++, next++) {
      if (next >= snapshot->field_count || !is_field(own, snapshot->fields + next, wanted[i]))
        return refuse(wanted[i].name, error);
      memcpy((double *)wanted[i].values, snapshot->fields[next].values,
             wanted[i].count * sizeof(double));
    }
  }
  return tfm_is_sound(system, state) ? TFM_OK : refuse("state", error);
}

static tfm_status load_numbers(tfm_system *own, const tfm_snapshot *snapshot, double *state,
                               tfm_error *error) {
  TFM_TRY(load_rows(snapshot, own->model.records, own->context.records, TFM_SAVED, error));
  TFM_TRY(load_rows(snapshot, own->model.parameters, own->context.parameters, TFM_SAVED, error));
  return load_rows(snapshot, scalars_of(own), state + own->begin, 0, error);
}

static void load_surge(tfm_solver *solver, const tfm_snapshot *snapshot) {
  tfm_surge stored = solver->surge;
  if (json_unpack(json_object_get(snapshot->rest, "surge"), "[FFFFFF]", &stored.drain_rate,
                  &stored.held, &stored.largest, &stored.time, &stored.passed,
                  &stored.arrival_rate) == 0 &&
      fabs(stored.drain_rate - solver->surge.drain_rate) <= 1e-12 * stored.drain_rate)
    solver->surge = stored;
}

bool tfm_solver_lacks_surge(const tfm_solver *solver) {
  return solver->surge.drain_rate >= 0 && solver->surge.time == 0;
}

void tfm_solver_add_surge(tfm_solver *solver, double time, double delivered) {
  tfm_surge_add(&solver->surge, time, delivered);
}

tfm_status tfm_solver_restore(tfm_solver *solver, const tfm_snapshot *snapshot, tfm_error *error) {
  tfm_system *system = &solver->system;
  double *state = tfm_vector_values(solver->state);
  solver->broken = true;
  TFM_TRY(load_method(solver, snapshot, error));
  TFM_TRY(load_members(solver, snapshot, error));
  TFM_TRY(load_numbers(system, snapshot, state, error));
  json_t *subsystems = json_object_get(snapshot->rest, "subsystems");
  if (system->network)
    TFM_FOR_SUBSYSTEMS(own, system)
      TFM_TRY(load_numbers(own, &(tfm_snapshot){.rest = json_object_get(subsystems, name_of(own))},
                           state, error));
  TFM_TRY(load_fields(system, snapshot, state, error));
  load_surge(solver, snapshot);
  tfm_clock *clock = &solver->clock;
  tfm_signals_begin_segment(&system->signals, clock->time = state[0]);
  if (!(clock->anchor >= 0 && clock->time >= clock->anchor)) return refuse("time", error);
  if (!(solver->stepper.step > 0 && system->context.step > 0)) return refuse("step", error);

  system->warnings.count = solver->set_up_warnings;
  const char *key = NULL;
  json_t *text = NULL;
  json_object_foreach(json_object_get(snapshot->rest, "warnings"), key, text) {
    if (json_is_string(text)) tfm_warn(&system->warnings, key, "%s", json_string_value(text));
  }
  solver->broken = solver->observed = false;
  return tfm_start_integrator(solver, error);
}
