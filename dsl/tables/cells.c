/* Splits a table's text into rows of cells, and finds its separator. */
#include "dsl/tables/cells.h"

#include "dsl/tables/number.h"
#include "runtime/core/growth.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_TABLE = 1 << 30 };

typedef struct splitter {
  tfm_cells *cells;
  struct csv_parser csv;
  size_t cell_count, character_count;
  tfm_row row;
  bool row_is_open, out_of_memory;
  uint32_t runaway_quote_line; /* where a quote opens that runs over rows of numbers */
} splitter;

/* Whether a cell contains a line with two numbers. Two stray quotes cause that: they turn all the
 * rows between them into one valid cell. */
static bool holds_rows(const tfm_cells *cells, const char *cell) {
  if (!strchr(cell, '\n')) return false;
  const char ends[] = {'\n', (char)(tfm_splits_at_blanks(cells) ? ' ' : cells->separator), '\0'};
  for (size_t numbers = 0; *cell; cell += *cell != '\0') {
    numbers += tfm_begins_like_number(cell + (*cell == ' '));
    if (numbers == 2) return true;
    cell += strcspn(cell, ends);
    if (*cell == '\n') numbers = 0;
  }
  return false;
}

static void add_cell(void *bytes, size_t size, void *context) {
  splitter *s = context;
  tfm_cells *cells = s->cells;
  s->out_of_memory |= !tfm_make_room(&cells->cell_offsets, s->cell_count, sizeof(uint32_t));
  if (s->out_of_memory) return;

  char *copy = cells->characters + s->character_count;
  if (size > 0) memcpy(copy, bytes, size);
  copy[size] = '\0';
  s->character_count += size + 1;
  for (char *gap = strchr(copy, TFM_NO_SEPARATOR); gap; gap = strchr(gap, TFM_NO_SEPARATOR))
    *gap = ' '; /* feed_words put it inside quotes */
  if (!s->runaway_quote_line && holds_rows(cells, copy)) s->runaway_quote_line = s->row.line;
  const char *cell = tfm_trim(copy);
  cells->cell_offsets[s->cell_count++] = (uint32_t)(cell - cells->characters);
  if (*cell) s->row.width = (uint32_t)s->cell_count - s->row.first_cell;
}

static void end_row(int terminator, void *context) {
  (void)terminator;
  splitter *s = context;
  tfm_cells *cells = s->cells;
  s->row_is_open = false;
  s->cell_count = s->row.first_cell + s->row.width;
  if (s->row.width == 0) return;
  s->out_of_memory |= !tfm_make_room(&cells->rows, cells->row_count, sizeof(tfm_row));
  if (!s->out_of_memory) cells->rows[cells->row_count++] = s->row;
}

static void feed(splitter *s, const char *start, const char *end) {
  const size_t size = (size_t)(end - start);
  if (csv_parse(&s->csv, start, size, add_cell, end_row, s) != size) s->out_of_memory = true;
}

/* Whether the blanks from `gap` to `next` lie inside a cell that began at `cell`. */
static bool gap_joins(char separator, const char *cell, const char *gap, const char *next) {
  if (tfm_begins_like_number(cell) || *cell == '(' || *cell == '[' || *cell == '"') return false;
  if (*next == '(' || *next == '[' || *next == '/' || gap[-1] == '/') return true;
  return separator == TFM_WIDE_GAPS && next == gap + 1 && *gap == ' ' && *next != '"' &&
         !tfm_begins_like_number(next);
}

static const char *end_of_word(const char *word, const char *end) {
  int closer = *word == '"' ? '"' : 0;
  for (word += closer != 0; word < end && (closer || (*word != ' ' && *word != '\t')); word++) {
    if (*word == closer)
      closer = *word == '"' && word[1] == '"' ? *word++ : 0;
    else if (!closer && (*word == '(' || *word == '['))
      closer = *word == '(' ? ')' : ']';
  }
  return word;
}

