/* A list of JSON values that are made one at a time, so that it need not fit in memory. */
#pragma once

#include <jansson.h>

typedef struct tfm_lazy_list {
  size_t count;
  /* A reference for the caller to give up, or NULL on a fault of the machine. */
  json_t *(*make)(const void *source, size_t index);
  const void *source;
} tfm_lazy_list;

static inline json_t *tfm_list_entry(const void *list, size_t index) {
  return json_incref(json_array_get(list, index));
}

static inline tfm_lazy_list tfm_lazy_list_of(const json_t *list) {
  return (tfm_lazy_list){json_array_size(list), tfm_list_entry, list};
}
