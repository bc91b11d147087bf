#include "dsl/cli/project/initialiser.h"

#include "runtime/results/csv.h"

#include <math.h>

enum { INDENT = 2, NUMBERS_A_LINE = 4 };

static void start_line(const tfm_initialiser *c, const char *name) {
  fprintf(c->out, "%*s", INDENT * c->depth, "");
  if (name) fprintf(c->out, ".%s = ", name);
}

void tfm_member_begin(tfm_initialiser *c, const char *name, const char *type) {
  start_line(c, name);
  fprintf(c->out, "%s{\n", type);
  c->depth++;
}

void tfm_member_end(tfm_initialiser *c) {
  c->depth--;
  tfm_member_code(c, NULL, "}");
}

void tfm_member_code(tfm_initialiser *c, const char *name, const char *code) {
  start_line(c, name);
  fprintf(c->out, "%s,\n", code);
}

void tfm_member_integer(tfm_initialiser *c, const char *name, long long value) {
  start_line(c, name);
  fprintf(c->out, "%lld,\n", value);
}

static const char *literal(double value, char digits[TFM_NUMBER_SIZE]) {
  if (isnan(value)) return "NAN";
  if (isinf(value)) return value > 0 ? "INFINITY" : "-INFINITY";
  if (value == 0) return signbit(value) ? "-0.0" : "0";
  tfm_format_number(digits, value, true);
  return digits;
}

void tfm_member_number(tfm_initialiser *c, const char *name, double value) {
  char digits[TFM_NUMBER_SIZE];
  tfm_member_code(c, name, literal(value, digits));
}

static void write_character(FILE *out, const char *place) {
  const unsigned char byte = (unsigned char)*place;
  if (byte == '\n')
    fputs("\\n", out);
  else if (byte == '"' || byte == '\\')
    fprintf(out, "\\%c", byte);
  else if (byte < ' ' || byte > '~' || (byte == '?' && place[1] == '?')) /* no trigraphs */
    fprintf(out, "\\%03o", byte);
  else
    fputc(byte, out);
}

void tfm_member_text(tfm_initialiser *c, const char *name, const char *text) {
  if (!text) {
    tfm_member_code(c, name, "NULL");
    return;
  }
  start_line(c, name);
  fputc('"', c->out);
  for (size_t run = 0; *text; text++) {
    write_character(c->out, text);
    run++;
    if (!text[1] || (*text != '\n' && (*text != ',' || run < 60 || text[1] == '\n'))) continue;
    fprintf(c->out, "\"\n%*s\"", INDENT * (c->depth + 2), "");
    run = 0;
  }
  fputs("\",\n", c->out);
}

void tfm_write_numbers(tfm_initialiser *c, const double *values, size_t count) {
  for (size_t i = 0; i < count; i++) {
    char digits[TFM_NUMBER_SIZE];
    if (i % NUMBERS_A_LINE == 0) start_line(c, NULL);
    fprintf(c->out, "%s,%c", literal(values[i], digits),
            (i + 1) % NUMBERS_A_LINE == 0 || i + 1 == count ? '\n' : ' ');
  }
}
