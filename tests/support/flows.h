/* The flows whose equilibria and waves are known, and ways to analyse them. */
#pragma once

#include "dsl/host/host.h"
#include "runtime/uniform/uniform.h"
#include "tests/support/commands.h"

/* Keys of a case, to be put together with flow_case. Later keys replace those before a THEN. */
#define THEN "}, {\n"
#define OIL_AND_WATER_CHANNEL                                                                      \
  "geometry = channel { height = 0.03 }, length = 1.83,\n"                                         \
  "upper = { density = 780, viscosity = 1.5e-3 }, lower = { density = 1000, viscosity = 1e-3 "     \
  "},\n" THEN
#define AIR_AND_WATER_PIPE                                                                         \
  "geometry = pipe { diameter = 0.078 }, length = 1, friction = churchill { roughness = 1e-8 },\n" \
  "upper = { density = 1.1614, viscosity = 1.8e-5 },\n"                                            \
  "lower = { density = 1000, viscosity = 8.9e-4 },\n"                                              \
  "initial = steady { holdup = param('holdup', 0.9), u_lower = param('u_lower', 1) },\n" THEN
#define RISING_PIPE                                                                                \
  "geometry = pipe { diameter = 0.1 }, friction = churchill { roughness = 0 },\n"                  \
  "upper = { density = 1.2, viscosity = 1.8e-5 }, lower = { density = 998, viscosity = 1e-3 },\n"  \
  "ends = { right = outflow { pressure = 0 }, left = inflow { superficial_velocity =\n"            \
  "  { upper = param('gas', 10), lower = param('liquid', 0.001) } } },\n"                          \
  "initial = steady {},\n" THEN
#define ONE_DEGREE "length = 10, inclination = param('degrees', 1),\n"

/* Writes a periodic case of 40 cells with g = 9.8 and these keys, and gives its path. */
const char *flow_case(const char *keys);

typedef struct opened_flow {
  tfm_host *host;
  tfm_loaded *loaded;
  const tfm_case *setup;
  tfm_duct duct; /* at the case's slope */
} opened_flow;

opened_flow open_flow(const char *keys);
void close_flow(opened_flow *flow);

/* The summary of a command that must succeed. The caller releases it. */
json_t *summary_of(outcome result);
#define SUMMARY(...) summary_of(RUN(TWOFLUID, __VA_ARGS__, "--json"))

/* Expects exit status 2 and this text on standard error. */
#define assert_refused_with(text, ...) EXPECT(2, text, TWOFLUID, __VA_ARGS__)

size_t count_of(const json_t *object, const char *list);
const json_t *item_of(const json_t *object, const char *list, size_t index);
bool warns_of(const json_t *summary, const char *text);
