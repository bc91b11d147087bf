/* A checkpoint reads back exactly, and a damaged one is never taken for good. */
#include "runtime/results/checkpoint.h"
#include "tests/support/testing.h"

#include <endian.h>
#include <xxhash.h>

static const double holdup[] = {0.1, 0x1p-1074}, flux[] = {-0.0, 1.0 / 3, -1e300};

static char *encoded(size_t *size) {
  char *bytes = NULL;
  FILE *stream = open_memstream(&bytes, size);
  const tfm_checkpoint checkpoint = {
      .cells = 2,
      .mark = {4, 3 * 0.1, .history_bytes = 5000000000},
      .settings = json_pack("{ss}", "note", "two\nlines"),
      .snapshot = {2, (tfm_stored_field[]){{"holdup", 2, holdup}, {"flux", 3, flux}},
                   .rest = json_pack("{sf}", "time", 0.35)}};
  tfm_error error;
  assert_succeeds(tfm_checkpoint_encode(stream, &checkpoint, &error), error);
  fclose(stream);
  json_decref(checkpoint.settings);
  json_decref(checkpoint.snapshot.rest);
  return bytes;
}

static void assert_refused(const char *bytes, size_t size, const char *cause) {
  tfm_checkpoint checkpoint;
  tfm_error error;
  assert_int_equal(tfm_checkpoint_decode(bytes, size, &checkpoint, &error), TFM_BAD_INPUT);
  assert_contains(error.message, cause);
  tfm_checkpoint_release(&checkpoint);
}

TEST(a_checkpoint_reads_back_bit_for_bit) {
  size_t size;
  char *bytes = encoded(&size);
  tfm_checkpoint checkpoint;
  tfm_error error;
  assert_succeeds(tfm_checkpoint_decode(bytes, size, &checkpoint, &error), error);
  assert_memory_equal(checkpoint.snapshot.fields[0].values, holdup, sizeof holdup);
  assert_memory_equal(checkpoint.snapshot.fields[1].values, flux, sizeof flux);
  assert_near(checkpoint.mark.time, 3 * 0.1, 0);
  assert_int_equal(checkpoint.mark.history_bytes, 5000000000);
  tfm_checkpoint_release(&checkpoint);
  free(bytes);
}

TEST(every_flipped_bit_and_every_shorter_file_is_refused) {
  size_t size;
  char *bytes = encoded(&size);
  for (size_t i = 0; i < size; i++) {
    assert_refused(bytes, i, "");
    const char original = bytes[i];
    for (int bit = 0; bit < 8; bit++) {
      bytes[i] = (char)(original ^ (1 << bit));
      assert_refused(bytes, size, "");
    }
    bytes[i] = original;
  }
  free(bytes);
}

TEST(a_false_header_is_refused_even_with_a_true_checksum) {
  const char *const edits[][3] = {{"checkpoint 2", "checkpoint 3", "later twofluid"},
                                  {"\"cells\":2", "\"cells\":9", "9 cells"},
                                  {"\"cells\":2", "\"cells\":0", "header"},
                                  {"\"solver\"", "\"sorter\"", "header"},
                                  {":5000000000", ":-500000000", "header"}};
  for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
    size_t size;
    char *bytes = encoded(&size);
    char *place = strstr(bytes, edits[i][0]);
    require(place, "%s is not in the checkpoint", edits[i][0]);
    for (const char *letter = edits[i][1]; *letter; letter++)
      *place++ = *letter;
    const uint64_t checksum = htole64(XXH64(bytes, size - 8, 0));
    memcpy(bytes + size - 8, &checksum, 8);
    assert_refused(bytes, size, edits[i][2]);
    free(bytes);
  }
}

TEST(settings_differ_by_more_than_rounding_or_by_a_key) {
  json_t *before = json_pack("{sf sf ss si}", "a", 1.0, "b", 1.0, "gone", "x", "time.stop", 1);
  json_t *now =
      json_pack("{sf sf si si}", "a", 1 + 1e-13, "b", 1.00000000001, "new", 2, "time.stop", 5);
  tfm_error error;
  assert_int_equal(tfm_settings_compare(before, now, false, &error), TFM_BAD_INPUT);
  assert_string_equal(error.message, "\n  b was 1 and is now 1.00000000001"
                                     "\n  new was not given and is now 2"
                                     "\n  gone was x and is now not given");
  json_decref(before);
  json_decref(now);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_checkpoint_reads_back_bit_for_bit),
      cmocka_unit_test(every_flipped_bit_and_every_shorter_file_is_refused),
      cmocka_unit_test(a_false_header_is_refused_even_with_a_true_checksum),
      cmocka_unit_test(settings_differ_by_more_than_rounding_or_by_a_key),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
