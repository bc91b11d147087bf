#include "dsl/host/libraries.h"

#include "dsl/host/host.h"
#include "runtime/core/clock.h"
#include "runtime/core/error.h"

#include <fenv.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COMPILERS = 8 };

/* The first is held for a whole call, and the second while a thread uses Lua or the host's list. */
static pthread_mutex_t filling = PTHREAD_MUTEX_INITIALIZER, in_host = PTHREAD_MUTEX_INITIALIZER;

static tfm_compiling_listener *listener;

void tfm_listen_to_compiling(tfm_compiling_listener *hear) {
  listener = hear;
}

/* A step flushes subnormal numbers to zero, which must not change how constants fold. */
static tfm_status generate(void *context, const char **source, tfm_error *error) {
  const tfm_order *order = context;
  fenv_t callers;
  fegetenv(&callers);
  fesetenv(FE_DFL_ENV);
  pthread_mutex_lock(&in_host);
  const tfm_status status = tfm_part_generate(order->of, order->wanted, source, error);
  pthread_mutex_unlock(&in_host);
  fesetenv(&callers);
  return status;
}

static const tfm_library *known_library(const tfm_host *host, const char *signature) {
  pthread_mutex_lock(&in_host);
  const tfm_generated *known = host->generated;
  while (known && strcmp(known->signature, signature) != 0)
    known = known->next;
  pthread_mutex_unlock(&in_host);
  return known ? &known->library : NULL;
}

static void fill(tfm_order *order, bool only_cached) {
  tfm_host *host = order->of->loaded->host;
  char *signature = NULL;
  tfm_generated *entry = calloc(1, sizeof *entry);
  if (!entry || asprintf(&signature, "%s: %s", order->wanted, order->of->signature) < 0) {
    free(entry);
    order->status = TFM_NO_MEMORY(&order->error);
    return;
  }
  order->library = known_library(host, signature);
  order->status =
      order->library
          ? TFM_OK
          : tfm_library_load_generated(&(tfm_source){signature, generate, order, only_cached},
                                       &entry->library, &order->error);
  if (order->library || order->status != TFM_OK) {
    free(signature);
    free(entry);
    return;
  }
  order->library = &entry->library, order->is_new = true;
  pthread_mutex_lock(&in_host);
  entry->signature = signature, entry->next = host->generated, host->generated = entry;
  pthread_mutex_unlock(&in_host);
}

static bool needs_compiling(const tfm_order *order) {
  return order->status == TFM_STOPPED && !order->only_cached;
}

typedef struct queue {
  tfm_order *orders;
  size_t count, missing;
  atomic_size_t next, done;
} queue;

static void *work_through(void *context) {
  queue *work = context;
  for (size_t index; (index = work->next++) < work->count;) {
    if (!needs_compiling(work->orders + index)) continue;
    fill(work->orders + index, false);
    const size_t done = ++work->done;
    if (listener && done < work->missing) listener(done, work->missing);
  }
  return NULL;
}

/* These are no threads of OpenMP, which would not survive the fork of a sweep. */
static void compile(queue *work) {
  const double began = omp_get_wtime();
  if (listener) listener(0, work->missing);
  pthread_t helpers[MOST_COMPILERS - 1];
  size_t started = 0;
  while (started + 1 < work->missing && started + 1 < (size_t)omp_get_num_procs() &&
         started < TFM_COUNT(helpers) &&
         pthread_create(helpers + started, NULL, work_through, work) == 0)
    started++;
  work_through(work);
  while (started > 0)
    pthread_join(helpers[--started], NULL);
  if (listener) listener(work->missing, work->missing);
  tfm_leave_out_of_clock(omp_get_wtime() - began);
}

void tfm_fill_orders(tfm_order *orders, size_t count) {
  queue work = {.orders = orders, .count = count};
  pthread_mutex_lock(&filling);
  for (tfm_order *order = orders; order < orders + count; order++) {
    fill(order, true);
    work.missing += needs_compiling(order);
  }
  if (work.missing > 0) compile(&work);
  pthread_mutex_unlock(&filling);
}
