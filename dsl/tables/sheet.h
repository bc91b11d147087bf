/* A file as rows of cells, and how to refuse one of its lines. */
#pragma once

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <stdint.h>

/* Separators that are not one character of the file. */
enum {
  TFM_BLANKS = ' ',
  TFM_WIDE_GAPS = '\v', /* like blanks, but one blank between words keeps them in one cell */
  TFM_NO_SEPARATOR = '\r'
};

typedef struct tfm_row {
  uint32_t line;
  uint32_t first_cell;
  uint32_t width; /* up to the last cell that is not empty; never 0 */
  bool is_comment;
} tfm_row;

typedef struct tfm_cells {
  const char *name;
  char separator;
  tfm_row *rows;
  size_t row_count;
  uint32_t *cell_offsets;
  char *characters;
} tfm_cells;

/* Trimmed; empty beyond the row's width. */
static inline const char *tfm_cell(const tfm_cells *cells, const tfm_row *row, size_t position) {
  if (position >= row->width) return "";
  return cells->characters + cells->cell_offsets[row->first_cell + position];
}

static inline bool tfm_splits_at_blanks(const tfm_cells *cells) {
  return cells->separator == TFM_BLANKS || cells->separator == TFM_WIDE_GAPS;
}

#define TFM_REFUSE_LINE(error, cells, line, format, ...)                                           \
  TFM_REFUSE(error, "", "%s:%zu: " format, (cells)->name, (size_t)(line), __VA_ARGS__)

/* The same for any reader that has the members `error` and `cells`. */
#define TFM_REFUSE_ROW(reader, row, ...)                                                           \
  TFM_REFUSE_LINE((reader)->error, &(reader)->cells, (row)->line, __VA_ARGS__)

/* The two arguments of "%.*s". */
#define TFM_QUOTED(text) tfm_excerpt(text), (text)
