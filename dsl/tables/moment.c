/* Parses one date or clock time, in the forms that spreadsheets and loggers write. */
#include "dsl/tables/moment.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <string.h>
#include <time.h>

enum { SECONDS_A_DAY = 86400 };

/* Steps over a run of digits, and gives their count. */
static size_t read_digits(const char **text, int *value) {
  size_t count = 0;
  for (*value = 0; count < 9 && tfm_is_digit(**text); count++)
    *value = 10 * *value + (*(*text)++ - '0');
  return count;
}

/* Steps over one of the listed words. */
static bool read_word(const char **text, const char *list) {
  size_t length = 0;
  while (tfm_is_letter((*text)[length]))
    length++;
  if (length == 0 || !tfm_is_listed(*text, length, list)) return false;
  *text += length;
  return true;
}

static int read_month(const char **text) {
  static const char *const months[] = {"jan january", "feb february", "mar march",
                                       "apr april",   "may",          "jun june",
                                       "jul july",    "aug august",   "sep sept september",
                                       "oct october", "nov november", "dec december"};
  for (size_t i = 0; i < TFM_COUNT(months); i++)
    if (read_word(text, months[i])) return (int)i + 1;
  return 0;
}

static struct tm calendar_day(const tfm_moment *moment, unsigned order) {
  const int *date = moment->date;
  int year = date[order == TFM_YEAR_FIRST ? 0 : 2];
  if (year < 100) year += year < 69 ? 2000 : 1900; /* as POSIX has it */
  return (struct tm){.tm_year = year - 1900,
                     .tm_mon = date[order == TFM_MONTH_FIRST ? 0 : 1] - 1,
                     .tm_mday = date[order == TFM_YEAR_FIRST  ? 2
                                     : order == TFM_DAY_FIRST ? 0
                                                              : 1]};
}

long tfm_day_number(const tfm_moment *moment, unsigned order) {
  struct tm day = calendar_day(moment, order);
  return (long)(timegm(&day) / SECONDS_A_DAY);
}

static void drop_impossible_orders(tfm_moment *moment) {
  for (unsigned order = TFM_YEAR_FIRST; order <= TFM_MONTH_FIRST; order *= 2) {
    if (!(moment->orders & order)) continue;
    const struct tm written = calendar_day(moment, order);
    struct tm real = written;
    timegm(&real);
    if (real.tm_mon != written.tm_mon || real.tm_mday != written.tm_mday) moment->orders &= ~order;
  }
}

/* 2024-03-14, 14/03/2024, 3/14/24, 14-Mar-24, March 14, 2024 and 20240314T. */
static bool read_date(const char **text, tfm_moment *moment) {
  int *date = moment->date;
  const char *next = *text;
  if (read_digits(&next, &date[0]) == 8 && *next == 'T') {
    date[2] = date[0] % 100, date[1] = date[0] / 100 % 100, date[0] /= 10000;
    moment->orders = TFM_YEAR_FIRST;
    *text = next;
    return true;
  }

  next = *text;
  size_t digits[3];
  int named = -1;
  char gaps[2] = {0};
  for (int i = 0; i < 3; i++) {
    if (i > 0) {
      gaps[i - 1] = *next;
      next += strspn(next, named >= 0 ? "-/., " : "-/. ");
    }
    digits[i] = read_digits(&next, &date[i]);
    if (digits[i] > 0) continue;
    date[i] = named < 0 && i < 2 ? read_month(&next) : 0;
    if (date[i] == 0) return false;
    named = i;
  }
  if (named < 0 && (gaps[0] != gaps[1] || gaps[0] == ' ')) return false;
  const bool year_first = digits[0] == 4;
  if (digits[1] > 2 ||
      (year_first ? digits[2] > 2 : digits[0] > 2 || (digits[2] != 2 && digits[2] != 4)))
    return false;
  moment->orders = year_first   ? TFM_YEAR_FIRST
                   : named == 0 ? TFM_MONTH_FIRST
                   : named == 1 ? TFM_DAY_FIRST
                                : TFM_DAY_FIRST | TFM_MONTH_FIRST;
  if (named < 0 && digits[0] == 2 && digits[2] == 2) moment->orders |= TFM_YEAR_FIRST;
  *text = next;
  return true;
}

static double read_fraction(const char **text) {
  if ((**text != '.' && **text != ',') || !tfm_is_digit((*text)[1])) return 0;
  ++*text;
  int numerator = 0;
  double denominator = 1;
  for (size_t digits = read_digits(text, &numerator); digits > 0; digits--)
    denominator *= 10;
  return numerator / denominator;
}

/* 8:05, 08:05:30.25, 8:05 PM and, after a date, 080530. Without a date the hours may pass 24. */
static bool read_clock(const char **text, tfm_moment *moment) {
  int hours = 0, minutes = 0, seconds = 0;
  const size_t digits = read_digits(text, &hours);
  if (moment->has_date && digits == 6) {
    seconds = hours % 100, minutes = hours / 100 % 100, hours /= 10000;
    moment->has_seconds = true;
  } else {
    if (digits == 0 || **text != ':') return false;
    ++*text;
    if (read_digits(text, &minutes) != 2) return false;
    moment->has_seconds = **text == ':';
    *text += moment->has_seconds;
    if (moment->has_seconds && read_digits(text, &seconds) != 2) return false;
  }
  if (minutes > 59 || seconds > 60) return false;
  const char *before = *text;
  const double fraction = read_fraction(text);
  moment->has_decimal_minutes = *text > before && !moment->has_seconds;

  *text += strspn(*text, " ");
  const bool is_morning = read_word(text, "am");
  if (is_morning || read_word(text, "pm")) {
    if (hours > 12) return false;
    hours = hours % 12 + (is_morning ? 0 : 12);
  }
  moment->seconds =
      3600.0 * hours + 60 * minutes + seconds + fraction * (moment->has_seconds ? 1 : 60);
  return !moment->has_date || (moment->seconds <= SECONDS_A_DAY && !moment->has_decimal_minutes);
}

/* Z, UTC, +01, +0100, -05:00 and UTC+1. */
static bool read_zone(const char **text, tfm_moment *moment) {
  *text += strspn(*text, " ");
  moment->has_zone = read_word(text, "z utc gmt");
  if (**text != '+' && **text != '-') return true;
  const int sign = *(*text)++ == '-' ? -1 : 1;
  int hours = 0, minutes = 0;
  const size_t digits = read_digits(text, &hours);
  if (digits == 4) {
    minutes = hours % 100, hours /= 100;
  } else if (**text == ':') {
    ++*text;
    if (read_digits(text, &minutes) != 2) return false;
  }
  if (digits == 0 || hours > 14 || minutes > 59) return false;
  moment->has_zone = true;
  moment->seconds -= sign * (3600 * hours + 60 * minutes);
  return true;
}

bool tfm_parse_moment(const char *cell, tfm_moment *moment) {
  *moment = (tfm_moment){0};
  if (read_word(&cell, "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday "
                       "saturday sunday"))
    cell += strspn(cell, ", ");
  moment->has_date = read_date(&cell, moment);
  if (moment->has_date) {
    drop_impossible_orders(moment);
    if (!*cell) return true;
    cell += strspn(cell, "Tt_, ");
  }
  if (!read_clock(&cell, moment)) return false;
  /* Without a date or seconds, 08:00-09:00 is a period. */
  if (!moment->has_date && !moment->has_seconds && *cell == '-') return false;
  return read_zone(&cell, moment) && !*cell;
}
