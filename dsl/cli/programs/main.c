#include "dsl/cli/dispatch.h"

int main(int count, char **words) {
  (void)count;
  return tfm_dispatch(words);
}
