/* Formats the message and the key of a tfm_error. */
#include "runtime/core/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A message cut short inside a UTF-8 sequence could not go into JSON. */
static void drop_last_character(char *text) {
  size_t length = strlen(text);
  while (length > 0 && ((unsigned char)text[length - 1] & 0xC0U) == 0x80U)
    length--;
  if (length > 0) text[length - 1] = '\0';
}

void tfm_error_set(tfm_error *error, const char *key, const char *format, ...) {
  /* Built in a copy, because the arguments may point into the error's present message. */
  tfm_error next;
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(next.message, sizeof next.message, format, arguments);
  va_end(arguments);
  if (length >= (int)sizeof next.message) drop_last_character(next.message);
  snprintf(next.key, sizeof next.key, "%s", key);
  *error = next;
}

void *tfm_allocate(size_t count, size_t size) {
  return calloc(count > 0 ? count : 1, size);
}

void tfm_free_pointer(void *address) {
  free(*(void **)address);
}

void tfm_close_descriptor(const int *descriptor) {
  if (*descriptor >= 0) close(*descriptor);
}
