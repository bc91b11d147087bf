/* Parses one date or clock time. strptime will not do: its month names follow the locale, it
 * accepts 31 February, and it reads no fraction of a second. */
#pragma once

#include <stdbool.h>

typedef struct tfm_moment {
  int date[3];     /* as written, but with a month's name turned into day, month, year */
  unsigned orders; /* the ways to read `date` that give a real day; 0 without a date */
  bool has_date, has_seconds, has_zone;
  bool has_decimal_minutes; /* 10:30.5, which can only be minutes and seconds */
  double seconds;           /* since midnight, in UTC if it has a zone */
} tfm_moment;

enum { TFM_YEAR_FIRST = 1, TFM_DAY_FIRST = 2, TFM_MONTH_FIRST = 4 };

/* False if the cell does not have the form of a date or a clock time. */
bool tfm_parse_moment(const char *cell, tfm_moment *moment);

/* Days since 1970, for one of the moment's `orders`. */
long tfm_day_number(const tfm_moment *moment, unsigned order);
