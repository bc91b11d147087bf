/* PVT tables of a made-up live oil, whose properties are formulas. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

typedef struct pvt_phase {
  double density, by_pressure, by_temperature, viscosity, heat_capacity, enthalpy, conductivity;
} pvt_phase;

typedef struct pvt_point {
  pvt_phase gas, oil, water;
  double gas_fraction, vapour; /* RS and RSW */
} pvt_point;

typedef struct pvt_style {
  bool fixed, water, pressure_runs_fastest;
  int pressures, temperatures; /* from 1 to 201 bar, and from -20 to 100 degC */
  const char *label;
  double gas; /* the share of the mass that is gas in a vacuum */
} pvt_style;

#define PVT_WATER_FRACTION 0.2

/* At a pressure in Pa and a temperature in degC. */
pvt_point pvt_point_at(pvt_style style, double pressure, double celsius);
double pvt_bubble_pressure(double celsius);
double pvt_pressure(pvt_style style, int index);
double pvt_celsius(pvt_style style, int index);

void write_pvt_table(FILE *file, pvt_style style);

/* The caller frees it. */
char *pvt_text(pvt_style style);

/* Writes it into the scratch folder. */
void write_pvt_file(const char *name, pvt_style style);
