/* Writing a C initialiser, member by member. */
#pragma once

#include <stdio.h>

typedef struct tfm_initialiser {
  FILE *out;
  int depth;
} tfm_initialiser;

/* Opens braces after `type`, which may be "". An element of an array has a NULL name. */
void tfm_member_begin(tfm_initialiser *c, const char *name, const char *type);
void tfm_member_end(tfm_initialiser *c);

/* `code` is written as it is. */
void tfm_member_code(tfm_initialiser *c, const char *name, const char *code);
void tfm_member_integer(tfm_initialiser *c, const char *name, long long value);
void tfm_member_number(tfm_initialiser *c, const char *name, double value);

/* Any bytes stay inside the literal. `text` may be NULL. */
void tfm_member_text(tfm_initialiser *c, const char *name, const char *text);

/* The elements of an array whose braces are open, several to a line. */
void tfm_write_numbers(tfm_initialiser *c, const double *values, size_t count);
