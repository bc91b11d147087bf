/* Reads text files in any common encoding, with any line ends. */
#pragma once

#include <stddef.h>
#include <twofluid/status.h>

/* Valid UTF-8 with "\n" line ends, no byte-order mark and no NUL but the closing one. */
typedef struct tfm_text {
  char *characters; /* the caller frees it */
  size_t size;
} tfm_text;

void tfm_text_free(tfm_text *text);

/* `name` is what messages call the file. */
tfm_status tfm_text_decode(const void *bytes, size_t size, const char *name, tfm_text *text,
                           tfm_error *error);

/* The same, but an invalid byte is replaced and not refused, since it may lie in a column that
 * nobody reads. */
tfm_status tfm_table_decode(const void *bytes, size_t size, const char *name, tfm_text *text,
                            tfm_error *error);

/* Reads and decodes a regular file of at most `size_limit` bytes. */
typedef tfm_status tfm_text_reader(const char *path, const char *name, size_t size_limit,
                                   tfm_text *text, tfm_error *error);

/* With tfm_text_decode and with tfm_table_decode. */
tfm_text_reader tfm_text_read, tfm_table_read;
