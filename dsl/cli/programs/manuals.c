/* Run by the build: writes the files that follow from the option tables and the schema. */
#include "dsl/cli/help.h"

static bool write_file(const char *path, void (*write)(FILE *out)) {
  FILE *file = fopen(path, "w");
  if (file) write(file);
  const bool written = file && !ferror(file);
  if (file && fclose(file) == 0 && written) return true;
  perror(path);
  return false;
}

int main(void) {
  return write_file("twofluid.1", tfm_write_man_page) &&
                 write_file("twofluid.bash", tfm_write_completion)
             ? TFM_OK
             : TFM_MACHINE_FAULT;
}
