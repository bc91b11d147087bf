/* Writes the files of a generated project, each with a checksum that shows later edits. */
#include "dsl/cli/project/project.h"

#include "dsl/cli/project/case_source.h"
#include "runtime/core/embedded.h"
#include "runtime/core/error.h"
#include "runtime/results/files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

extern const tfm_embedded tfm_template_files[];

typedef struct project {
  const tfm_case *setup;
  const char *kernels;
  size_t file; /* the index of the one being written */
} project;

static const struct {
  const char *name;
  enum { COPY, KERNELS, CASE, BUILD_SCRIPT } kind;
  const char *template;
} files[] = {
    {"kernels.c", KERNELS, NULL},
    {"case.c", CASE, NULL},
    {"case.h", COPY, "dsl/cli/template/case.h"},
    {"main.c", COPY, "dsl/cli/template/main.c"},
    {"terminal.c", COPY, "dsl/cli/terminal.c"},
    {"terminal.h", COPY, "dsl/cli/terminal.h"},
    {"CMakeLists.txt", BUILD_SCRIPT, "dsl/cli/template/project.cmake"},
    {"README.md", COPY, "dsl/cli/template/README.md"},
};

/* Fills in this program's folder, near which the project looks for the library. */
static void write_build_script(FILE *out, const char *template) {
  static const char placeholder[] = "@PROGRAM_FOLDER@";
  char folder[PATH_MAX + 1] = "";
  char *slash = readlink("/proc/self/exe", folder, PATH_MAX) > 0 ? strrchr(folder, '/') : NULL;
  if (slash) *slash = '\0';
  const char *place = strstr(template, placeholder);
  fwrite(template, 1, (size_t)(place - template), out);
  for (const char *letter = folder; *letter; letter++)
    fprintf(out, "%s%c", strchr("\\\"$;", *letter) ? "\\" : "", *letter);
  fputs(place + strlen(placeholder), out);
}

static void write_body(FILE *out, const project *from) {
  const char *template = files[from->file].template;
  const char *text =
      template ? tfm_embedded_find(tfm_template_files, template)->text : from->kernels;
  if (files[from->file].kind == CASE)
    tfm_write_case_source(out, from->setup);
  else if (files[from->file].kind == BUILD_SCRIPT)
    write_build_script(out, text);
  else
    fputs(text, out);
}

const char *tfm_project_file(size_t index) {
  return index < TFM_COUNT(files) ? files[index].name : NULL;
}

/* A generated file ends in a comment with the checksum of the rest, which shows whether the user
 * has edited it. The footer's length depends on the file's name alone. */
typedef struct footer {
  char text[128];
} footer;

static footer footer_for(const char *name, const char *body, size_t size) {
  const bool markdown = strstr(name, ".md"), cmake = strstr(name, ".txt");
  const char *opening = markdown ? "<!--" : cmake ? "#" : "/*";
  const char *closing = markdown ? " -->" : cmake ? "" : " */";
  footer made;
  snprintf(made.text, sizeof made.text,
           "\n%s Written by twofluid generate, which replaces it only if unedited: %016llx%s\n",
           opening, (unsigned long long)XXH64(body, size, 0), closing);
  return made;
}

static bool is_unedited(const tfm_folder *folder, const char *name) {
  char *bytes = NULL;
  size_t size = 0;
  tfm_error ignored;
  if (tfm_file_read(folder, name, &bytes, &size, &ignored) != TFM_OK) return false;
  const size_t length = strlen(footer_for(name, "", 0).text);
  const bool unedited = size >= length && memcmp(footer_for(name, bytes, size - length).text,
                                                 bytes + size - length, length) == 0;
  free(bytes);
  return unedited;
}

static tfm_status write_with_footer(FILE *stream, const void *content, tfm_error *error) {
  const project *from = content;
  char *body = NULL;
  size_t size = 0;
  FILE *memory = open_memstream(&body, &size);
  if (!memory) return TFM_NO_MEMORY(error);
  write_body(memory, from);
  const bool lost = ferror(memory);
  const bool whole = fclose(memory) == 0 && !lost;
  if (whole) fprintf(stream, "%s%s", body, footer_for(files[from->file].name, body, size).text);
  free(body);
  return whole ? TFM_OK : TFM_NO_MEMORY(error);
}

static tfm_status write_files(const tfm_folder *folder, project from, tfm_error *error) {
  for (size_t i = 0; i < TFM_COUNT(files); i++)
    TFM_TRY(tfm_file_claim(folder, &(tfm_file){files[i].name, NULL, is_unedited}, error));
  for (; from.file < TFM_COUNT(files); from.file++) {
    const tfm_file target = {files[from.file].name, NULL, is_unedited};
    TFM_TRY(tfm_file_write(folder, &target, write_with_footer, &from, error));
  }
  return TFM_OK;
}

tfm_status tfm_project_write(const char *path, const tfm_case *setup, const char *kernels_source,
                             tfm_error *error) {
  tfm_folder *folder = NULL;
  TFM_TRY(tfm_folder_open(path, &folder, error));
  const tfm_status status = write_files(folder, (project){setup, kernels_source, 0}, error);
  tfm_folder_close(folder);
  return status;
}
