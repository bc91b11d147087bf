#include "generator/build/cache_size.h"

#include "generator/build/cache_folder.h"
#include "runtime/core/error.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_MEGABYTES = 100, KEY_LENGTH = sizeof(tfm_cache_key) - 1 };

static const char *const endings[] = {TFM_TUNED_ENDING, TFM_UNTUNED_ENDING, TFM_SOURCE_ENDING,
                                      TFM_LOCK_ENDING};

tfm_status tfm_cache_limit(double *limit, tfm_error *error) {
  const char *text = getenv("TWOFLUID_CACHE_MB");
  if (text && text[strspn(text, "0123456789")])
    return TFM_REFUSE(error, "",
                      "TWOFLUID_CACHE_MB is '%.40s'; it must be a whole number of megabytes", text);
  *limit = 1e6 * (text && text[0] ? strtod(text, NULL) : DEFAULT_MEGABYTES);
  return TFM_OK;
}

void tfm_cache_mark_used(const char *path) {
  const struct timespec times[] = {{.tv_nsec = UTIME_NOW}, {.tv_nsec = UTIME_OMIT}};
  utimensat(AT_FDCWD, path, times, AT_SYMLINK_NOFOLLOW);
}

typedef struct entry {
  tfm_cache_key key;
  double bytes, used;
} entry;

static int is_part_of_entry(const struct dirent *file) {
  if (strspn(file->d_name, "0123456789abcdef") != KEY_LENGTH) return false;
  for (size_t i = 0; i < TFM_COUNT(endings); i++)
    if (strcmp(file->d_name + KEY_LENGTH, endings[i]) == 0) return true;
  return false;
}

/* The files are in the order of their names. Gives the number of entries. */
static size_t gather(const char *folder, struct dirent *const *files, int file_count,
                     entry *entries) {
  size_t count = 0;
  for (int i = 0; i < file_count; i++) {
    const char *name = files[i]->d_name;
    char path[PATH_MAX];
    struct stat facts;
    if (!tfm_path(path, "%s/%s", folder, name) || lstat(path, &facts) != 0) continue;
    if (count == 0 || strncmp(entries[count - 1].key.digits, name, KEY_LENGTH) != 0)
      memcpy(entries[count++].key.digits, name, KEY_LENGTH);
    entry *last = &entries[count - 1];
    const double used = (double)facts.st_atim.tv_sec + 1e-9 * (double)facts.st_atim.tv_nsec;
    if (used > last->used) last->used = used;
    last->bytes += (double)facts.st_size;
  }
  return count;
}

static int oldest_first(const void *one, const void *other) {
  const double first = ((const entry *)one)->used, second = ((const entry *)other)->used;
  return (first > second) - (first < second);
}

static void remove_oldest(const char *folder, entry *entries, size_t count, double limit,
                          const tfm_cache_key *kept) {
  double total = 0;
  for (size_t i = 0; i < count; i++)
    total += entries[i].bytes;
  qsort(entries, count, sizeof *entries, oldest_first);
  for (size_t i = 0; i < count && total > limit; i++) {
    if (strcmp(entries[i].key.digits, kept->digits) == 0) continue;
    char path[PATH_MAX];
    for (size_t k = 0; k < TFM_COUNT(endings); k++)
      if (tfm_path(path, "%s/%s%s", folder, entries[i].key.digits, endings[k])) unlink(path);
    total -= entries[i].bytes;
  }
}

void tfm_cache_trim(const char *folder, double limit, const tfm_cache_key *kept) {
  struct dirent **files = NULL;
  const int count = scandir(folder, &files, is_part_of_entry, alphasort);
  entry *entries = count > 0 ? calloc((size_t)count, sizeof *entries) : NULL;
  if (entries) remove_oldest(folder, entries, gather(folder, files, count, entries), limit, kept);
  free(entries);
  for (int i = 0; i < count; i++)
    free(files[i]);
  free(files);
}
