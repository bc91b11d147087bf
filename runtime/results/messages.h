/* Puts a case's messages into its output.units. `folder` is that of the results, whose name a
 * message may hold, or NULL. Without memory a message stays in SI units. */
#pragma once

#include <jansson.h>
#include <twofluid/case.h>
#include <twofluid/status.h>

/* The message as the case's reader sees it, at the size of an error's. */
typedef struct tfm_message {
  char text[sizeof((tfm_error *)0)->message];
} tfm_message;

tfm_message tfm_convert_message(const tfm_case *setup, const char *folder, const char *text);

void tfm_convert_error(const tfm_case *setup, const char *folder, tfm_error *error);

/* Converts a summary's warnings, error and start, and the warnings and reasons of a study's runs.
 */
void tfm_convert_summary(const tfm_case *setup, const char *folder, json_t *summary);
