/* Writes the files of a generated project, each with a checksum that shows later edits. */
#include "dsl/cli/project/project.h"

#include "dsl/cli/project/case_source.h"
#include "runtime/core/embedded.h"
#include "runtime/core/error.h"
#include "runtime/results/files.h"

#include <stdlib.h>
#include <string.h>
#include <twofluid/model.h>
#include <unistd.h>
#include <xxhash.h>

extern const tfm_embedded tfm_template_files[];

typedef struct project_file {
  const tfm_project *project;
  size_t index;
} project_file;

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
static void write_build_script(FILE *out, const char *template, size_t parts) {
  static const char placeholder[] = "@PROGRAM_FOLDER@";
  char folder[PATH_MAX + 1] = "";
  char *slash = readlink("/proc/self/exe", folder, PATH_MAX) > 0 ? strrchr(folder, '/') : NULL;
  if (slash) *slash = '\0';
  const char *place = strstr(template, placeholder);
  fwrite(template, 1, (size_t)(place - template), out);
  for (const char *letter = folder; *letter; letter++)
    fprintf(out, "%s%c", strchr("\\\"$;", *letter) ? "\\" : "", *letter);
  fputs(place + strlen(placeholder), out);
  for (size_t i = 1; i <= parts; i++)
    fprintf(out,
            "target_sources(solver PRIVATE kernels_%zu.c)\n"
            "set_source_files_properties(kernels_%zu.c PROPERTIES COMPILE_OPTIONS "
            "\"${twofluid_KERNEL_FLAGS}\")\n",
            i, i);
}

/* A network has a further file for each of its kernels, and kernels.c lists those. */
static size_t part_count(const tfm_project *project) {
  return project->setup->duct_count > 0 ? project->kernel_count : 0;
}

static void write_list_of_parts(FILE *out, size_t count) {
  fputs("/* The kernels of the network's ducts and junctions. Each is in the file of its name. */\n"
        "#include <twofluid/generated.h>\n\n",
        out);
  for (size_t i = 1; i <= count; i++)
    fprintf(out, "extern const tfm_kernels kernels_%zu;\n", i);
  fputs("\nstatic const tfm_kernels *const parts[] = {\n", out);
  for (size_t i = 1; i <= count; i++)
    fprintf(out, "  &kernels_%zu,\n", i);
  fprintf(out,
          "};\n\nconst tfm_kernels TFM_KERNELS_NAME = {.version = %d, .part_count = %zu, .parts = "
          "parts};\n",
          TFM_MODEL_VERSION, count);
}

static void write_body(FILE *out, const project_file *from) {
  const tfm_project *project = from->project;
  if (from->index >= TFM_COUNT(files)) {
    const size_t part = from->index - TFM_COUNT(files);
    fprintf(out, "#define TFM_KERNELS_NAME kernels_%zu\n%s", part + 1, project->kernels[part]);
    return;
  }
  const char *template = files[from->index].template;
  const char *text =
      template ? tfm_embedded_find(tfm_template_files, template)->text : *project->kernels;
  if (files[from->index].kind == CASE)
    tfm_write_case_source(out, project->setup);
  else if (files[from->index].kind == BUILD_SCRIPT)
    write_build_script(out, text, part_count(project));
  else if (files[from->index].kind == KERNELS && part_count(project) > 0)
    write_list_of_parts(out, part_count(project));
  else
    fputs(text, out);
}

tfm_project_name tfm_project_file(const tfm_project *project, size_t index) {
  tfm_project_name name = {""};
  if (index < TFM_COUNT(files))
    snprintf(name.text, sizeof name.text, "%s", files[index].name);
  else if (index < TFM_COUNT(files) + part_count(project))
    snprintf(name.text, sizeof name.text, "kernels_%zu.c", index - TFM_COUNT(files) + 1);
  return name;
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
  const project_file *from = content;
  char *body = NULL;
  size_t size = 0;
  FILE *memory = open_memstream(&body, &size);
  if (!memory) return TFM_NO_MEMORY(error);
  write_body(memory, from);
  const bool lost = ferror(memory);
  const bool whole = fclose(memory) == 0 && !lost;
  if (whole)
    fprintf(stream, "%s%s", body,
            footer_for(tfm_project_file(from->project, from->index).text, body, size).text);
  free(body);
  return whole ? TFM_OK : TFM_NO_MEMORY(error);
}

static tfm_status write_files(const tfm_folder *folder, const tfm_project *project,
                              tfm_error *error) {
  const size_t count = TFM_COUNT(files) + part_count(project);
  for (size_t i = 0; i < count; i++)
    TFM_TRY(tfm_file_claim(
        folder, &(tfm_file){tfm_project_file(project, i).text, NULL, is_unedited}, error));
  for (size_t i = 0; i < count; i++)
    TFM_TRY(tfm_file_write(folder,
                           &(tfm_file){tfm_project_file(project, i).text, NULL, is_unedited},
                           write_with_footer, &(project_file){project, i}, error));
  return TFM_OK;
}

tfm_status tfm_project_write(const char *path, const tfm_project *project, tfm_error *error) {
  tfm_folder *folder = NULL;
  TFM_TRY(tfm_folder_open(path, &folder, error));
  const tfm_status status = write_files(folder, project, error);
  tfm_folder_close(folder);
  return status;
}
