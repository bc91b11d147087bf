/* Reads a column of dates or clock times, as the seconds since its first row. */
#include "dsl/tables/stages.h"

#include "dsl/tables/moment.h"

#include <string.h>

enum { ANY_ORDER = TFM_YEAR_FIRST | TFM_DAY_FIRST | TFM_MONTH_FIRST };

/* A heading such as "Date (dd/mm/yyyy)" settles the order. */
static unsigned declared_orders(const char *format) {
  if (tfm_after_name(format, "yy")) return TFM_YEAR_FIRST;
  const size_t length = strspn(format, "dDmM");
  if (!format[length] || !strchr("/.-", format[length])) return ANY_ORDER;
  if (tfm_is_listed(format, length, "d dd")) return TFM_DAY_FIRST;
  return tfm_is_listed(format, length, "m mm") ? TFM_MONTH_FIRST : ANY_ORDER;
}

static unsigned first_order(unsigned orders) {
  return orders & ~(orders - 1);
}

static bool has_one_meaning(const tfm_moment *moment, unsigned orders) {
  for (unsigned order = 2 * first_order(orders); order <= TFM_MONTH_FIRST; order *= 2)
    if (orders & order &&
        tfm_day_number(moment, order) != tfm_day_number(moment, first_order(orders)))
      return false;
  return true;
}

/* Checks that every cell has the form of the first, and finds the orders of day, month and year in
 * which all the dates exist. */
static tfm_status check_cells(const tfm_table_reader *reader, size_t column,
                              const tfm_moment *first, unsigned *orders) {
  *orders = declared_orders(reader->places[column].heading.unit);
  TFM_EACH_ROW(row, &reader->cells, reader->first_data) {
    tfm_moment moment;
    if (!tfm_parse_moment(tfm_wanted_cell(reader, row, column), &moment) ||
        moment.has_date != first->has_date)
      return tfm_refuse_cell(reader, row, column,
                             first->has_date ? "a date, as the first is"
                                             : "a clock time, as the first is");
    if (moment.has_zone != first->has_zone)
      return tfm_refuse_value(
          reader, row, column,
          "cannot be compared with the first row; give a time zone in all or in none");
    if (!moment.has_date) continue;
    if (!moment.orders)
      return tfm_refuse_value(reader, row, column, "is not in the calendar; correct it");
    *orders &= moment.orders;
    if (!*orders)
      return tfm_refuse_value(
          reader, row, column,
          "has day, month and year in another order than the lines above; write "
          "every date as in 2024-01-31");
  }
  return TFM_OK;
}

/* 10:30 is hours and minutes, unless the heading says otherwise. */
static tfm_status seconds_of_clock(const tfm_table_reader *reader, const tfm_row *row,
                                   size_t column, const tfm_moment *moment, double *seconds) {
  const char *format = reader->places[column].heading.unit;
  *seconds = moment->seconds;
  if (moment->has_seconds) return TFM_OK;
  if (tfm_is_listed(format, strlen(format), "mm:ss m:ss m:s min:s min:sec mm:ss.0 mm:ss.s"))
    *seconds /= 60;
  else if (moment->has_decimal_minutes ||
           tfm_is_listed(format, strlen(format), "s sec secs seconds min mins minutes"))
    return tfm_refuse_value(
        reader, row, column,
        "may be minutes and seconds; put (mm:ss) in the heading, or write hh:mm:ss");
  return TFM_OK;
}

tfm_status tfm_read_times(const tfm_table_reader *reader, size_t column) {
  tfm_moment first;
  tfm_parse_moment(tfm_wanted_cell(reader, reader->first_data, column), &first);
  unsigned orders = 0;
  TFM_TRY(check_cells(reader, column, &first, &orders));
  const unsigned order = first_order(orders);
  const long first_day = first.has_date ? tfm_day_number(&first, order) : 0;
  double start = first.seconds;
  if (!first.has_date)
    TFM_TRY(seconds_of_clock(reader, reader->first_data, column, &first, &start));

  double *value = reader->columns[column].values;
  TFM_EACH_ROW(row, &reader->cells, reader->first_data) {
    tfm_moment moment;
    tfm_parse_moment(tfm_wanted_cell(reader, row, column), &moment);
    if (!moment.has_date) {
      TFM_TRY(seconds_of_clock(reader, row, column, &moment, value));
      *value++ -= start;
    } else if (has_one_meaning(&moment, orders)) {
      *value++ =
          86400.0 * (double)(tfm_day_number(&moment, order) - first_day) + (moment.seconds - start);
    } else {
      return tfm_refuse_value(
          reader, row, column,
          orders & TFM_YEAR_FIRST
              ? "could have its day, month and year swapped; write dates as in "
                "2024-01-31, or put (dd/mm/yy) or the like in the heading"
              : "could have its day and month swapped; write dates as in 2024-01-31, "
                "or put (dd/mm/yyyy) or (mm/dd/yyyy) in the heading");
    }
  }
  return TFM_OK;
}
