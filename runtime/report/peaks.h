/* Thins a stream of values without losing its peaks.
 *
 * The first and last values are kept. Those between fall into even buckets, and each bucket gives
 * its least and its greatest value in the order they came. A rising coordinate thinned alike gives
 * each bucket's two ends, so the two results plot against each other as an ordinary line. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct tfm_peaks {
  size_t total, points; /* values that go in and that come out */
  double *out;
  const size_t *ends; /* one past each bucket's last value; NULL for even buckets */
  size_t seen, bucket;
  double least, greatest;
  bool greatest_last;
} tfm_peaks;

/* How many points come of `total` values when at most `limit`, which is 4 or more, may. */
size_t tfm_peaks_points(size_t total, size_t limit);

/* `out` has room for `points` values, a number that tfm_peaks_points gave. */
tfm_peaks tfm_peaks_begin(size_t total, size_t points, double *out);

/* Buckets for values at uneven, rising `places`, shared out half by number and half by distance.
 * `ends` has room for half the points, which must be fewer than `total`. */
void tfm_peaks_share_out(const double *places, size_t total, size_t points, size_t *ends);

/* Takes the next `count` values, which lie `stride` apart. A bucket of nothing but NaN gives NaN.
 */
void tfm_peaks_add(tfm_peaks *peaks, const double *values, size_t count, size_t stride);
