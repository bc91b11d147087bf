/* Numbers in cells: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 and 1'234.5. */
#pragma once

#include "dsl/tables/sheet.h"

enum { TFM_LONGEST_NUMBER = 128 };

/* The decimal marks that a file's numbers have shown so far. */
typedef struct tfm_marks {
  bool point, comma;
} tfm_marks;

bool tfm_is_number(const char *cell);
bool tfm_begins_like_number(const char *cell);
void tfm_note_decimal_mark(const char *cell, tfm_marks *marks);

/* Splits "1,5 km" or "7" into `number` and a unit. Returns the unit, which may be empty, or NULL if
 * the cell is no quantity. */
const char *tfm_split_quantity(const char *cell, char number[TFM_LONGEST_NUMBER]);

/* Turns a surveyor's station, "12+50.5", into "1250.5". Returns the number of digits between the
 * plus and the decimal mark, or 0 if the cell is no station. */
size_t tfm_join_station(const char *cell, char number[TFM_LONGEST_NUMBER]);

/* Rewrites a number in the form that strtod reads. Refuses 1,234 and 1.234 unless `marks` show
 * which is meant. */
tfm_status tfm_plain_number(const tfm_cells *cells, const tfm_row *row, const char *cell,
                            tfm_marks marks, char plain[TFM_LONGEST_NUMBER], tfm_error *error);
