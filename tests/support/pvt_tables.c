#include "tests/support/pvt_tables.h"

#include "tests/support/testing.h"

enum { MOST_COLUMNS = 32 };

double pvt_bubble_pressure(double celsius) {
  return 90e5 + 0.4e5 * celsius;
}

double pvt_pressure(pvt_style style, int index) {
  const double part = (double)index / (style.pressures - 1);
  return 1e5 + 200e5 * part * part;
}

double pvt_celsius(pvt_style style, int index) {
  return -20 + 120.0 * index / (style.temperatures - 1);
}

pvt_point pvt_point_at(pvt_style style, double pressure, double celsius) {
  const double kelvin = celsius + 273.15, bubble = pvt_bubble_pressure(celsius);
  const double dissolved = fmin(pressure / bubble, 1), dry = style.gas * (1 - dissolved);
  const double gas = pressure / (400 * kelvin);
  const double vapour = style.water && dry > 0 ? 1e3 * exp((celsius - 40) / 25) / pressure : 0;
  return (pvt_point){
      .gas = {gas, gas / pressure, -gas / kelvin, 1.2e-5, 2200, 2200 * celsius, 0.03},
      .oil = {860 - 0.7 * celsius - 60 * dissolved + 8e-7 * fmax(pressure - bubble, 0), 8e-7, -0.7,
              3e-3 * exp(-celsius / 50), 2000, 2000 * celsius - 2e5 + 8e-4 * pressure, 0.13},
      .water = {1005 - 0.3 * celsius + 4.5e-7 * pressure, 4.5e-7, -0.3, 1.5e-3 * exp(-celsius / 50),
                4200, 4200 * celsius - 2.4e6 + 9e-4 * pressure, 0.6},
      .gas_fraction = dry * (1 + vapour) / (1 + dry * vapour),
      .vapour = vapour / (1 + vapour)};
}

typedef struct row {
  int count;
  char names[MOST_COLUMNS][16];
  double values[MOST_COLUMNS];
} row;

static void add(row *own, const char *before, const char *phase, const char *after, double value) {
  snprintf(own->names[own->count], sizeof *own->names, "%s%s%s", before, phase, after);
  own->values[own->count++] = value;
}

#define ADD_PHASES(before, after, member)                                                          \
  for (int phase = 0; phase < 2 + style.water; phase++)                                            \
  add(&own, before, letters[phase], after, phases[phase].member)

/* In the order of the fixed format. */
static row row_at(pvt_style style, int pressure, int temperature) {
  static const char *const letters[] = {"G", "HL", "WT"};
  const pvt_point point =
      pvt_point_at(style, pvt_pressure(style, pressure), pvt_celsius(style, temperature));
  const pvt_phase phases[] = {point.gas, point.oil, point.water};
  row own = {0};
  ADD_PHASES("RO", "", density);
  ADD_PHASES("DRO", "DP", by_pressure);
  ADD_PHASES("DRO", "DT", by_temperature);
  add(&own, "RS", "", "", point.gas_fraction);
  if (style.water) add(&own, "RSW", "", "", point.vapour);
  ADD_PHASES("VIS", "", viscosity);
  ADD_PHASES("CP", "", heat_capacity);
  ADD_PHASES("H", "", enthalpy);
  ADD_PHASES("TC", "", conductivity);
  add(&own, "SIGGHL", "", "", 0.02);
  if (style.water) add(&own, "SIGGWT", "", "", 0.07), add(&own, "SIGHLWT", "", "", 0.03);
  return own;
}

static void write_keywords(FILE *file, pvt_style style) {
  fprintf(file, "PVTTABLE LABEL = \"%s\", PHASE = %s,\\\n! A made-up oil\n", style.label,
          style.water ? "THREE" : "TWO");
  if (style.water) fprintf(file, "TOTWATERFRACTION = (%g),\\\n", PVT_WATER_FRACTION);
  for (int i = 0; i < style.pressures; i++)
    fprintf(file, "%s%.9E", i ? "," : "PRESSURE = (", pvt_pressure(style, i));
  for (int i = 0; i < style.temperatures; i++)
    fprintf(file, "%s%.9E", i ? "," : ") Pa,\\\nTEMPERATURE = (", pvt_celsius(style, i));
  fputs(") C,\\\nCOLUMNS = (PT,TM", file);
  const row first = row_at(style, 0, 0);
  for (int column = 0; column < first.count; column++)
    fprintf(file, ",%s", first.names[column]);
  for (int point = 0; point < style.pressures * style.temperatures; point++) {
    const bool fastest = style.pressure_runs_fastest;
    const int pressure = fastest ? point % style.pressures : point / style.temperatures,
              temperature = fastest ? point / style.pressures : point % style.temperatures;
    const row own = row_at(style, pressure, temperature);
    fprintf(file, ")\nPVTTABLE POINT = (%.9E,%.9E", pvt_pressure(style, pressure),
            pvt_celsius(style, temperature));
    for (int column = 0; column < own.count; column++)
      fprintf(file, ",%.9E", own.values[column]);
  }
  fputs(")\n", file);
}

static void write_number(FILE *file, double value, int index, int count) {
  fprintf(file, "%18.9E%s", value, index % 5 == 4 || index == count - 1 ? "\n" : "");
}

static void write_fixed(FILE *file, pvt_style style) {
  const int pressures = style.pressures, temperatures = style.temperatures;
  fprintf(file, "'%sNONEQ' %s\n%5d%5d", style.water ? "WATER-OPTION " : "", style.label, pressures,
          temperatures);
  fprintf(file, style.water ? " %g\n" : "\n", PVT_WATER_FRACTION);
  for (int i = 0; i < pressures; i++)
    write_number(file, pvt_pressure(style, i), i, pressures);
  for (int i = 0; i < temperatures; i++)
    write_number(file, pvt_celsius(style, i), i, temperatures);
  for (int i = 0; i < temperatures; i++)
    write_number(file, pvt_bubble_pressure(pvt_celsius(style, i)), i, temperatures);
  for (int i = 0; i < temperatures; i++)
    write_number(file, 0, i, temperatures);
  const row first = row_at(style, 0, 0);
  for (int column = 0; column < first.count; column++) {
    fprintf(file, " BLOCK OF %s\n", first.names[column]);
    for (int point = 0; point < pressures * temperatures; point++)
      write_number(file, row_at(style, point / temperatures, point % temperatures).values[column],
                   point, pressures * temperatures);
  }
}

void write_pvt_table(FILE *file, pvt_style style) {
  (style.fixed ? write_fixed : write_keywords)(file, style);
}

char *pvt_text(pvt_style style) {
  char *text = NULL;
  size_t size = 0;
  FILE *file = open_memstream(&text, &size);
  require(file, "no memory");
  write_pvt_table(file, style);
  require(fclose(file) == 0, "no memory");
  return text;
}

void write_pvt_file(const char *name, pvt_style style) {
  char *text = pvt_text(style);
  scratch_file(name, text);
  free(text);
}
