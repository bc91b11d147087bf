#include "runtime/report/digest_reader.h"

#include "runtime/core/error.h"

#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum { MOST_FITTINGS = 200, LONGEST_TEXT = 100 };

typedef tfm_reader reader;

static const char *now_reading(reader *in, const char *name) {
  const bool is_own = in->duct && strcmp(name, "time") != 0;
  snprintf(in->reading, NC_MAX_NAME + 1, "%s%s%s", is_own ? in->duct : "", is_own ? "." : "", name);
  return in->reading;
}

/* The name of the item being read, less that of its duct. */
static const char *own_name(const reader *in) {
  const size_t length = in->duct ? strlen(in->duct) : 0;
  const bool is_own = in->duct && strncmp(in->reading, in->duct, length) == 0 &&
                      in->reading[length] && strchr("._", in->reading[length]);
  return in->reading + (is_own ? length + 1 : 0);
}

static int read_dimension(reader *in, const char *name, int *dimension, size_t *length) {
  TFM_NC_TRY(nc_inq_dimid(in->file, now_reading(in, name), dimension));
  return nc_inq_dimlen(in->file, *dimension, length);
}

/* NaN unless the attribute is one number. */
static double number_of(const reader *in, int variable, const char *name) {
  size_t count = 0;
  double value = NAN;
  if (nc_inq_attlen(in->file, variable, name, &count) == NC_NOERR && count == 1)
    nc_get_att_double(in->file, variable, name, &value);
  return value;
}

/* A long text is cut between two characters. NULL if there is none. */
static json_t *text_of(const reader *in, int variable, const char *name) {
  size_t length = 0;
  if (nc_inq_attlen(in->file, variable, name, &length) != NC_NOERR) return NULL;
  char *text = calloc(length + 1, 1);
  json_t *string = NULL;
  if (text && nc_get_att_text(in->file, variable, name, text) == NC_NOERR) {
    size_t kept = MIN(length, LONGEST_TEXT);
    while (kept > 0 && ((unsigned char)text[kept] & 0xC0U) == 0x80U)
      kept--;
    string = json_sprintf("%.*s%s", (int)kept, text, kept < length ? "…" : "");
  }
  free(text);
  return string;
}

static int find_variable(reader *in, const char *name, int rank, int *variable) {
  int found_rank = 0;
  TFM_NC_TRY(nc_inq_varid(in->file, now_reading(in, name), variable));
  TFM_NC_TRY(nc_inq_varndims(in->file, *variable, &found_rank));
  return found_rank == rank ? NC_NOERR : NC_EEDGE;
}

static int read_sizes(reader *in) {
  size_t faces = 0;
  int needed = 0;
  TFM_NC_TRY(read_dimension(in, "s_cell", &in->cell_dimension, &in->cells));
  TFM_NC_TRY(read_dimension(in, "s_face", &in->face_dimension, &faces));
  if (faces != in->cells + 1) return NC_EEDGE;
  if (read_dimension(in, "probe", &in->probe_dimension, &in->probes) != NC_NOERR)
    in->probe_dimension = -1;
  const double height = number_of(in, NC_GLOBAL, now_reading(in, "duct_height"));
  if (!(isfinite(height) && height > 0)) return NC_EINVAL;
  const double length = number_of(in, NC_GLOBAL, now_reading(in, "duct_length"));
  if (!(isfinite(length) && length > 0)) return NC_EINVAL;
  TFM_NC_TRY(find_variable(in, "holdup", 2, &needed));
  TFM_NC_TRY(find_variable(in, "level", 2, &needed));
  json_t *sizes = json_pack("{sI sI sf sf}", "cells", (json_int_t)in->cells, "probes",
                            (json_int_t)in->probes, "height", height, "length", length);
  return json_object_update_new(in->digest->layout, sizes) == 0 ? NC_NOERR : NC_ENOMEM;
}

int tfm_reader_open(reader *in, size_t most_variables) {
  enum { COORDINATES = 8 };
  tfm_digest *digest = in->digest;
  in->cell_dimension = in->face_dimension = in->probe_dimension = -1;
  TFM_NC_TRY(read_dimension(in, "time", &in->time_dimension, &in->frames));
  digest->layout = json_pack("{sI sb s[] s[]}", "frames", (json_int_t)in->frames, "littleEndian",
                             __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "fields", "lines");
  in->fields = json_object_get(digest->layout, "fields");
  in->lines = json_object_get(digest->layout, "lines");
  digest->fields = calloc(most_variables, sizeof(tfm_digest_field));
  digest->lines = calloc(most_variables + COORDINATES, sizeof(tfm_digest_line));
  in->most_variables = most_variables;
  if (!digest->layout || !digest->fields || !digest->lines) return NC_ENOMEM;
  if (!in->is_network) TFM_NC_TRY(read_sizes(in));
  return find_variable(in, "time", 1, &in->time_variable);
}

