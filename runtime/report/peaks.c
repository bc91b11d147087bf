/* Thins a stream of values to the least and the greatest of each bucket. */
#include "runtime/report/peaks.h"

#include <math.h>

size_t tfm_peaks_points(size_t total, size_t limit) {
  return total <= limit ? total : limit - limit % 2;
}

tfm_peaks tfm_peaks_begin(size_t total, size_t points, double *out) {
  return (tfm_peaks){.total = total, .points = points, .out = out, .least = NAN, .greatest = NAN};
}

void tfm_peaks_share_out(const double *places, size_t total, size_t points, size_t *ends) {
  const size_t buckets = points / 2 - 1;
  const double length = places[total - 1] - places[0];
  size_t end = 1;
  for (size_t bucket = 0; bucket < buckets; bucket++) {
    const double goal = 2 * (double)(bucket + 1) / (double)buckets;
    const size_t latest = total - buckets + bucket; /* leaves a value for each later bucket */
    end++;
    while (end < latest && (double)end / (double)total + (places[end] - places[0]) / length < goal)
      end++;
    ends[bucket] = end;
  }
  ends[buckets - 1] = total - 1;
}

/* One past the present bucket's last value. */
static size_t bucket_end(const tfm_peaks *peaks) {
  if (peaks->ends) return peaks->ends[peaks->bucket];
  return 1 + (peaks->bucket + 1) * (peaks->total - 2) / (peaks->points / 2 - 1);
}

static void widen(tfm_peaks *peaks, const double *values, size_t count, size_t stride) {
  double least = peaks->least, greatest = peaks->greatest;
  bool greatest_last = peaks->greatest_last;
  for (size_t i = 0; i < count; i++) {
    const double value = values[i * stride];
    if (isnan(least)) {
      least = greatest = value;
    } else if (value < least) {
      least = value;
      greatest_last = false;
    } else if (value > greatest) {
      greatest = value;
      greatest_last = true;
    }
  }
  peaks->least = least;
  peaks->greatest = greatest;
  peaks->greatest_last = greatest_last;
}

static void close_bucket(tfm_peaks *peaks) {
  double *pair = peaks->out + 1 + 2 * peaks->bucket++;
  pair[0] = peaks->greatest_last ? peaks->least : peaks->greatest;
  pair[1] = peaks->greatest_last ? peaks->greatest : peaks->least;
  peaks->least = peaks->greatest = NAN;
}

void tfm_peaks_add(tfm_peaks *peaks, const double *values, size_t count, size_t stride) {
  for (size_t i = 0; i < count;) {
    size_t taken = 1;
    if (peaks->points == peaks->total || peaks->seen == 0) {
      peaks->out[peaks->seen] = values[i * stride];
    } else if (peaks->seen == peaks->total - 1) {
      peaks->out[peaks->points - 1] = values[i * stride];
    } else {
      const size_t unfilled = bucket_end(peaks) - peaks->seen;
      taken = unfilled < count - i ? unfilled : count - i;
      widen(peaks, values + i * stride, taken, stride);
      if (taken == unfilled) close_bucket(peaks);
    }
    peaks->seen += taken;
    i += taken;
  }
}
