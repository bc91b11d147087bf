#include "tests/support/testing.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* ctest runs a program's long tests apart from its others. By hand, it runs both. */
__attribute__((constructor)) static void choose_tests(void) {
  const char *part = getenv("TWOFLUID_TEST_PART");
  if (part && strcmp(part, "long") == 0) cmocka_set_test_filter("long: *");
  if (part && strcmp(part, "usual") == 0) cmocka_set_skip_filter("long: *");
}

void check_between(const char *name, double value, double low, double high, const char *file,
                   int line) {
  if (getenv("TWOFLUID_TEST_FIGURES")) print_message("    %d: %s = %.6g\n", line, name, value);
  if (value >= low && value <= high) return;
  print_error("%s is %.17g, outside [%.17g, %.17g]\n", name, value, low, high);
  _fail(file, line);
}

double random_unit(uint64_t *seed) {
  *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return (double)(*seed >> 11U) * 0x1p-53;
}

typedef struct kept_path {
  struct kept_path *next;
  char text[1024];
} kept_path;

static char folder[256];
static pid_t owner;
static kept_path *paths;

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
  (void)facts, (void)kind, (void)walk;
  remove(path);
  return 0;
}

static void remove_folder(void) {
  if (getpid() == owner) nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *format, ...) {
  if (!folder[0]) {
    const char *base = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/twofluid-test-XXXXXX", base ? base : "/tmp");
    require(mkdtemp(folder), "cannot make %s", folder);
    owner = getpid();
    atexit(remove_folder);
  }
  kept_path *path = malloc(sizeof *path);
  require(path, "out of memory");
  path->next = paths;
  paths = path;
  const size_t used = (size_t)snprintf(path->text, sizeof path->text, "%s/", folder);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(path->text + used, sizeof path->text - used, format, arguments);
  va_end(arguments);
  return path->text;
}

const char *scratch_file(const char *name, const char *text) {
  for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
    mkdir(scratch_path("%.*s", (int)(slash - name), name), 0700);
  const char *path = scratch_path("%s", name);
  FILE *file = fopen(path, "wb");
  require(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
  return path;
}

char *read_whole_file(const char *path, size_t *size) {
  struct stat facts;
  FILE *file = fopen(path, "rb");
  require(file && fstat(fileno(file), &facts) == 0, "cannot read %s", path);
  char *text = calloc((size_t)facts.st_size + 1, 1);
  require(text, "out of memory");
  const size_t count = fread(text, 1, (size_t)facts.st_size, file);
  fclose(file);
  if (size) *size = count;
  return text;
}
