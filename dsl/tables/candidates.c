/* The headings that could stand for the wanted columns. */
#include "dsl/tables/stages.h"
#include "dsl/tables/table.h"
#include "runtime/core/growth.h"

#include <stdio.h>
#include <stdlib.h>

static tfm_status list_candidates(tfm_table_reader *reader, size_t column_count,
                                  tfm_candidates *candidates) {
  const tfm_cells *cells = &reader->cells;
  const tfm_row *row = tfm_find_headings(reader, cells);
  if (!row) return TFM_OK;
  candidates->line = row->line;
  for (size_t position = 0; position < row->width; position++) {
    const char *cell = tfm_cell(cells, row, position);
    for (size_t i = 0; i < column_count; i++) {
      tfm_place place = {0};
      const tfm_column *column = &reader->columns[i];
      const int matched =
          *column->names ? tfm_match_heading(reader->units, column, cell, &place) : 0;
      if (matched < 0) continue;
      if (!tfm_make_room(&candidates->list, candidates->count, sizeof(tfm_candidate)))
        return TFM_NO_MEMORY(reader->error);
      tfm_candidate *added = &candidates->list[candidates->count++];
      *added =
          (tfm_candidate){.column = i,
                          .position = position + 1,
                          .matched = matched,
                          .is_qualified = place.is_qualified,
                          .unit_fits = tfm_fit_unit(reader->units, column, place.heading.unit)};
      snprintf(added->text, sizeof added->text, "%s", cell);
    }
  }
  return TFM_OK;
}

static tfm_status search(tfm_table_reader *reader, const tfm_text *text, const char *name,
                         size_t row_limit, size_t column_count, tfm_candidates *candidates) {
  tfm_status status = tfm_split_table(text, name, row_limit, tfm_score_for_columns, reader,
                                      &reader->cells, reader->error);
  if (status == TFM_OK) status = list_candidates(reader, column_count, candidates);
  tfm_cells_free(&reader->cells);
  return status;
}

tfm_status tfm_find_candidates(const tfm_text *text, const char *name, tfm_units *units,
                               tfm_column *columns, size_t required_count, size_t column_count,
                               tfm_candidates *candidates, tfm_error *error) {
  *candidates = (tfm_candidates){0};
  tfm_table_reader reader = {
      .units = units, .columns = columns, .column_count = required_count, .error = error};
  tfm_status status = search(&reader, text, name, TFM_SAMPLE_ROWS, column_count, candidates);
  if (!candidates->line) status = search(&reader, text, name, SIZE_MAX, column_count, candidates);
  if (status != TFM_OK) free(candidates->list);
  return status;
}
