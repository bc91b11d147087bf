/* Cuts a summary's long lists and texts down to what a report's page can hold. */
#include "runtime/report/excerpt.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum { LIST_BYTES = 3600000, TEXT_BYTES = 200000, MOST_NOTABLE_ROWS = 300, LONGEST_ESCAPE = 6 };

static int count_piece(const char *text, size_t size, void *total) {
  *(size_t *)total += size;
  for (size_t i = 0; i < size; i++)
    if (text[i] == '<') *(size_t *)total += LONGEST_ESCAPE - 1;
  return 0;
}

/* The bytes that a value takes on the page, with the comma after it. */
static size_t bytes_of(const json_t *value) {
  size_t total = 1;
  json_dump_callback(value, count_piece, &total, JSON_COMPACT | JSON_ENCODE_ANY);
  return total;
}

static bool note_cut(json_t *summary, const char *key, json_t *counts) {
  const json_t *earlier = json_object_get(summary, "thinned");
  /* A list that is cut twice keeps its first counts. */
  json_t *thinned = json_pack("{so}", key, counts);
  if (thinned && earlier) json_object_update(thinned, (json_t *)earlier);
  return json_object_set_new(summary, "thinned", thinned) == 0;
}

static bool cut_text(json_t *summary, const char *key, const json_t *whole, size_t bytes) {
  const char *text = json_string_value(whole);
  size_t length = 0;
  for (size_t used = 0; length < json_string_length(whole) && used < bytes; length++)
    used += (unsigned char)text[length] < ' ' || strchr("<\"\\", text[length]) ? LONGEST_ESCAPE : 1;
  while (((unsigned char)text[length] & 0xC0U) == 0x80U) /* inside a UTF-8 sequence */
    length--;
  return note_cut(summary, key,
                  json_pack("{sI}", "total", (json_int_t)json_string_length(whole))) &&
         json_object_set_new(summary, key, json_stringn(text, length)) == 0;
}

/* The rows that are kept first: those with an extreme of any number, a failure or a warning. */
typedef struct notable_rows {
  json_t *extremes; /* by a number's key: [least, its row, greatest, its row] */
  size_t failed, warned;
  size_t failed_rows[MOST_NOTABLE_ROWS], warned_rows[MOST_NOTABLE_ROWS];
} notable_rows;

