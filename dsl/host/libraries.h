/* The libraries of kernels that a host has, finds in the cache, or compiles side by side. */
#pragma once

#include "dsl/host/state.h"

typedef struct tfm_order {
  const tfm_part *of;
  char wanted[96]; /* as tfm_part_generate takes it */
  bool only_cached;

  const tfm_library *library; /* the host's, or NULL with a status and an error */
  bool is_new;                /* the host did not have it before */
  tfm_status status;
  tfm_error error;
} tfm_order;

/* The orders are of one host. Any thread may call this. */
void tfm_fill_orders(tfm_order *orders, size_t count);
