/* An entry is KEY.so, with KEY.c beside it for people to read. The library is built in a folder of
 * its own, sealed with a checksum and renamed into place, so a reader needs no lock. The lock only
 * saves work: nothing goes wrong when two runs build the same entry. A library that is not tuned
 * for the processor has a name of its own, and serves for a day before tuning is tried again. */
#include "generator/build/cache.h"

#include "generator/build/cache_folder.h"
#include "generator/build/cache_key.h"
#include "generator/build/cache_size.h"
#include "generator/build/compiler.h"
#include "runtime/core/error.h"
#include "runtime/core/lock.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <xxhash.h>

enum {
  PATIENCE_SECONDS = 15,
  UNTUNED_SECONDS = 24 * 3600,
  MOST_TRIES = 3,
  LARGEST_LIBRARY = 1 << 28
};

typedef struct request {
  const tfm_source *origin;
  tfm_compiler compiler;
  tfm_recipe recipe;
  tfm_cache_key key;
  double patience, size_limit;
  char folder[PATH_MAX], tuned_library[PATH_MAX], untuned_library[PATH_MAX], source[PATH_MAX];
  bool untuned;
  bool source_failed; /* to generate, compile or be found, so another folder would not help */
} request;

static const char *library_of(const request *job) {
  return job->untuned ? job->untuned_library : job->tuned_library;
}

/* The caller frees it. NULL unless the file is ours alone and longer than a seal. */
static char *read_library(const char *path, size_t *size) {
  TFM_AUTO_CLOSE const int file = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  struct stat facts;
  if (file < 0 || fstat(file, &facts) != 0 || !tfm_is_private(&facts)) return NULL;
  *size = (size_t)facts.st_size;
  char *bytes = *size > sizeof(XXH128_hash_t) && *size < LARGEST_LIBRARY ? malloc(*size) : NULL;
  if (bytes && read(file, bytes, *size) == (ssize_t)*size) return bytes;
  free(bytes);
  return NULL;
}

/* It depends on the key too, so a whole library under the wrong name does not pass. */
static XXH128_hash_t seal_of(const request *job, const char *bytes, size_t size) {
  return XXH3_128bits_withSeed(bytes, size, XXH3_64bits(&job->key, sizeof job->key));
}

/* The loader ignores what follows a library's last section. */
static bool append_seal(const request *job, const char *path) {
  size_t size = 0;
  errno = ENOEXEC;
  char *bytes = chmod(path, 0600) == 0 ? read_library(path, &size) : NULL;
  if (!bytes) return false;
  const XXH128_hash_t seal = seal_of(job, bytes, size);
  free(bytes);
  return tfm_append_to_file(path, &seal, sizeof seal);
}

/* dlopen crashes on a truncated library, so it sees none that has not passed this. */
static bool is_whole(const request *job) {
  size_t size = 0;
  char *bytes = read_library(library_of(job), &size);
  if (!bytes) return false;
  size -= sizeof(XXH128_hash_t);
  const XXH128_hash_t seal = seal_of(job, bytes, size);
  const bool whole = memcmp(bytes + size, &seal, sizeof seal) == 0;
  free(bytes);
  return whole;
}

static bool find_library(request *job) {
  job->untuned = false;
  if (is_whole(job)) return true;
  struct stat facts;
  job->untuned =
      stat(job->untuned_library, &facts) == 0 && time(NULL) - facts.st_mtime < UNTUNED_SECONDS;
  return job->untuned && is_whole(job);
}

static tfm_status cannot_write(const request *job, tfm_error *error) {
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot write in %s: %s", job->folder, strerror(errno));
}

static bool write_headers(const request *job, const char *workshop) {
  char path[PATH_MAX];
  if (!tfm_path(path, "%s/twofluid", workshop) || mkdir(path, 0700) != 0) return false;
  for (const tfm_embedded *header = job->recipe.headers; header->name; header++)
    if (!tfm_path(path, "%s/twofluid/%s", workshop, basename(header->name)) ||
        !tfm_append_to_file(path, header->text, header->size))
      return false;
  return true;
}

