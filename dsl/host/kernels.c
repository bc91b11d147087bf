/* A loaded case's kernels. The model and each Jacobian are libraries of their own, so that a run
 * compiles only what it uses. */
#include "dsl/host/host.h"
#include "dsl/host/state.h"
#include "runtime/core/error.h"
#include "runtime/stepping/methods/catalogue.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const JACOBIAN_PARTS[] = {[TFM_WHOLE] = "whole", [TFM_STIFF_PART] = "stiff"};

static bool is_of_junctions(const tfm_part *part) {
  const tfm_loaded *loaded = part->loaded;
  return loaded->setup.junctions && part == loaded->parts + loaded->part_count - 1;
}

/* The Jacobian that a run of the case is sure to need, or NULL. */
static const char *certain_jacobian(const tfm_part *part) {
  const tfm_loaded *loaded = part->loaded;
  const tfm_case *setup = &loaded->setup;
  if (setup->duct_count > 0) return is_of_junctions(part) ? NULL : JACOBIAN_PARTS[TFM_WHOLE];
  tfm_method method = {0};
  tfm_error unused;
  if (setup->time.method) (void)tfm_method_named(setup, setup->time.method, &method, &unused);
  tfm_method_free(&method);
  if (method.kind == TFM_IMEX) return JACOBIAN_PARTS[TFM_STIFF_PART];
  const bool uneven_flow = setup->route.count > 2 || setup->profile_count > 0;
  const bool by_default = !setup->time.method && loaded->implicit_by_default;
  return method.kind == TFM_IMPLICIT || by_default || (setup->initial.steady && uneven_flow)
             ? JACOBIAN_PARTS[TFM_WHOLE]
             : NULL;
}

bool tfm_same_structure(const tfm_loaded *one, const tfm_loaded *other) {
  if (one->part_count != other->part_count || one->setup.duct_count != other->setup.duct_count)
    return false;
  for (size_t i = 0; i < one->part_count; i++)
    if (strcmp(one->parts[i].signature, other->parts[i].signature) != 0) return false;
  for (size_t i = 0; i < one->setup.duct_count; i++)
    if (one->setup.ducts[i].kernels != other->setup.ducts[i].kernels) return false;
  return true;
}

size_t tfm_loaded_part_count(const tfm_loaded *loaded) {
  return loaded->part_count;
}

tfm_status tfm_loaded_source(tfm_loaded *loaded, size_t number, const bool jacobians[2],
                             const char **source, tfm_error *error) {
  const tfm_part *part = loaded->parts + number;
  char wanted[32] = "model";
  /* The order of a Jacobian's terms, and so its rounding, depends on what was generated before it.
   * The case's own comes first, so that it is the same as in a run. */
  const size_t first = certain_jacobian(part) == JACOBIAN_PARTS[TFM_STIFF_PART];
  for (size_t i = 0; jacobians && !is_of_junctions(part) && i < TFM_COUNT(JACOBIAN_PARTS); i++)
    if (jacobians[i ^ first])
      snprintf(wanted + strlen(wanted), sizeof wanted - strlen(wanted), " %s",
               JACOBIAN_PARTS[i ^ first]);
  return tfm_part_generate(part, wanted, source, error);
}

/* One library on its way into the host. */
typedef struct order {
  const tfm_part *of;
  const char *part, *source; /* the source is NULL until it is generated */
  tfm_generated *entry;
  tfm_status status;
  tfm_error error;
  struct order *companion; /* is compiled beside this one, if this one must be */
  pthread_t thread;
  bool started;
} order;

static void *load_library(void *context);

static tfm_status generate(void *context, const char **source, tfm_error *error) {
  order *own = context, *other = own->companion;
  if (!own->source) TFM_TRY(tfm_part_generate(own->of, own->part, &own->source, error));
  *source = own->source;
  /* Whatever fails here fails again, with its message, when the run needs that part. */
  if (other && !other->source &&
      tfm_part_generate(own->of, other->part, &other->source, &other->error) == TFM_OK)
    other->started = pthread_create(&other->thread, NULL, load_library, other) == 0;
  return TFM_OK;
}

static char *signature_of(const order *wanted) {
  char *text = NULL;
  return asprintf(&text, "%s: %s", wanted->part, wanted->of->signature) < 0 ? NULL : text;
}

static void *load_library(void *context) {
  order *own = context;
  own->entry = calloc(1, sizeof *own->entry);
  if (own->entry) own->entry->signature = signature_of(own);
  own->status =
      own->entry && own->entry->signature
          ? tfm_library_load_generated(&(tfm_source){own->entry->signature, generate, own},
                                       &own->entry->library, &own->error)
          : TFM_NO_MEMORY(&own->error);
  return NULL;
}

static void hand_to_host(const order *done) {
  tfm_host *host = done->of->loaded->host;
  if (done->status == TFM_OK) {
    done->entry->next = host->generated;
    host->generated = done->entry;
  } else if (done->entry) {
    free(done->entry->signature);
    free(done->entry);
  }
}

/* The order has an entry afterwards only if the host did not have the library yet. */
static tfm_status find_library(order *wanted, const tfm_library **library, tfm_error *error) {
  char *signature = signature_of(wanted);
  if (!signature) return TFM_NO_MEMORY(error);
  const tfm_generated *known = wanted->of->loaded->host->generated;
  while (known && strcmp(known->signature, signature) != 0)
    known = known->next;
  free(signature);
  if (known) {
    *library = &known->library;
    return TFM_OK;
  }
  load_library(wanted);
  hand_to_host(wanted);
  if (wanted->companion && wanted->companion->started) {
    pthread_join(wanted->companion->thread, NULL);
    hand_to_host(wanted->companion);
  }
  if (wanted->status == TFM_OK)
    *library = &wanted->entry->library;
  else
    *error = wanted->error;
  return wanted->status;
}

static tfm_status make_jacobian(const tfm_kernels *kernels, tfm_jacobian_kind kind,
                                const tfm_jacobian **jacobian, tfm_error *error) {
  const tfm_library *library = NULL;
  TFM_TRY(find_library(&(order){.of = (const tfm_part *)kernels, .part = JACOBIAN_PARTS[kind]},
                       &library, error));
  *jacobian = library->kernels->jacobians[kind];
  return TFM_OK;
}

static tfm_status make_ready(tfm_part *part, tfm_ready_kernels *ready, tfm_error *error) {
  order jacobian = {.of = part, .part = part->loaded->uniform_only ? NULL : certain_jacobian(part)};
  order model = {.of = part, .part = "model", .companion = jacobian.part ? &jacobian : NULL};
  const tfm_library *library = NULL;
  TFM_TRY(find_library(&model, &library, error));
  part->kernels = *library->kernels;
  part->kernels.make_jacobian = make_jacobian;
  ready->compiled |= model.entry && library->compiled;
  if (model.entry && library->notice[0]) ready->notice = library->notice;
  return TFM_OK;
}

tfm_status tfm_loaded_kernels(tfm_loaded *loaded, tfm_ready_kernels *ready, tfm_error *error) {
  *ready = (tfm_ready_kernels){.kernels = loaded->setup.duct_count > 0 ? &loaded->of_network
                                                                       : &loaded->parts->kernels};
  for (size_t i = 0; i < loaded->part_count; i++)
    TFM_TRY(make_ready(loaded->parts + i, ready, error));
  return TFM_OK;
}
