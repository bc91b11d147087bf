/* What a caller asks of a table, and gets back. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { TFM_LONGEST_HEADING = 200, TFM_MOST_WANTED_COLUMNS = 24 };

/* What a column's cells held. Clock times and dates give the seconds since the first row. */
typedef enum tfm_notation { TFM_NUMBERS, TFM_CLOCK_TIMES, TFM_DATES } tfm_notation;

/* A column that the caller wants. */
typedef struct tfm_column {
  /* Headings that may stand for it, in lower case, best first; NULL ends the list. */
  const char *const *names;
  /* Words that may surround the name or the unit, like MSL in "Elevation MSL". A list as above, or
   * NULL. */
  const char *const *qualifiers;
  const char *unit;       /* "s" also takes dates and clock times, and "m" stations such as 1+250 */
  const char *bare_unit;  /* what numbers are in where the file gives no unit; NULL for `unit` */
  const char *given_unit; /* the unit that the case gives for the column, or NULL */
  size_t position;        /* the only place to look, from 1; or 0 */

  /* Filled by tfm_read_columns. */
  double *values;
  int matched; /* index into `names`, or -1 where the file has no headings */
  tfm_notation notation;
  bool has_unit; /* in the file */
} tfm_column;
