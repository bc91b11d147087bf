#include "generator/build/cache_key.h"

#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <stdio.h>
#include <string.h>
#include <xxhash.h>

extern const tfm_embedded tfm_kernel_headers[], tfm_generator_files[];

static void describe(tfm_processor *processor, const char *text) {
  const size_t used = strlen(processor->description);
  snprintf(processor->description + used, sizeof processor->description - used, "%s", text);
}

#if defined(__x86_64__)
#include <cpuid.h>

void tfm_describe_processor(tfm_processor *processor) {
  /* Vendor; model and features; later features; the registers that the system saves; AMD's. */
  static const unsigned leaves[][2] = {{0, 0}, {1, 0}, {7, 0}, {7, 1}, {13, 0}, {0x80000001, 0}};
  processor->description[0] = '\0';
  for (size_t i = 0; i < TFM_COUNT(leaves); i++) {
    unsigned a = 0, b = 0, c = 0, d = 0;
    __get_cpuid_count(leaves[i][0], leaves[i][1], &a, &b, &c, &d);
    if (leaves[i][0] == 1) b = 0; /* the number of the core that asks */
    char text[40];
    snprintf(text, sizeof text, "%x %x %x %x\n", a, b, c, d);
    describe(processor, text);
  }
}
#else
#include <sys/auxv.h>

void tfm_describe_processor(tfm_processor *processor) {
  static const char *const wanted[] = {"vendor_id", "model",    "flags", "Features", "CPU impl",
                                       "CPU arch",  "CPU part", "cpu\t", "isa",      "uarch"};
  const char *platform = (const char *)getauxval(AT_PLATFORM); // NOLINT(performance-no-int-to-ptr)
  snprintf(processor->description, sizeof processor->description, "%s %lx %lx\n",
           platform ? platform : "", getauxval(AT_HWCAP), getauxval(AT_HWCAP2));
  FILE *file = fopen("/proc/cpuinfo", "re");
  if (!file) return;
  char line[2048];
  while (fgets(line, sizeof line, file) && line[0] != '\n')
    for (size_t i = 0; i < TFM_COUNT(wanted); i++)
      if (tfm_starts_with(line, wanted[i])) describe(processor, line);
  fclose(file);
}
#endif

tfm_recipe tfm_recipe_for(const char *source, const char *compiler,
                          const tfm_processor *processor) {
  return (tfm_recipe){.source = source,
                      .version = TFM_VERSION,
                      .flags = TFM_KERNEL_FLAGS " " TFM_NATIVE_FLAG,
                      .compiler = compiler,
                      .processor = processor->description,
                      .headers = tfm_kernel_headers,
                      .generator = tfm_generator_files};
}

/* Each part is hashed by itself, so text that moves from one part to the next changes the key. */
static XXH128_hash_t chain_bytes(XXH128_hash_t so_far, const char *bytes, size_t size) {
  const XXH128_hash_t pair[] = {so_far, XXH3_128bits(bytes, size)};
  return XXH3_128bits(pair, sizeof pair);
}

static XXH128_hash_t chain(XXH128_hash_t so_far, const char *text) {
  return chain_bytes(so_far, text, strlen(text));
}

static XXH128_hash_t chain_files(XXH128_hash_t hash, const tfm_embedded *files) {
  for (; files->name; files++)
    hash = chain_bytes(chain(hash, files->name), files->text, files->size);
  return hash;
}

tfm_cache_key tfm_key_of(const tfm_recipe *recipe) {
  const char *const parts[] = {recipe->source, recipe->version, recipe->flags, recipe->compiler,
                               recipe->processor};
  XXH128_hash_t hash = {0, 0};
  for (size_t i = 0; i < TFM_COUNT(parts); i++)
    hash = chain(hash, parts[i]);
  hash = chain_files(chain_files(hash, recipe->headers), recipe->generator);
  tfm_cache_key key;
  snprintf(key.digits, sizeof key.digits, "%016llx%016llx", (unsigned long long)hash.high64,
           (unsigned long long)hash.low64);
  return key;
}
