/* Run by the build: writes the files that follow from the option tables and the schema. */
#include "dsl/cli/help.h"

#include <stdlib.h>

static void write_stubs(FILE *out) {
  tfm_host *host = NULL;
  tfm_error error;
  const char *stubs = NULL;
  if (tfm_host_create(&host, &error) != TFM_OK || tfm_host_stubs(host, &stubs, &error) != TFM_OK) {
    fprintf(stderr, "%s\n", error.message);
    exit(TFM_MACHINE_FAULT);
  }
  fputs(stubs, out);
  tfm_host_destroy(host);
}

static void write_file(const char *path, void (*write)(FILE *out)) {
  FILE *file = fopen(path, "w");
  if (file) write(file);
  if (file && !ferror(file) && fclose(file) == 0) return;
  perror(path);
  exit(TFM_MACHINE_FAULT);
}

int main(void) {
  write_file("twofluid.1", tfm_write_man_page);
  write_file("twofluid.bash", tfm_write_completion);
  write_file("twofluid-stubs.lua", write_stubs);
  return TFM_OK;
}
