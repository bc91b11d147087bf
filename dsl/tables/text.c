/* From bytes in any common encoding to UTF-8. */
#include "dsl/tables/text.h"

#include "runtime/core/error.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct signature {
  const char *bytes;
  size_t size;
  const char *meaning;
} signature;

/* UTF-32LE comes first because its mark begins with that of UTF-16LE. */
static const signature byte_order_marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {"\xEF\xBB\xBF", 3, "UTF-8"},
};

static const signature binary_formats[] = {
    {"PK\x03\x04", 4, "an xlsx workbook or another zip archive"},
    {"\xD0\xCF\x11\xE0", 4, "an xls workbook or another Office document"},
    {"\x1F\x8B", 2, "a gzip archive"},
    {"%PDF-", 5, "a PDF document"},
    {"\x1BLua", 4, "compiled Lua"},
};

static const char legacy_encoding[] = "Windows-1252";

static const char *find_signature(const signature *signatures, size_t count, const void *bytes,
                                  size_t size) {
  for (size_t i = 0; i < count; i++)
    if (size >= signatures[i].size && memcmp(bytes, signatures[i].bytes, signatures[i].size) == 0)
      return signatures[i].meaning;
  return NULL;
}

/* The length of the character at `bytes`, or 0 if it is not UTF-8. glibc's iconv cannot check this,
 * because it accepts code points above U+10FFFF. */
static size_t utf8_length(const unsigned char *bytes, size_t size) {
  static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
  if (bytes[0] < 0x80) return 1;
  const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
  if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > size) return 0;
  uint32_t code = bytes[0] & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xC0U) != 0x80U) return 0;
    code = code << 6U | (bytes[i] & 0x3FU);
  }
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < least_code[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

static size_t utf8_prefix(const unsigned char *bytes, size_t size) {
  size_t valid = 0, length = 0;
  while (valid < size && (length = utf8_length(bytes + valid, size - valid)) > 0)
    valid += length;
  return valid;
}

static const char *detect_encoding(const unsigned char *bytes, size_t size) {
  const char *marked = find_signature(byte_order_marks, TFM_COUNT(byte_order_marks), bytes, size);
  if (marked) return marked;

  /* Tables and cases are largely ASCII, whose high byte is zero in UTF-16. */
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < size; i++)
    zeros[i % 2] += bytes[i] == 0;
  if (zeros[1] > size / 8 && zeros[1] > 4 * zeros[0]) return "UTF-16LE";
  if (zeros[0] > size / 8 && zeros[0] > 4 * zeros[1]) return "UTF-16BE";
  return utf8_prefix(bytes, size) == size ? "UTF-8" : legacy_encoding;
}

/* Converts up to the first fault; `whole` says whether there was none. */
static tfm_status convert(const void *bytes, size_t size, const char *encoding, tfm_text *text,
                          bool *whole, tfm_error *error) {
  const bool is_utf8 = strcmp(encoding, "UTF-8") == 0;
  const size_t capacity = is_utf8 ? size : 3 * size; /* the euro sign grows from 1 byte to 3 */
  text->characters = size < SIZE_MAX / 4 ? malloc(capacity + 1) : NULL;
  if (!text->characters) return TFM_NO_MEMORY(error);
  if (is_utf8) {
    text->size = utf8_prefix(bytes, size);
    if (text->size > 0) memcpy(text->characters, bytes, text->size);
    *whole = text->size == size;
    return TFM_OK;
  }

  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return TFM_FAIL(error, TFM_MACHINE_FAULT, "iconv cannot read %s (%s); save the file as UTF-8",
                    encoding, strerror(errno));
  char *input = (char *)bytes;
  char *output = text->characters;
  size_t unused = capacity;
  *whole = iconv(converter, &input, &size, &output, &unused) != (size_t)-1;
  iconv_close(converter);
  text->size = capacity - unused;
  return TFM_OK;
}

static void unify_line_ends(tfm_text *text) {
  char *characters = text->characters;
  size_t from = 0;
  size_t to = 0;
  /* Skips byte-order marks. There are two when a tool has added its own to a file that had one. */
  while (text->size - from >= 3 && memcmp(characters + from, "\xEF\xBB\xBF", 3) == 0)
    from += 3;
  for (; from < text->size; from++) {
    if (characters[from] != '\r')
      characters[to++] = characters[from];
    else if (from + 1 == text->size || characters[from + 1] != '\n')
      characters[to++] = '\n';
  }
  characters[to] = '\0';
  text->size = to;
}

