/* twofluid new: writes the starter case, or an example with the files that it reads. */
#include "dsl/cli/options.h"
#include "runtime/core/embedded.h"
#include "runtime/core/error.h"
#include "runtime/core/nearest.h"
#include "runtime/results/summary.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

extern const tfm_embedded tfm_template_files[], tfm_example_files[];

enum { MOST_FILES = 16 };

/* The case first, then the files that it needs. */
typedef struct bundle {
  size_t count;
  const tfm_embedded *files[MOST_FILES];
  char paths[MOST_FILES][PATH_MAX];
} bundle;

static const char *within_cases(const tfm_embedded *file) {
  return file->name + strlen("cases/");
}

static bool is_example(const tfm_embedded *file) {
  const char *name = within_cases(file);
  return !strchr(name, '/') && tfm_length_without_lua(name) < strlen(name);
}

static tfm_status find_example(const char *name, const tfm_embedded **found, tfm_error *error) {
  char wanted[NAME_MAX];
  snprintf(wanted, sizeof wanted, "%.*s.lua", (int)tfm_length_without_lua(name), name);
  tfm_nearest nearest = {.word = wanted};
  tfm_error_set(error, "", "The examples are:");
  for (*found = tfm_example_files; (*found)->name; ++*found) {
    const char *example = within_cases(*found);
    if (!is_example(*found)) continue;
    if (strcmp(example, wanted) == 0) return TFM_OK;
    tfm_nearest_offer(&nearest, example);
    tfm_error_set(error, "", "%s\n  %.*s", error->message, (int)tfm_length_without_lua(example),
                  example);
  }
  if (nearest.name)
    return TFM_REFUSE(error, "", "there is no example '%s'; did you mean '%.*s'? %s", name,
                      (int)tfm_length_without_lua(nearest.name), nearest.name, error->message);
  return TFM_REFUSE(error, "", "there is no example '%s'. %s", name, error->message);
}

/* Whether the text quotes the file's path, or the module name that `require` would take. */
static bool mentions(const char *text, const char *path) {
  char quoted[PATH_MAX];
  snprintf(quoted, sizeof quoted, "\"%s\"", path);
  if (strstr(text, quoted)) return true;
  snprintf(quoted, sizeof quoted, "\"%.*s\"", (int)tfm_length_without_lua(path), path);
  if (strstr(text, quoted)) return true;
  for (char *slash = quoted; (slash = strchr(slash, '/'));)
    *slash = '.';
  return strstr(text, quoted) != NULL;
}

static void add_needed_files(bundle *all) {
  const char *slash = strrchr(all->paths[0], '/');
  const int folder_length = slash ? (int)(slash + 1 - all->paths[0]) : 0;
  for (size_t reader = 0; reader < all->count; reader++)
    for (const tfm_embedded *file = tfm_example_files; file->name; file++) {
      bool wanted = !is_example(file) && mentions(all->files[reader]->text, within_cases(file));
      for (size_t i = 0; i < all->count; i++)
        wanted &= all->files[i] != file;
      if (!wanted || all->count == MOST_FILES) continue;
      char path[PATH_MAX];
      snprintf(path, sizeof path, "%.*s%s", folder_length, all->paths[0], within_cases(file));
      memcpy(all->paths[all->count], path, sizeof path);
      all->files[all->count++] = file;
    }
}

static bool exists(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0;
}

static bool has_contents_of(const char *path, const tfm_embedded *file) {
  struct stat status;
  FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  if (!stream) return false;
  size_t same = 0;
  while (same < file->size && fgetc(stream) == (unsigned char)file->text[same])
    same++;
  fclose(stream);
  return same == file->size && (size_t)status.st_size == same;
}

static tfm_status create(char *path, const tfm_embedded *file, tfm_error *error) {
  for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
    *slash = '\0';
    mkdir(path, 0777);
    *slash = '/';
  }
  FILE *stream = fopen(path, "wbx");
  const bool written = stream && fwrite(file->text, 1, file->size, stream) == file->size;
  if (stream && fclose(stream) == 0 && written) return TFM_OK;
  const int cause = errno;
  if (stream) unlink(path);
  return TFM_FAIL(error,
                  cause == ENOTDIR || cause == ENAMETOOLONG ? TFM_BAD_INPUT : TFM_MACHINE_FAULT,
                  "cannot write %s: %s", path, strerror(cause));
}

static tfm_status write_bundle(bundle *all, tfm_error *error) {
  if (exists(all->paths[0]))
    return TFM_REFUSE(error, "", "%s is there already; choose another name", all->paths[0]);
  for (size_t i = 1; i < all->count; i++)
    if (exists(all->paths[i]) && !has_contents_of(all->paths[i], all->files[i]))
      return TFM_REFUSE(
          error, "",
          "the example needs its own %s, and another file has that name; put the case "
          "in a folder of its own: twofluid new FOLDER/NAME",
          all->paths[i]);
  for (size_t i = all->count; i-- > 0;)
    if (i == 0 || !exists(all->paths[i])) TFM_TRY(create(all->paths[i], all->files[i], error));
  return TFM_OK;
}

static void show(const tfm_arguments *arguments, const bundle *all) {
  if (!tfm_option_value(arguments, "--json", 0)) {
    printf("Wrote %s", all->paths[0]);
    for (size_t i = 1; i < all->count; i++)
      printf("%s %s", i == 1 ? ", which reads" : ",", all->paths[i]);
    puts(". Edit it, then give it to 'twofluid check' or 'twofluid run'.");
    return;
  }
  json_auto_t *document = json_pack("{ss s[]}", "command", "new", "files");
  for (size_t i = 0; i < all->count; i++)
    json_array_append_new(json_object_get(document, "files"), tfm_json_text(all->paths[i]));
  tfm_print_json(arguments, document);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  const char *name = arguments->operands[0], *example = tfm_option_value(arguments, "--from", 0);
  if (name[strlen(name) - 1] == '/')
    return TFM_REFUSE(error, "", "%s names a folder; add the case's name to it", name);
  if (strlen(name) > PATH_MAX - NAME_MAX)
    return TFM_REFUSE(error, "", "the name is too long for a path; choose a shorter one");
  bundle all = {1, {tfm_embedded_find(tfm_template_files, "dsl/cli/template/starter.lua")}, {""}};
  snprintf(all.paths[0], PATH_MAX, "%.*s.lua", (int)tfm_length_without_lua(name), name);
  if (example) {
    TFM_TRY(find_example(example, &all.files[0], error));
    add_needed_files(&all);
  }
  TFM_TRY(write_bundle(&all, error));
  show(arguments, &all);
  return TFM_OK;
}

static const tfm_option options[] = {
    {"--from", "EXAMPLE", "copy an example; \"pipeline\" is the template for a real line", false},
    {0},
};

const tfm_command tfm_new_command = {
    .name = "new",
    .operand = "NAME",
    .summary = "write a commented case to NAME.lua",
    .rank = 0,
    .options = options,
    .execute = execute,
};
