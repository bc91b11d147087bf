#include "dsl/cli/project/case_source.h"

#include "dsl/cli/project/initialiser.h"
#include "runtime/compat/members.h"
#include "runtime/core/error.h"

/* Each writes a member of `part` under the member's own name. */
#define NUMBER(member) tfm_member_number(c, #member, part->member)
#define INTEGER(member) tfm_member_integer(c, #member, (long long)part->member)
#define FLAG(member) tfm_member_code(c, #member, part->member ? "true" : "false")
#define TEXT(member) tfm_member_text(c, #member, part->member)
#define ARRAY(member) tfm_member_array(c, #member, part->member, TFM_COUNT(part->member))
#define POINTER(member, count) tfm_member_pointer(c, #member, part->member, count)
#define GROUP(member, write, ...)                                                                  \
  (tfm_member_begin(c, #member, ""), write(c, &part->member, ##__VA_ARGS__), tfm_member_end(c))

static void write_origin(tfm_initialiser *c, const tfm_origin *part) {
  TEXT(name), TEXT(title), TEXT(text), TEXT(overrides), TEXT(settings);
}

static void write_piece(tfm_initialiser *c, const tfm_fit_piece *part) {
  tfm_member_begin(c, NULL, "");
  NUMBER(from), NUMBER(to), NUMBER(centre), NUMBER(scale);
  ARRAY(level), ARRAY(moment), ARRAY(width), ARRAY(perimeter);
  tfm_member_end(c);
}

static void write_section(tfm_initialiser *c, const tfm_section *part) {
  NUMBER(height), NUMBER(area), NUMBER(perimeter), INTEGER(piece_count);
  if (part->piece_count == 0) return;
  tfm_member_begin(c, "pieces", "(const tfm_fit_piece[])");
  for (size_t i = 0; i < part->piece_count; i++)
    write_piece(c, &part->pieces[i]);
  tfm_member_end(c);
}

static void write_route(tfm_initialiser *c, const tfm_route *part) {
  INTEGER(count), POINTER(distances, part->count), POINTER(elevations, part->count);
}

static void write_end(tfm_initialiser *c, const tfm_end *part) {
  static const char *const kinds[] = {[TFM_PERIODIC] = "TFM_PERIODIC",
                                      [TFM_CLOSED] = "TFM_CLOSED",
                                      [TFM_INFLOW] = "TFM_INFLOW",
                                      [TFM_OUTFLOW] = "TFM_OUTFLOW"};
  tfm_member_code(c, "kind", kinds[part->kind]);
}

static void write_signal(tfm_initialiser *c, const tfm_signal *part) {
  INTEGER(count), POINTER(times, part->count), POINTER(values, part->count);
  NUMBER(function_scale);
}

static void write_inflow(tfm_initialiser *c, const tfm_inflow *part) {
  GROUP(upper, write_signal), GROUP(lower, write_signal), GROUP(holdup, write_signal);
}

static void write_profile(tfm_initialiser *c, const tfm_profile *part, size_t count) {
  FLAG(given), NUMBER(constant), POINTER(values, count);
}

static void write_initial(tfm_initialiser *c, const tfm_initial *part, size_t cells) {
  GROUP(holdup, write_profile, cells), GROUP(interface_elevation, write_profile, cells);
  GROUP(u_upper, write_profile, cells + 1), GROUP(u_lower, write_profile, cells + 1);
  FLAG(steady), INTEGER(equilibrium);
}

static void write_wave(tfm_initialiser *c, const tfm_wave *part) {
  NUMBER(amplitude), NUMBER(wavenumber), FLAG(slow);
}

static void write_butcher(tfm_initialiser *c, const tfm_butcher *part) {
  const size_t stages = part->stages;
  INTEGER(stages), POINTER(a, stages * stages), POINTER(b, stages), POINTER(c, stages);
  POINTER(embedding, stages), INTEGER(order), INTEGER(embedding_order);
}

static void write_time(tfm_initialiser *c, const tfm_time *part) {
  NUMBER(stop), TEXT(method), GROUP(butcher, write_butcher), INTEGER(order);
  NUMBER(step), NUMBER(cfl), NUMBER(rtol), NUMBER(atol), FLAG(relaxation);
  NUMBER(init_step), NUMBER(min_step), NUMBER(max_step), NUMBER(safety_factor);
  TEXT(controller), INTEGER(max_num_steps);
}

static void write_output(tfm_initialiser *c, const tfm_output *part) {
  NUMBER(every), INTEGER(probe_count), POINTER(probes, part->probe_count);
  NUMBER(checkpoint_every);
}

static void write_shape(tfm_initialiser *c, const tfm_section *part, size_t cells) {
  (void)cells;
  write_section(c, part);
}

static void write_laws(tfm_initialiser *c, const tfm_law (*laws)[2]) {
  for (const tfm_law *part = *laws; part < *laws + 2; part++) {
    tfm_member_begin(c, NULL, "");
    INTEGER(piece_count), POINTER(pieces, part->piece_count * TFM_LAW_ROW);
    tfm_member_end(c);
  }
}

static void write_parameter(tfm_initialiser *c, const tfm_parameter *part, size_t cells) {
  (void)cells;
  TEXT(name), NUMBER(value);
}

static void write_named_signal(tfm_initialiser *c, const tfm_named_signal *part, size_t cells) {
  (void)cells;
  TEXT(name), GROUP(signal, write_signal);
}

static void write_named_profile(tfm_initialiser *c, const tfm_named_profile *part, size_t cells) {
  TEXT(name), GROUP(profile, write_profile, cells);
}

#define LIST(member, count, type, write)                                                           \
  INTEGER(count);                                                                                  \
  if (part->count == 0) {                                                                          \
    tfm_member_code(c, #member, "NULL");                                                           \
  } else {                                                                                         \
    tfm_member_begin(c, #member, "(const " #type "[])");                                           \
    for (size_t i = 0; i < part->count; i++)                                                       \
      tfm_member_begin(c, NULL, ""), write(c, part->member + i, part->cells), tfm_member_end(c);   \
    tfm_member_end(c);                                                                             \
  }

static void write_case(tfm_initialiser *c, const tfm_case *part) {
  INTEGER(cells), INTEGER(order), GROUP(left, write_end), GROUP(right, write_end);
  for (const tfm_member *member = tfm_parameter_members; member->name; member++)
    tfm_member_number(c, member->path, *tfm_member_parameter(part, member->name));
  LIST(parameters, parameter_count, tfm_parameter, write_parameter)
  GROUP(time, write_time), GROUP(output, write_output), GROUP(inflow, write_inflow);
  INTEGER(max_nonlin_iters), NUMBER(nonlin_conv_coef), FLAG(inexact_start);
  GROUP(laws, write_laws), GROUP(initial_pressure, write_profile, part->cells), FLAG(hydrostatic);
  POINTER(faces, part->cells + 1);
  LIST(shapes, shape_count, tfm_section, write_shape)
  LIST(signals, signal_count, tfm_named_signal, write_named_signal)
  LIST(profiles, profile_count, tfm_named_profile, write_named_profile)
  GROUP(wave, write_wave), GROUP(route, write_route), GROUP(initial, write_initial, part->cells);
  GROUP(section, write_section), GROUP(origin, write_origin), TEXT(warnings);
  TEXT(start_note), TEXT(start_solution);
}

void tfm_write_case_source(FILE *out, const tfm_case *setup) {
  fputs("/* The case as numbers, in SI units. <twofluid/case.h> explains each member. */\n"
        "#include \"case.h\"\n\n#include <math.h>\n\nconst tfm_case generated_case = {\n",
        out);
  write_case(&(tfm_initialiser){out, 1}, setup);
  fputs("};\n", out);
}
