#include "dsl/host/case_members.h"

/* The first argument of each macro is the struct that has the member. */
#define OF(in, name) (((tfm_##in *)0)->name)
#define ROW(in, name, kind, item) #name, offsetof(tfm_##in, name), sizeof(item), kind
#define PLAIN(in, name, kind)                                                                      \
  { ROW(in, name, kind, OF(in, name)), .count = TFM_IN_PLACE }
#define NUMBER(in, name) PLAIN(in, name, TFM_DOUBLE)
#define INTEGER(in, name) PLAIN(in, name, TFM_INTEGER)
#define FLAG(in, name) PLAIN(in, name, TFM_BOOL)
#define TEXT(in, name) PLAIN(in, name, TFM_STRING)
#define GROUP(in, name, list)                                                                      \
  { ROW(in, name, TFM_STRUCT, OF(in, name)), .members = (list) }
#define ARRAY(in, name, kind, list)                                                                \
  {                                                                                                \
    ROW(in, name, kind, *OF(in, name)), .members = (list),                                         \
                                        .items = sizeof OF(in, name) / sizeof *OF(in, name)        \
  }
#define POINTER(in, name, rule, each, by)                                                          \
  { ROW(in, name, TFM_DOUBLE, double), rule, NULL, each, by, "double" }
#define NUMBERS(in, name, by) POINTER(in, name, TFM_COUNTED, 1, offsetof(tfm_##in, by))
#define LIST(in, name, by, item, list)                                                             \
  INTEGER(in, by), {                                                                               \
    ROW(in, name, TFM_STRUCT, item), TFM_COUNTED, list, 1, offsetof(tfm_##in, by), #item           \
  }
#define CASE(in, name)                                                                             \
  { ROW(in, name, TFM_STRUCT, tfm_case), TFM_SINGLE, tfm_case_members, 1, 0, "tfm_case" }
#define PROFILE(beyond_cells)                                                                      \
  {                                                                                                \
    PLAIN(profile, given, TFM_PRESENCE), NUMBER(profile, constant),                                \
        POINTER(profile, values, TFM_BY_CELLS, beyond_cells, 0), {                                 \
      0                                                                                            \
    }                                                                                              \
  }

static const tfm_member ON_CELLS[] = PROFILE(0), ON_FACES[] = PROFILE(1);

static const tfm_member ORIGIN[] = {TEXT(origin, name),     TEXT(origin, title),
                                    TEXT(origin, text),     TEXT(origin, overrides),
                                    TEXT(origin, settings), {0}};

static const tfm_member PIECE[] = {NUMBER(fit_piece, from),
                                   NUMBER(fit_piece, to),
                                   NUMBER(fit_piece, centre),
                                   NUMBER(fit_piece, scale),
                                   ARRAY(fit_piece, level, TFM_DOUBLE, NULL),
                                   ARRAY(fit_piece, moment, TFM_DOUBLE, NULL),
                                   ARRAY(fit_piece, width, TFM_DOUBLE, NULL),
                                   ARRAY(fit_piece, perimeter, TFM_DOUBLE, NULL),
                                   {0}};

static const tfm_member SECTION[] = {NUMBER(section, height),
                                     NUMBER(section, area),
                                     NUMBER(section, perimeter),
                                     LIST(section, pieces, piece_count, tfm_fit_piece, PIECE),
                                     {0}};

static const tfm_member ROUTE[] = {INTEGER(route, count),
                                   NUMBERS(route, distances, count),
                                   NUMBERS(route, elevations, count),
                                   {0}};

static const tfm_member END[] = {PLAIN(end, kind, TFM_END_ROLE), {0}};

const tfm_member tfm_signal_members[] = {INTEGER(signal, count),
                                         NUMBERS(signal, times, count),
                                         NUMBERS(signal, values, count),
                                         NUMBER(signal, function_scale),
                                         {0}};

static const tfm_member INITIAL[] = {GROUP(initial, holdup, ON_CELLS),
                                     GROUP(initial, interface_elevation, ON_CELLS),
                                     GROUP(initial, u_upper, ON_FACES),
                                     GROUP(initial, u_lower, ON_FACES),
                                     FLAG(initial, steady),
                                     INTEGER(initial, equilibrium),
                                     {0}};

static const tfm_member WAVE[] = {
    NUMBER(wave, amplitude), NUMBER(wave, wavenumber), FLAG(wave, slow), {0}};

static const tfm_member BUTCHER[] = {
    INTEGER(butcher, stages),
    POINTER(butcher, a, TFM_SQUARE, 0, offsetof(tfm_butcher, stages)),
    NUMBERS(butcher, b, stages),
    NUMBERS(butcher, c, stages),
    NUMBERS(butcher, embedding, stages),
    INTEGER(butcher, order),
    INTEGER(butcher, embedding_order),
    {0}};

static const tfm_member NAMED_METHOD[] = {TEXT(named_method, name),
                                          TEXT(named_method, key),
                                          GROUP(named_method, table, BUTCHER),
                                          GROUP(named_method, implicit_table, BUTCHER),
                                          INTEGER(named_method, order),
                                          {0}};

static const tfm_member TIME[] = {NUMBER(time, stop),
                                  TEXT(time, method),
                                  GROUP(time, butcher, BUTCHER),
                                  INTEGER(time, order),
                                  NUMBER(time, step),
                                  NUMBER(time, cfl),
                                  NUMBER(time, rtol),
                                  NUMBER(time, atol),
                                  FLAG(time, relaxation),
                                  NUMBER(time, init_step),
                                  NUMBER(time, min_step),
                                  NUMBER(time, max_step),
                                  NUMBER(time, safety_factor),
                                  TEXT(time, controller),
                                  INTEGER(time, max_num_steps),
                                  {0}};

static const tfm_member OUTPUT[] = {NUMBER(output, every),
                                    INTEGER(output, probe_count),
                                    NUMBERS(output, probes, probe_count),
                                    NUMBER(output, checkpoint_every),
                                    {0}};

static const tfm_member LAW[] = {
    INTEGER(law, piece_count),
    POINTER(law, pieces, TFM_COUNTED, TFM_LAW_ROW, offsetof(tfm_law, piece_count)),
    {0}};

static const tfm_member PARAMETER[] = {TEXT(parameter, name), NUMBER(parameter, value), {0}};

static const tfm_member NAMED_SIGNAL[] = {
    TEXT(named_signal, name), GROUP(named_signal, signal, tfm_signal_members), {0}};

static const tfm_member NAMED_PROFILE[] = {
    TEXT(named_profile, name), GROUP(named_profile, profile, ON_CELLS), {0}};

static const tfm_member ARRAY_OF_NUMBERS[] = {
    INTEGER(array, count), NUMBERS(array, values, count), {0}};

static const tfm_member NAMED_ARRAY[] = {
    TEXT(named_array, name), GROUP(named_array, array, ARRAY_OF_NUMBERS), {0}};

static const tfm_member NODE[] = {
    TEXT(node, name), TEXT(node, kind), NUMBER(node, elevation), NUMBER(node, volume), {0}};

static const tfm_member NAMED_DUCT[] = {TEXT(named_duct, name),  INTEGER(named_duct, from),
                                        INTEGER(named_duct, to), INTEGER(named_duct, kernels),
                                        CASE(named_duct, setup), {0}};

static const tfm_member WIRE[] = {FLAG(wire, from_node), INTEGER(wire, from), INTEGER(wire, to),
                                  TEXT(wire, from_name), TEXT(wire, to_name), {0}};

/* What a user is likely to edit in case.c comes first. */
const tfm_member tfm_case_members[] = {
    INTEGER(case, cells),
    INTEGER(case, order),
    GROUP(case, left, END),
    GROUP(case, right, END),
    LIST(case, parameters, parameter_count, tfm_parameter, PARAMETER),
    GROUP(case, time, TIME),
    GROUP(case, output, OUTPUT),
    LIST(case, methods, method_count, tfm_named_method, NAMED_METHOD),
    FLAG(case, exact_steps),
    INTEGER(case, exponent_offset),
    NUMBER(case, well_fraction),
    FLAG(case, well_held),
    INTEGER(case, max_nonlin_iters),
    NUMBER(case, nonlin_conv_coef),
    FLAG(case, inexact_start),
    ARRAY(case, laws, TFM_STRUCT, LAW),
    GROUP(case, initial_pressure, ON_CELLS),
    FLAG(case, hydrostatic),
    POINTER(case, faces, TFM_BY_CELLS, 1, 0),
    LIST(case, shapes, shape_count, tfm_section, SECTION),
    LIST(case, signals, signal_count, tfm_named_signal, NAMED_SIGNAL),
    LIST(case, profiles, profile_count, tfm_named_profile, NAMED_PROFILE),
    GROUP(case, wave, WAVE),
    GROUP(case, route, ROUTE),
    GROUP(case, initial, INITIAL),
    GROUP(case, section, SECTION),
    GROUP(case, origin, ORIGIN),
    TEXT(case, warnings),
    TEXT(case, start_note),
    TEXT(case, start_solution),
    LIST(case, arrays, array_count, tfm_named_array, NAMED_ARRAY),
    LIST(case, nodes, node_count, tfm_node, NODE),
    LIST(case, ducts, duct_count, tfm_named_duct, NAMED_DUCT),
    LIST(case, wires, wire_count, tfm_wire, WIRE),
    CASE(case, junctions),
    {0}};