/* The global attributes KIND.NAME.at and KIND.NAME.on. Release 1.1 wrote only the first. */
static int read_fittings(reader *in) {
  json_t *list = json_array();
  if (json_object_set_new(in->digest->layout, "fittings", list) != 0) return NC_ENOMEM;
  int count = 0;
  TFM_NC_TRY(nc_inq_natts(in->file, &count));
  for (int i = 0; i < count && json_array_size(list) < MOST_FITTINGS; i++) {
    TFM_NC_TRY(nc_inq_attname(in->file, NC_GLOBAL, i, in->reading));
    const char *name = own_name(in), *first = strchr(name, '.'), *last = strrchr(name, '.');
    if (first == last || strcmp(last, ".at") != 0 ||
        (in->duct && (name == in->reading || name[-1] != '.')))
      continue;
    const double place = number_of(in, NC_GLOBAL, in->reading);
    if (!isfinite(place)) continue;
    char sibling[NC_MAX_NAME + 1], on[sizeof "cell"] = "";
    size_t length = 0;
    snprintf(sibling, sizeof sibling, "%.*s.on", (int)(last - in->reading), in->reading);
    if (nc_inq_attlen(in->file, NC_GLOBAL, sibling, &length) == NC_NOERR && length < sizeof on)
      TFM_NC_TRY(nc_get_att_text(in->file, NC_GLOBAL, sibling, on));
    json_t *entry = json_pack("{ss% ss% sf ss}", "kind", name, (size_t)(first - name), "name",
                              first + 1, (size_t)(last - first - 1), "at", place, "on", on);
    if (json_array_append_new(list, entry) != 0) return NC_ENOMEM;
  }
  return NC_NOERR;
}

/* A probed variable has the attributes of its field, which the page holds once. */
static int describe(reader *in, json_t *list, int variable, const char *along, size_t probes) {
  const double sign = number_of(in, variable, "budget_sign");
  json_t *entry =
      probes > 0
          ? json_pack("{ss sI}", "name", own_name(in), "probes", (json_int_t)probes)
          : json_pack("{ss ss so* so* so* so* so* sb}", "name", own_name(in), "along", along,
                      "node", text_of(in, variable, "node"), "units",
                      text_of(in, variable, "units"), "label", text_of(in, variable, "long_name"),
                      "key", text_of(in, variable, "case_key"), "sign", json_real(sign), "absolute",
                      number_of(in, variable, "absolute") == 1);
  return json_array_append_new(list, entry) == 0 ? NC_NOERR : NC_ENOMEM;
}

static int add_line(reader *in, int variable, bool over_time, size_t probes) {
  in->digest->lines[in->digest->line_count++] = (tfm_digest_line){
      .variable = variable, .columns = probes > 0 ? probes : 1, .over_time = over_time};
  return describe(in, in->lines, variable, over_time ? "time" : "s", probes);
}

/* What a variable is follows from its dimensions. */
int tfm_reader_add(reader *in, int variable) {
  int rank = 0, dimensions[2];
  if (in->digest->field_count + in->digest->line_count == in->most_variables) return NC_EMAXVARS;
  TFM_NC_TRY(nc_inq_var(in->file, variable, in->reading, NULL, &rank, NULL, NULL));
  if (rank < 1 || rank > 2) return NC_NOERR;
  TFM_NC_TRY(nc_inq_vardimid(in->file, variable, dimensions));
  if (dimensions[0] != in->time_dimension) return NC_NOERR;
  if (rank == 1) return add_line(in, variable, true, 0);
  if (dimensions[1] == in->probe_dimension)
    return add_line(in, variable, true, MIN(in->probes, TFM_DIGEST_PROBES));
  const bool on_faces = dimensions[1] == in->face_dimension;
  if (!on_faces && dimensions[1] != in->cell_dimension) return NC_NOERR;
  in->digest->fields[in->digest->field_count++] =
      (tfm_digest_field){.variable = variable, .size = in->cells + on_faces};
  return describe(in, in->fields, variable, on_faces ? "s_face" : "s_cell", 0);
}

int tfm_reader_gather(reader *in, const char *name, const int *variables, size_t count) {
  snprintf(in->reading, NC_MAX_NAME + 1, "%s", name);
  in->digest->fields[in->digest->field_count++] =
      (tfm_digest_field){.size = count, .gathered = variables};
  return describe(in, in->fields, variables[0], "duct", 0);
}