/* Almost any bytes are valid in a guessed encoding, so there a control code also marks a binary
 * file. */
static bool looks_binary(const tfm_text *text, bool guessed) {
  for (size_t i = 0; i < text->size; i++) {
    const unsigned char code = (unsigned char)text->characters[i];
    if (code == 0 || (guessed && code < ' ' && !strchr("\t\n\v\f\x1A\x1B", code))) return true;
  }
  return false;
}

static size_t last_line(const tfm_text *text) {
  size_t line = 1;
  for (size_t i = 0; i < text->size; i++)
    line += text->characters[i] == '\n';
  return line;
}

static tfm_status decode(const void *bytes, size_t size, const char *name, tfm_text *text,
                         tfm_error *error) {
  const char *format = find_signature(binary_formats, TFM_COUNT(binary_formats), bytes, size);
  if (format)
    return TFM_REFUSE(error, "", "%s: this is %s, not text; save it as CSV or plain text", name,
                      format);

  const char *encoding = detect_encoding(bytes, size);
  bool whole = false;
  TFM_TRY(convert(bytes, size, encoding, text, &whole, error));
  unify_line_ends(text);
  if (looks_binary(text, strcmp(encoding, "UTF-8") != 0))
    return TFM_REFUSE(error, "", "%s: this is a binary file; save it as CSV or plain text", name);
  if (!whole)
    return TFM_REFUSE(error, "", "%s:%zu: the text is not valid %s%s; save it again as UTF-8", name,
                      last_line(text), encoding == legacy_encoding ? "UTF-8 or " : "", encoding);
  return TFM_OK;
}

void tfm_text_free(tfm_text *text) {
  free(text->characters);
  *text = (tfm_text){0};
}

tfm_status tfm_text_decode(const void *bytes, size_t size, const char *name, tfm_text *text,
                           tfm_error *error) {
  *text = (tfm_text){0};
  const tfm_status status = decode(bytes, size, name, text, error);
  if (status != TFM_OK) tfm_text_free(text);
  return status;
}

/* Writes a byte that is not UTF-8 as its Windows-1252 character, or else as U+FFFD. */
static char *put_odd_byte(iconv_t converter, char byte, char *output) {
  char *input = &byte;
  size_t size = 1, unused = 3;
  if (byte && iconv(converter, &input, &size, &output, &unused) != (size_t)-1) return output;
  return stpcpy(output, "\uFFFD");
}

/* More than one control code in fifty bytes means a binary file, not a damaged table. */
static bool has_many_controls(const unsigned char *bytes, size_t size) {
  size_t count = 0;
  for (size_t i = 0; i < size; i++)
    count += bytes[i] < ' ' && (!bytes[i] || !strchr("\t\n\v\f\r\x1A\x1B", bytes[i]));
  return count > 1 + size / 50;
}

tfm_status tfm_table_decode(const void *bytes, size_t size, const char *name, tfm_text *text,
                            tfm_error *error) {
  const unsigned char *input = bytes;
  const char *encoding = detect_encoding(input, size);
  if ((encoding != legacy_encoding && strcmp(encoding, "UTF-8") != 0) || size >= SIZE_MAX / 4 ||
      find_signature(binary_formats, TFM_COUNT(binary_formats), bytes, size) ||
      has_many_controls(input, size))
    return tfm_text_decode(bytes, size, name, text, error);

  *text = (tfm_text){0};
  char *output = malloc(3 * size + 1);
  if (!output) return TFM_NO_MEMORY(error);
  iconv_t converter = iconv_open("UTF-8", legacy_encoding);
  if ((intptr_t)converter == -1) {
    free(output);
    return tfm_text_decode(bytes, size, name, text, error);
  }
  text->characters = output;
  for (size_t at = 0; at < size;) {
    const size_t length = input[at] ? utf8_length(input + at, size - at) : 0;
    output = length ? mempcpy(output, input + at, length)
                    : put_odd_byte(converter, (char)input[at], output);
    at += length ? length : 1;
  }
  iconv_close(converter);
  text->size = (size_t)(output - text->characters);
  unify_line_ends(text);
  return TFM_OK;
}