static bool note_number(notable_rows *found, const char *key, double number, json_int_t row) {
  const json_t *known = json_object_get(found->extremes, key);
  if (!known)
    return !json_object_set_new(found->extremes, key,
                                json_pack("[fIfI]", number, row, number, row));
  for (size_t end = 0; end <= 2; end += 2) {
    const double record = json_real_value(json_array_get(known, end));
    if (end == 0 ? number >= record : number <= record) continue;
    json_real_set(json_array_get(known, end), number);
    json_integer_set(json_array_get(known, end + 1), row);
  }
  return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the JSON, which Jansson bounds */
static bool note_numbers(notable_rows *found, const char *key, json_t *value, size_t row) {
  if (json_is_number(value))
    return note_number(found, key, json_number_value(value), (json_int_t)row);
  bool noted = true;
  for (size_t i = 0; i < json_array_size(value); i++)
    noted &= note_numbers(found, key, json_array_get(value, i), row);
  const char *name = NULL;
  json_t *member = NULL;
  json_object_foreach(value, name, member) noted &= note_numbers(found, name, member, row);
  return noted;
}

/* A sweep renames a run's status when a param has taken the name. */
static bool has_failed(const json_t *row) {
  const json_t *status = json_object_get(row, "run_status");
  if (!status) status = json_object_get(row, "status");
  return json_is_string(status) && strcmp(json_string_value(status), "finished") != 0;
}

static bool find_notable_rows(tfm_lazy_list rows, notable_rows *found) {
  for (size_t index = 0; index < rows.count; index++) {
    json_auto_t *row = rows.make(rows.source, index);
    if (!row || !note_numbers(found, "", row, index)) return false;
    if (has_failed(row) && found->failed++ < MOST_NOTABLE_ROWS)
      found->failed_rows[found->failed - 1] = index;
    if (json_string_length(json_object_get(row, "warnings")) && found->warned++ < MOST_NOTABLE_ROWS)
      found->warned_rows[found->warned - 1] = index;
  }
  return true;
}

typedef struct selection {
  tfm_lazy_list rows;
  json_t **kept; /* a place for each row */
  size_t bytes_left;
  bool broken;
} selection;

/* Keeps a row. False if it does not fit. */
static bool keep(selection *chosen, size_t index) {
  if (chosen->kept[index]) return true;
  json_auto_t *row = chosen->rows.make(chosen->rows.source, index);
  chosen->broken |= !row;
  const size_t bytes = row ? bytes_of(row) : 0;
  if (!row || bytes > chosen->bytes_left) return false;
  chosen->bytes_left -= bytes;
  chosen->kept[index] = json_incref(row);
  return true;
}

static size_t common_divisor(size_t a, size_t b) {
  return b == 0 ? a : common_divisor(b, a % b);
}

/* Keeps rows at steps of the golden section of the count, which cover the list evenly however few
 * fit. The step is coprime with the count, so it meets every value of each axis of a sweep; every
 * nth row would not. */
static void keep_a_spread(selection *chosen) {
  const size_t count = chosen->rows.count;
  size_t stride = (size_t)(0.6180339887 * (double)count);
  while (common_divisor(stride, count) != 1)
    stride++;
  for (size_t i = 0, misses = 0; i < count && misses < MOST_NOTABLE_ROWS; i++)
    misses += !keep(chosen, i * stride % count);
}

static void choose(selection *chosen, const notable_rows *found) {
  keep(chosen, 0);
  keep(chosen, chosen->rows.count - 1);
  const char *key = NULL;
  const json_t *extremes = NULL;
  json_object_foreach(found->extremes, key, extremes) {
    keep(chosen, (size_t)json_integer_value(json_array_get(extremes, 1)));
    keep(chosen, (size_t)json_integer_value(json_array_get(extremes, 3)));
  }
  for (size_t i = 0; i < MOST_NOTABLE_ROWS; i++) {
    if (i < found->failed) keep(chosen, found->failed_rows[i]);
    if (i < found->warned) keep(chosen, found->warned_rows[i]);
  }
  keep_a_spread(chosen);
}

static bool set_rows(json_t *summary, const char *key, tfm_lazy_list rows, size_t bytes) {
  notable_rows found = {.extremes = json_object()};
  selection chosen = {rows, calloc(rows.count + 1, sizeof(json_t *)), bytes, false};
  json_t *list = json_array();
  bool made = chosen.kept && find_notable_rows(rows, &found);
  if (made && rows.count > 0) choose(&chosen, &found);
  for (size_t index = 0; chosen.kept && index < rows.count; index++)
    if (chosen.kept[index]) made &= json_array_append_new(list, chosen.kept[index]) == 0;
  free(chosen.kept);
  json_decref(found.extremes);
  const bool cut = json_array_size(list) < rows.count;
  if (json_object_set_new(summary, key, list) != 0 || !made || chosen.broken) return false;
  return !cut || note_cut(summary, key,
                          json_pack("{sI sI sI}", "total", (json_int_t)rows.count, "failed",
                                    (json_int_t)found.failed, "warned", (json_int_t)found.warned));
}

bool tfm_excerpt_add_rows(json_t *summary, const char *key, tfm_lazy_list rows) {
  return set_rows(summary, key, rows, LIST_BYTES);
}

static bool cut_each(json_t *excerpt, const json_t *summary, size_t share) {
  const size_t text_share = MIN(share, TEXT_BYTES);
  const char *key = NULL;
  const json_t *value = NULL;
  bool made = true;
  json_object_foreach((json_t *)summary, key, value) {
    if (json_is_string(value) && bytes_of(value) > text_share + LONGEST_ESCAPE)
      made &= cut_text(excerpt, key, value, text_share);
    else if (json_is_array(value))
      made &= set_rows(excerpt, key, tfm_lazy_list_of(value), share);
  }
  return made;
}

json_t *tfm_summary_excerpt(const json_t *summary, size_t bytes) {
  enum { LEAST_SHARE = 4000 };
  /* The drawing of a network needs all of these. */
  if (json_is_object(json_object_get(summary, "ducts")))
    bytes +=
        bytes_of(json_object_get(summary, "nodes")) + bytes_of(json_object_get(summary, "ducts"));
  if (bytes_of(summary) <= bytes) return json_copy((json_t *)summary);
  for (size_t share = MIN(bytes, LIST_BYTES);; share /= 2) {
    json_auto_t *excerpt = json_copy((json_t *)summary);
    if (!excerpt || !cut_each(excerpt, summary, share)) return NULL;
    if (bytes_of(excerpt) <= bytes || share < LEAST_SHARE) return json_incref(excerpt);
  }
}