/* libcsv cannot split at runs of blanks, so each run is fed to it as one separator. */
static void feed_words(splitter *s, const char *line, const char *end) {
  const char *cell = line + strspn(line, " \t");
  for (const char *word = cell; word < end;) {
    const char *gap = end_of_word(word, end);
    word = gap + strspn(gap, " \t");
    if (word < end && gap_joins(s->cells->separator, cell, gap, word)) continue;
    const char separator = TFM_NO_SEPARATOR;
    feed(s, cell, gap);
    feed(s, &separator, &separator + 1);
    cell = word;
  }
}

static void feed_line(splitter *s, const char *start, const char *end, uint32_t line,
                      bool is_comment) {
  if (!s->row_is_open) {
    s->row = (tfm_row){line, (uint32_t)s->cell_count, 0, is_comment};
    s->row_is_open = true;
    csv_set_quote(&s->csv, is_comment ? '\0' : '"');
  }
  if (tfm_splits_at_blanks(s->cells))
    feed_words(s, start, end);
  else
    feed(s, start, end);
  const char newline = '\n';
  feed(s, &newline, &newline + 1);
}

/* #N/A, #REF!, #DIV/0! and the #### of a narrow column stand where a number should be. */
static bool is_spreadsheet_error(const char *hash, char separator) {
  const size_t hashes = strspn(hash, "#");
  if (hashes >= 3) return separator != ' ' && hash[hashes] == separator;
  const size_t length = strspn(hash + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
  return tfm_is_listed(hash + 1, length, "n/a nv") ||
         (length >= 3 && (hash[length + 1] == '!' || hash[length + 1] == '?'));
}

/* The # that begins the line, or that follows a number and a blank; else `end`. */
static const char *find_comment(const char *line, const char *end, char separator) {
  const char *first = line;
  while ((*first == ' ' || *first == '\t') && (*first != separator || separator == ' '))
    first++;
  if (*first == '#') return is_spreadsheet_error(first, separator) ? end : first;
  bool after_digit = false;
  for (const char *c = first; c < end && *c != '"'; c++) {
    if (*c == '#' && after_digit && c[-1] == ' ' && c[1] == ' ') return c;
    if (*c != ' ') after_digit = tfm_is_digit(*c);
  }
  return end;
}

static int is_newline(unsigned char c) {
  return c == '\n';
}

static tfm_status split(const char *text, size_t row_limit, tfm_cells *cells, tfm_error *error) {
  const size_t size = strlen(text);
  splitter s = {.cells = cells};
  cells->characters = malloc(2 * size + 4); /* a word may be followed by an empty cell */
  if (!cells->characters || csv_init(&s.csv, CSV_REPALL_NL) != 0) return TFM_NO_MEMORY(error);
  csv_set_delim(&s.csv,
                tfm_splits_at_blanks(cells) ? TFM_NO_SEPARATOR : (unsigned char)cells->separator);
  csv_set_term_func(&s.csv, is_newline);
  csv_set_blk_size(&s.csv, size + 4); /* one block: the default size makes long cells O(n^2) */

  for (uint32_t line = 1; *text && cells->row_count < row_limit && !s.out_of_memory; line++) {
    const char *end = strchrnul(text, '\n');
    if (!s.row_is_open && strncmp(text, "```", 3) == 0) text = end; /* pasted with its code fence */
    const char *comment = s.row_is_open ? end : find_comment(text, end, cells->separator);
    feed_line(&s, text, comment, line, false);
    if (comment < end) feed_line(&s, comment + 1, end, line, true);
    text = end + (*end == '\n');
  }
  csv_free(&s.csv);
  if (s.out_of_memory) return TFM_NO_MEMORY(error);
  if (s.runaway_quote_line || s.row_is_open)
    return TFM_REFUSE_LINE(error, cells, s.runaway_quote_line ? s.runaway_quote_line : s.row.line,
                           "a quote %s; close it where its cell ends, or remove it",
                           s.runaway_quote_line ? "runs on over rows of numbers"
                                                : "is never closed");
  return TFM_OK;
}

/* Excel's "sep=;" line. Returns the text after it. */
static const char *read_declaration(const char *text, char *separator) {
  const char *word = text + (*text == '"');
  if (strnlen(word, 5) < 5 || !tfm_is_listed(word, 4, "sep=") || !strchr(",;|\t :~^!", word[4]))
    return text;
  const char *end = word + 5 + strspn(word + 5, "\",;\t ");
  if (*end && *end != '\n') return text;
  *separator = word[4];
  return end;
}

static tfm_status choose_separator(const char *text, tfm_separator_score *score, void *context,
                                   tfm_cells *cells, tfm_error *error) {
  /* A tie goes to the earlier one, so those that also occur inside cells come last. */
  static const char candidates[] = {
      '\t', ';', '|', ',', TFM_WIDE_GAPS, TFM_BLANKS, TFM_NO_SEPARATOR};
  size_t best = 0;
  for (size_t i = 0; i < sizeof candidates; i++) {
    tfm_cells sample = {.name = cells->name, .separator = candidates[i]};
    /* A bad quote is reported by the real split; the rows before it still count. */
    const tfm_status status = split(text, TFM_SAMPLE_ROWS, &sample, error);
    const size_t points = sample.row_count > 0 ? score(&sample, context) : 0;
    tfm_cells_free(&sample);
    if (status == TFM_MACHINE_FAULT) return status;
    if (i > 0 && points <= best) continue;
    best = points;
    cells->separator = candidates[i];
  }
  return TFM_OK;
}

tfm_status tfm_split_table(const tfm_text *text, const char *name, size_t row_limit,
                           tfm_separator_score *score, void *context, tfm_cells *cells,
                           tfm_error *error) {
  *cells = (tfm_cells){.name = name};
  if (text->size > LARGEST_TABLE)
    return TFM_REFUSE(error, "", "%s: the table is larger than 1 GB; shorten it", name);
  char *plain = strdup(text->characters);
  if (!plain) return TFM_NO_MEMORY(error);
  tfm_simplify_typography(plain);

  const char *body = read_declaration(plain, &cells->separator);
  tfm_status status = TFM_OK;
  if (!cells->separator) status = choose_separator(body, score, context, cells, error);
  if (status == TFM_OK) status = split(body, row_limit, cells, error);
  free(plain);
  if (status == TFM_OK && (cells->row_count == 0 || !tfm_skip_comments(cells, cells->rows)))
    return TFM_REFUSE(error, "", "%s:1: the file has no rows; add the data", name);
  return status;
}

void tfm_cells_free(tfm_cells *cells) {
  free(cells->rows);
  free(cells->cell_offsets);
  free(cells->characters);
}

const tfm_row *tfm_skip_comments(const tfm_cells *cells, const tfm_row *row) {
  for (; row < cells->rows + cells->row_count; row++)
    if (!row->is_comment) return row;
  return NULL;
}

size_t tfm_count_cells(const tfm_cells *cells, const tfm_row *row, bool (*test)(const char *cell)) {
  size_t count = 0;
  for (size_t i = 0; i < row->width; i++)
    count += test(tfm_cell(cells, row, i));
  return count;
}

tfm_status tfm_check_width(const tfm_cells *cells, const tfm_row *row, size_t width,
                           tfm_error *error) {
  const bool at_blanks = tfm_splits_at_blanks(cells);
  if (row->width == width || (row->width < width && !at_blanks)) return TFM_OK;
  const char *way_out = "give every column a heading";
  if (at_blanks) way_out = "fill every cell, or separate the cells with commas";
  if (cells->separator == ',')
    way_out = "give every column a heading, and put quotes around a cell that holds a comma";
  return TFM_REFUSE_LINE(error, cells, row->line, "the row has %zu cell%s, not %zu; %s",
                         (size_t)row->width, row->width == 1 ? "" : "s", width, way_out);
}

tfm_status tfm_check_summary(const tfm_cells *cells, const tfm_row *row, size_t position,
                             tfm_error *error) {
  static const char summaries[] = "total totals subtotal sum summe gesamt average mean";
  const char *cell = tfm_cell(cells, row, position);
  if (tfm_skip_comments(cells, row + 1) || !tfm_is_listed(cell, strcspn(cell, ":"), summaries))
    return TFM_OK;
  return TFM_REFUSE_LINE(error, cells, row->line,
                         "'%.*s' marks a summary, not data; remove the row or change its label",
                         TFM_QUOTED(cell));
}
