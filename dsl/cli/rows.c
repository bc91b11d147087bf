/* Reads a --rows file, and matches its headings to the params and keys of a case. */
#include "dsl/cli/rows.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <stdio.h>
#include <string.h>

enum { LARGEST_ROWS_FILE = 64 << 20 };

/* A column is ignored only if its heading consists of these words, so a misspelt name is still an
 * error. */
static const char remark_words[] =
    "remark remarks comment comments note notes description label tag id no nr # run case test "
    "scenario name number ref reference source author date status bemerkung bemerkungen kommentar "
    "opmerking opmerkingen commentaire remarque remarques observaciones";

static const char word_gaps[] = " _.-";

typedef struct known_names {
  const char *path;
  const char *names; /* one a line */
  const char *const *more;
} known_names;

/* Letter case does not count, and blanks, dots, dashes and underscores are alike. */
static bool is_like(const char *heading, const char *name, size_t length) {
  for (size_t i = 0; i < length; i++, heading++) {
    const bool are_gaps = *heading && strchr(word_gaps, *heading) && strchr(word_gaps, name[i]);
    if (!are_gaps && tfm_lower(*heading) != tfm_lower(name[i])) return false;
  }
  return !*heading;
}

static bool is_remark(const char *heading) {
  for (const char *word = heading; *word; word += strspn(word, word_gaps)) {
    const size_t length = strcspn(word, word_gaps);
    if (!tfm_is_listed(word, length, remark_words)) return false;
    word += length;
  }
  return true;
}

/* A tfm_column_filter. Respells a heading that resembles one known name, and drops a column of
 * remarks. */
static bool name_column(char heading[TFM_LONGEST_HEADING], void *context) {
  const known_names *known = context;
  for (const char *const *name = known->more; name && *name; name++)
    if (is_like(heading, *name, strlen(*name))) memcpy(heading, *name, strlen(*name));
  const char *like = NULL;
  size_t like_count = 0;
  for (const char *name = known->names; *name; name += *name == '\n') {
    const size_t length = strcspn(name, "\n");
    if (is_like(heading, name, length)) {
      if (strncmp(heading, name, length) == 0) return true;
      like = name;
      like_count++;
    }
    name += length;
  }
  if (like_count == 1) memcpy(heading, like, strlen(heading));
  if (like_count > 0 || !is_remark(heading)) return true;
  fprintf(stderr, "note: %s: the column '%s' is taken for remarks and sets nothing\n", known->path,
          heading);
  return false;
}

tfm_status tfm_read_rows(tfm_host *host, const tfm_request *request, const char *path,
                         const char *const *more_names, tfm_records *records, tfm_error *error) {
  TFM_AUTO(tfm_text_free) tfm_text text;
  TFM_TRY(tfm_table_read(path, path, LARGEST_ROWS_FILE, &text, error));
  TFM_AUTO_FREE char *names = NULL;
  TFM_TRY(tfm_host_names(host, request, &names, error));
  known_names known = {path, names, more_names};
  return tfm_read_filtered_records(&text, path, name_column, &known, records, error);
}