static int begin_line(tfm_digest_line *line, size_t total, size_t limit) {
  const size_t points = tfm_peaks_points(total, limit);
  line->values = calloc(line->columns * points + 1, sizeof(double));
  if (!line->values) return NC_ENOMEM;
  for (size_t column = 0; column < line->columns; column++)
    line->peaks[column] = tfm_peaks_begin(total, points, line->values + column * points);
  return NC_NOERR;
}

static int read_fixed(reader *in, const char *name, size_t count, int *variable) {
  const size_t start = 0;
  TFM_NC_TRY(find_variable(in, name, 1, variable));
  return nc_get_vara_double(in->file, *variable, &start, &count, in->slab);
}

static bool is_even(const double *places, size_t count) {
  const double mean = (places[count - 1] - places[0]) / (double)(count - 1);
  for (size_t i = 1; i < count; i++)
    if (fabs(places[i] - places[i - 1] - mean) > 1e-6 * mean) return false;
  return true;
}

/* Chooses buckets for thinning unequal cells. Buckets of equally many cells would lose a few long
 * cells among very many short ones. */
static int choose_buckets(reader *in, bool on_faces) {
  const size_t count = in->cells + on_faces, points = tfm_peaks_points(count, in->point_limit);
  if (points == count) return NC_NOERR;
  int variable = 0;
  TFM_NC_TRY(read_fixed(in, on_faces ? "s_face" : "s_cell", count, &variable));
  if (is_even(in->slab, count)) return NC_NOERR;
  in->ends[on_faces] = calloc(points / 2 + 1, sizeof(size_t));
  if (!in->ends[on_faces]) return NC_ENOMEM;
  tfm_peaks_share_out(in->slab, count, points, in->ends[on_faces]);
  return NC_NOERR;
}

static int read_coordinate(reader *in, const char *name, size_t count) {
  int variable = 0;
  TFM_NC_TRY(read_fixed(in, name, count, &variable));
  tfm_digest_line *line = &in->digest->lines[in->digest->line_count];
  TFM_NC_TRY(add_line(in, variable, false, 0));
  TFM_NC_TRY(begin_line(line, count, in->point_limit));
  line->peaks[0].ends = in->ends[count > in->cells];
  tfm_peaks_add(line->peaks, in->slab, count, 1);
  return NC_NOERR;
}

static int read_duct(reader *in) {
  TFM_NC_TRY(choose_buckets(in, false));
  TFM_NC_TRY(choose_buckets(in, true));
  TFM_NC_TRY(read_coordinate(in, "s_cell", in->cells));
  TFM_NC_TRY(read_coordinate(in, "elevation", in->cells));
  TFM_NC_TRY(read_coordinate(in, "s_face", in->cells + 1));
  /* These may be missing, since release 1.0 did not write them. The first is on faces. */
  static const char *const newer[] = {"face_elevation", "cell_length", "area", "section_height"};
  for (size_t i = 0; i < TFM_COUNT(newer); i++) {
    const int code = read_coordinate(in, newer[i], in->cells + (i == 0));
    if (code != NC_NOERR && code != NC_ENOTVAR) return code;
  }
  return read_fittings(in);
}

static int begin_field(const reader *in, tfm_digest_field *field) {
  const tfm_digest *digest = in->digest;
  field->points = field->gathered ? field->size : tfm_peaks_points(field->size, in->point_limit);
  const size_t count = digest->rows * field->points;
  field->shown = calloc((digest->stride > 1 ? 3 : 1) * count + 1, sizeof(float));
  if (!field->shown) return NC_ENOMEM;
  if (digest->stride == 1) return NC_NOERR;
  field->least = field->shown + count;
  field->greatest = field->least + count;
  return NC_NOERR;
}

int tfm_reader_begin(reader *in, const tfm_resolution *resolution) {
  tfm_digest *digest = in->digest;
  in->point_limit = resolution->points;
  digest->rows = resolution->rows, digest->stride = resolution->stride;
  size_t widest = in->cells + 1 + in->probes;
  for (size_t i = 0; i < digest->field_count; i++)
    widest = MAX(widest, digest->fields[i].size + 1);
  in->slab = calloc(resolution->slab_frames * widest, sizeof(double));
  in->row = calloc(in->point_limit, sizeof(double));
  digest->row_times = calloc(digest->rows + 1, sizeof(double));
  if (!in->slab || !in->row || !digest->row_times) return NC_ENOMEM;
  if (!in->is_network) TFM_NC_TRY(read_duct(in));
  if (in->probes > 0)
    TFM_NC_TRY(read_coordinate(in, "s_probe", MIN(in->probes, TFM_DIGEST_PROBES)));
  for (size_t i = 0; i < digest->line_count; i++)
    if (digest->lines[i].over_time)
      TFM_NC_TRY(begin_line(&digest->lines[i], in->frames, resolution->history_points));
  for (size_t i = 0; i < digest->field_count; i++)
    TFM_NC_TRY(begin_field(in, &digest->fields[i]));
  return NC_NOERR;
}

