/* A network's figures as two tables for a terminal. */
#include "runtime/results/network_table.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/results/units.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 24, COLUMN = 17 };

typedef struct column {
  const char *key, *title;
  tfm_dimension dimension;
} column;

/* A fluid that is absent has traces of round-off, which are far below this in SI units. */
static double shown_value(const json_t *value) {
  return fabs(json_number_value(value)) < 1e-10 ? 0 : json_number_value(value);
}

static bool is_filled(json_t *rows, const column *own) {
  const char *name = NULL;
  const json_t *row = NULL;
  json_object_foreach(rows, name,
                      row) if (shown_value(json_object_get(row, own->key)) != 0) return true;
  return false;
}

/* A column of nothing but zeros or nulls is left out. */
static void print_table(FILE *stream, const char *title, json_t *rows, const column *all,
                        size_t count, const char *units) {
  const column *columns[count];
  size_t shown = 0, printed = 0, width = strlen(title);
  for (size_t i = 0; i < count; i++)
    if (is_filled(rows, all + i)) columns[shown++] = all + i;
  const char *name = NULL;
  const json_t *row = NULL;
  json_object_foreach(rows, name, row) if (strlen(name) > width) width = strlen(name);
  fprintf(stream, "\n  %-*s", (int)width, title);
  for (size_t i = 0; i < shown; i++)
    fprintf(stream, "%*s", COLUMN, columns[i]->title);
  json_object_foreach(rows, name, row) {
    if (printed++ == MOST_ROWS) break;
    fprintf(stream, "\n  %-*s", (int)width, name);
    for (size_t i = 0; i < shown; i++) {
      const json_t *value = json_object_get(row, columns[i]->key);
      fprintf(stream, "  %*s", COLUMN - 2,
              json_is_number(value)
                  ? tfm_figure_of(units, columns[i]->dimension, shown_value(value), 5).text
                  : "");
    }
  }
  if (json_object_size(rows) > MOST_ROWS)
    fprintf(stream, "\n  and %zu more in summary.json", json_object_size(rows) - MOST_ROWS);
  fputc('\n', stream);
}

void tfm_network_print(FILE *stream, json_t *summary) {
  static const column of_nodes[] = {{"pressure", "pressure", TFM_OF_PRESSURE},
                                    {"temperature", "temperature", TFM_OF_TEMPERATURE}};
  static const column of_ducts[] = {{"mass_flow_upper", "upper fluid", TFM_OF_MASS_FLOW},
                                    {"mass_flow_lower", "lower fluid", TFM_OF_MASS_FLOW},
                                    {"pressure_drop", "pressure drop", TFM_OF_PRESSURE},
                                    {"liquid_inventory", "liquid content", TFM_OF_VOLUME},
                                    {"cooldown_time", "cooldown time", TFM_OF_TIME}};
  if (!json_object_get(summary, "ducts")) return;
  const char *units = tfm_text_in(summary, "output_units");
  print_table(stream, "Node", json_object_get(summary, "nodes"), of_nodes, TFM_COUNT(of_nodes),
              units);
  print_table(stream, "Duct", json_object_get(summary, "ducts"), of_ducts, TFM_COUNT(of_ducts),
              units);
  fputc('\n', stream);
}
