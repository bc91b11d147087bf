/* The members of tfm_case, as a table. The host fills a case by it, from a Lua table with the same
 * names, and a generated project's case.c is written by it. So a new member needs one row here. */
#pragma once

#include <twofluid/case.h>

typedef enum tfm_member_type {
  TFM_DOUBLE,
  TFM_INTEGER, /* an int, a long or a size_t */
  TFM_BOOL,
  TFM_PRESENCE, /* a bool that says whether the case gives the struct that holds it */
  TFM_STRING,
  TFM_END_ROLE,
  TFM_STRUCT
} tfm_member_type;

/* Where the number of a pointer's items comes from. */
typedef enum tfm_member_count {
  TFM_IN_PLACE, /* it is no pointer, but one item or an array of `items` */
  TFM_COUNTED,  /* `items` for each that the member at `counter` counts */
  TFM_SQUARE,   /* the square of that member */
  TFM_SINGLE,   /* one, unless the pointer is NULL */
  TFM_BY_CELLS  /* the case's cells, and `items` more */
} tfm_member_count;

typedef struct tfm_member {
  const char *name;    /* NULL ends a list */
  size_t offset, size; /* the size is of one item */
  tfm_member_type type;
  tfm_member_count count;
  const struct tfm_member *members;
  size_t items, counter;
  const char *c_type; /* of a pointer's items */
} tfm_member;

/* Without the parameters and the signals that have a member of their own: see runtime/compat. */
extern const tfm_member tfm_case_members[], tfm_signal_members[];