static void add_frame(reader *in, tfm_digest_field *field, size_t frame, const double *values) {
  if (field->points < field->size) {
    tfm_peaks peaks = tfm_peaks_begin(field->size, field->points, in->row);
    peaks.ends = in->ends[field->size > in->cells];
    tfm_peaks_add(&peaks, values, field->size, 1);
    values = in->row;
  }
  /* An offset that is itself a float keeps a zero exactly zero. */
  if (frame == 0 && isfinite((float)values[0])) field->offset = (float)values[0];
  const size_t stride = in->digest->stride, start = tfm_divide_up(frame, stride) * field->points;
  float *shown = field->shown + start;
  for (size_t i = 0; i < field->points; i++)
    shown[i] = (float)(values[i] - field->offset);
  if (!field->least) return;
  float *least = field->least + start, *greatest = field->greatest + start;
  const bool opens_row = frame == 0 || frame % stride == 1;
  for (size_t i = 0; i < field->points; i++) {
    if (opens_row || shown[i] < least[i] || isnan(least[i])) least[i] = shown[i];
    if (opens_row || shown[i] > greatest[i] || isnan(greatest[i])) greatest[i] = shown[i];
  }
}

/* Stores the rows' times. NetCDF reads past the end of a truncated file without an error, so times
 * that do not rise are the only sign of that. */
static int add_times(reader *in, size_t first, size_t frames) {
  double *row_times = in->digest->row_times;
  const size_t stride = in->digest->stride;
  for (size_t frame = first; frame < first + frames; frame++) {
    const double time = in->slab[frame - first];
    if (frame > 0 && !(time > row_times[tfm_divide_up(frame - 1, stride)])) return NC_ETRUNC;
    row_times[tfm_divide_up(frame, stride)] = time;
  }
  return NC_NOERR;
}

static int read_frames(reader *in, int variable, size_t first, size_t frames, size_t width) {
  const size_t start[] = {first, 0}, count[] = {frames, width};
  TFM_NC_TRY(nc_inq_varname(in->file, variable, in->reading));
  return nc_get_vara_double(in->file, variable, start, count, in->slab);
}

/* The slab has room for one more column, which each variable passes through. */
static int read_gathered(reader *in, const tfm_digest_field *field, size_t first, size_t frames) {
  double *column = in->slab + frames * field->size;
  for (size_t i = 0; i < field->size; i++) {
    TFM_NC_TRY(nc_get_vara_double(in->file, field->gathered[i], &first, &frames, column));
    for (size_t frame = 0; frame < frames; frame++)
      in->slab[frame * field->size + i] = column[frame];
  }
  return NC_NOERR;
}

int tfm_reader_read(reader *in, size_t first, size_t frames) {
  tfm_digest *digest = in->digest;
  for (size_t i = 0; i < digest->field_count; i++) {
    tfm_digest_field *field = &digest->fields[i];
    TFM_NC_TRY(field->gathered ? read_gathered(in, field, first, frames)
                               : read_frames(in, field->variable, first, frames, field->size));
    for (size_t frame = 0; frame < frames; frame++)
      add_frame(in, field, first + frame, in->slab + frame * field->size);
  }
  for (size_t i = 0; i < digest->line_count; i++) {
    tfm_digest_line *line = &digest->lines[i];
    if (!line->over_time) continue;
    TFM_NC_TRY(read_frames(in, line->variable, first, frames, line->columns));
    for (size_t column = 0; column < line->columns; column++)
      tfm_peaks_add(&line->peaks[column], in->slab + column, frames, line->columns);
    if (line->variable == in->time_variable) TFM_NC_TRY(add_times(in, first, frames));
  }
  return NC_NOERR;
}

int tfm_reader_finish(reader *in) {
  const tfm_digest *digest = in->digest;
  int failed =
      json_object_set_new(digest->layout, "stride", json_integer((json_int_t)digest->stride));
  for (size_t i = 0; i < digest->field_count; i++)
    failed |= json_object_set_new(json_array_get(in->fields, i), "offset",
                                  json_real(digest->fields[i].offset));
  return failed ? NC_ENOMEM : NC_NOERR;
}

void tfm_reader_close(reader *in) {
  free(in->slab);
  free(in->row);
  free(in->ends[0]);
  free(in->ends[1]);
}