static tfm_status build_in(request *job, const char *workshop, tfm_error *error) {
  char source[PATH_MAX], library[PATH_MAX];
  const char *text = job->origin->signature;
  const tfm_status generated =
      job->origin->generate ? job->origin->generate(job->origin->context, &text, error) : TFM_OK;
  job->source_failed = generated != TFM_OK;
  TFM_TRY(generated);
  if (!tfm_path(source, "%s/kernels.c", workshop) ||
      !tfm_path(library, "%s/kernels.so", workshop) || !write_headers(job, workshop) ||
      !tfm_append_to_file(source, text, strlen(text)))
    return cannot_write(job, error);
  job->source_failed = tfm_compiler_run(&job->compiler, workshop, &job->untuned, error) != TFM_OK;
  const bool source_kept = rename(source, job->source) == 0;
  if (job->source_failed)
    return TFM_FAIL(error, TFM_MACHINE_FAULT,
                    "%s\n  The source is %s. CC picks the compiler, which must be gcc or clang.",
                    error->message, job->source);
  if (!source_kept || !append_seal(job, library) || rename(library, library_of(job)) != 0)
    return cannot_write(job, error);
  return TFM_OK;
}

static tfm_status build(request *job, tfm_error *error) {
  char workshop[PATH_MAX];
  if (!tfm_make_workshop(job->folder, workshop)) return cannot_write(job, error);
  const tfm_status status = build_in(job, workshop, error);
  tfm_remove_tree(workshop);
  tfm_cache_trim(job->folder, job->size_limit, &job->key);
  return status;
}

/* Waits for another run that builds this entry, and gives up on one that is stuck. */
static tfm_status build_in_turn(request *job, bool *compiled, tfm_error *error) {
  TFM_AUTO_CLOSE const int folder = open(job->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return cannot_write(job, error);
  char name[NAME_MAX];
  snprintf(name, sizeof name, "%s" TFM_LOCK_ENDING, job->key.digits);
  TFM_AUTO(tfm_lock_release) tfm_lock lock;
  const double deadline = omp_get_wtime() + job->patience;
  while (tfm_lock_take(&lock, folder, name) == EWOULDBLOCK && !find_library(job) &&
         omp_get_wtime() < deadline)
    nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
  *compiled = !find_library(job);
  const tfm_status status = *compiled ? build(job, error) : TFM_OK;
  unlinkat(folder, name, 0);
  return status;
}

static tfm_status open_library(const request *job, tfm_library *library, tfm_error *error) {
  library->handle = dlopen(library_of(job), RTLD_NOW | RTLD_LOCAL);
  if (!library->handle) return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot load %s", dlerror());
  library->kernels = dlsym(library->handle, "tfm_generated_kernels");
  if (library->kernels && library->kernels->version == TFM_MODEL_VERSION) return TFM_OK;
  tfm_library_close(library);
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "%s holds no kernels of version %d", library_of(job),
                  TFM_MODEL_VERSION);
}

static tfm_status load_entry(request *job, tfm_library *library, tfm_error *error) {
  const char *folder = job->folder, *name = job->key.digits;
  if (!tfm_path(job->tuned_library, "%s/%s" TFM_TUNED_ENDING, folder, name) ||
      !tfm_path(job->untuned_library, "%s/%s" TFM_UNTUNED_ENDING, folder, name) ||
      !tfm_path(job->source, "%s/%s" TFM_SOURCE_ENDING, folder, name))
    return cannot_write(job, error);
  for (int tries = 1;; tries++) {
    const bool found = find_library(job);
    if ((job->source_failed = !found && job->origin->only_cached)) return TFM_STOPPED;
    if (!found) TFM_TRY(build_in_turn(job, &library->compiled, error));
    tfm_cache_mark_used(library_of(job));
    const tfm_status status = open_library(job, library, error);
    /* Another run may just have removed the entry to make room. */
    if (status == TFM_OK || tries == MOST_TRIES || access(library_of(job), F_OK) == 0)
      return status;
  }
}

