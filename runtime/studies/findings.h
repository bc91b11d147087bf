/* What an analysis has found, in the form in which it is printed and stored. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* The functions here take over the values that they are given. They accept NULL from a failed
 * allocation and note it, so that the owner checks once, at the end. */
typedef struct tfm_findings {
  json_t *summary; /* from tfm_summary_begin */
  json_t *rows;    /* of the CSV table */
  bool out_of_memory;
} tfm_findings;

void tfm_put(tfm_findings *findings, json_t *object, const char *key, json_t *value);
void tfm_append(tfm_findings *findings, json_t *list, json_t *value);

/* Sets a key of the summary. */
void tfm_note(tfm_findings *findings, const char *key, json_t *value);

/* Adds to the summary's warnings, unless the same one is there. */
void tfm_add_warning(tfm_findings *findings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

typedef struct tfm_named_number {
  const char *key;
  double value;
} tfm_named_number;

json_t *tfm_record(const tfm_named_number *numbers);

/* An object from {key, value} pairs, with null for a value that is not finite. */
#define TFM_RECORD(...) tfm_record((const tfm_named_number[]){__VA_ARGS__, {NULL, 0}})

/* NaN where the key holds no number. */
double tfm_number_in(const json_t *object, const char *key);