static tfm_status load_from(tfm_cache_place place, request *job, tfm_library *library,
                            tfm_error *error) {
  TFM_TRY(tfm_cache_folder(place, job->folder, error));
  const tfm_status status = load_entry(job, library, error);
  if (place == TFM_SINGLE_USE_CACHE) tfm_remove_tree(job->folder);
  return status;
}

static void add_notice(tfm_library *library, const char *text) {
  const size_t used = strlen(library->notice), room = sizeof library->notice - used;
  if (snprintf(library->notice + used, room, "%s%s", used ? " " : "", text) < (int)room) return;
  /* Cut short, perhaps inside a UTF-8 sequence. */
  for (char *last = library->notice + sizeof library->notice - 2; (unsigned char)*last > '~';
       last--)
    *last = '\0';
}

static tfm_status load_from_fallback(request *job, tfm_library *library, tfm_error *error) {
  const tfm_error cause = *error;
  tfm_status status = load_from(TFM_TEMPORARY_CACHE, job, library, error);
  if (status != TFM_OK && !job->source_failed)
    status = load_from(TFM_SINGLE_USE_CACHE, job, library, error);
  if (job->source_failed) return status;
  if (status != TFM_OK)
    return TFM_FAIL(error, status,
                    "no folder will hold the kernels: %s; %s. Set TWOFLUID_CACHE to a folder of "
                    "your own from which programs may run.",
                    cause.message, error->message);
  tfm_error notice;
  tfm_error_set(&notice, "",
                "the kernel cache is not used: %s. Kernels go to %s instead; set TWOFLUID_CACHE to "
                "a folder of your own to keep them.",
                cause.message, job->folder);
  add_notice(library, notice.message);
  return TFM_OK;
}

static tfm_status load(const tfm_source *source, double patience, tfm_library *library,
                       tfm_error *error) {
  *library = (tfm_library){0};
  request job = {.origin = source, .patience = patience};
  tfm_processor processor;
  TFM_TRY(tfm_cache_limit(&job.size_limit, error));
  TFM_TRY(tfm_compiler_find(&job.compiler, error));
  tfm_describe_processor(&processor);
  job.recipe = tfm_recipe_for(source->signature, job.compiler.identity, &processor);
  job.key = tfm_key_of(&job.recipe);

  tfm_status status = load_from(TFM_USERS_CACHE, &job, library, error);
  if (status != TFM_OK && !job.source_failed) status = load_from_fallback(&job, library, error);
  if (status == TFM_OK && job.untuned)
    add_notice(library, "the compiler rejected " TFM_NATIVE_FLAG ", so the kernels are built "
                        "without it and may be slower.");
  return status;
}

tfm_status tfm_library_load_generated(const tfm_source *source, tfm_library *library,
                                      tfm_error *error) {
  return load(source, PATIENCE_SECONDS, library, error);
}

tfm_status tfm_library_load_within(const char *source, double patience, tfm_library *library,
                                   tfm_error *error) {
  return load(&(tfm_source){.signature = source}, patience, library, error);
}

tfm_status tfm_library_load(const char *source, tfm_library *library, tfm_error *error) {
  return tfm_library_load_within(source, PATIENCE_SECONDS, library, error);
}

void tfm_library_keep(const tfm_library *library) {
  Dl_info place;
  void *again = dladdr(library->kernels, &place)
                    ? dlopen(place.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE)
                    : NULL;
  if (again) dlclose(again);
}

void tfm_library_close(tfm_library *library) {
  if (library->handle) dlclose(library->handle);
  library->handle = NULL;
  library->kernels = NULL;
}
