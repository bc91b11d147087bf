/* Reads solution.nc and thins it to what a report's page can hold. */
#include "runtime/report/digest.h"

#include "runtime/core/error.h"

#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* In base64 the fields come to at most 3.3 MB and the lines to 1 MB. */
enum {
  FIELD_VALUES = 610000,
  MOST_POINTS = 4000,
  MOST_ROWS = 2001,
  HISTORY_VALUES = 80000,
  MOST_VARIABLES = 1200,
  MOST_FITTINGS = 200,
  LONGEST_TEXT = 100
};

/* A field is thinned along the duct to no fewer than fewest_points / sqrt(number of fields) points.
 * Beyond that, frames are merged instead. For five fields that is about one point a pixel. */
static const double fewest_points = 1789;

/* A variable's records are spread through the file. All variables are read for one slab of frames
 * while NetCDF's buffer holds it, or else each would cost a pass over the disk. */
enum { SLAB_BYTES = 1 << 17 };

typedef struct reader {
  int file, time_dimension, cell_dimension, face_dimension, probe_dimension, time_variable;
  char reading[NC_MAX_NAME + 1]; /* the item being read, for the message if that fails */
  tfm_digest *digest;
  json_t *fields, *lines; /* of the layout */
  size_t runs;            /* that share the page */
  size_t cells, frames, probes, point_limit, slab_frames;
  double *slab, *row;
  size_t *ends[2]; /* of the buckets of unequal cells, and of their faces */
} reader;

static size_t divide_up(size_t a, size_t b) {
  return (a + b - 1) / b;
}

static const char *now_reading(reader *in, const char *name) {
  snprintf(in->reading, sizeof in->reading, "%s", name);
  return name;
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

static int read_sizes(reader *in) {
  size_t faces = 0;
  TFM_NC_TRY(read_dimension(in, "time", &in->time_dimension, &in->frames));
  TFM_NC_TRY(read_dimension(in, "s_cell", &in->cell_dimension, &in->cells));
  TFM_NC_TRY(read_dimension(in, "s_face", &in->face_dimension, &faces));
  if (faces != in->cells + 1) return NC_EEDGE;
  if (read_dimension(in, "probe", &in->probe_dimension, &in->probes) != NC_NOERR)
    in->probe_dimension = -1;
  const double height = number_of(in, NC_GLOBAL, now_reading(in, "duct_height"));
  if (!(isfinite(height) && height > 0)) return NC_EINVAL;
  const double length = number_of(in, NC_GLOBAL, now_reading(in, "duct_length"));
  if (!(isfinite(length) && length > 0)) return NC_EINVAL;
  in->digest->layout = json_pack("{sI sI sI sf sf sb s[] s[]}", "cells", (json_int_t)in->cells,
                                 "frames", (json_int_t)in->frames, "probes", (json_int_t)in->probes,
                                 "height", height, "length", length, "littleEndian",
                                 __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "fields", "lines");
  in->fields = json_object_get(in->digest->layout, "fields");
  in->lines = json_object_get(in->digest->layout, "lines");
  return in->digest->layout ? NC_NOERR : NC_ENOMEM;
}

/* The global attributes KIND.NAME.at and KIND.NAME.on. Release 1.1 wrote only the first. */
static int read_fittings(reader *in) {
  json_t *list = json_array();
  if (json_object_set_new(in->digest->layout, "fittings", list) != 0) return NC_ENOMEM;
  int count = 0;
  TFM_NC_TRY(nc_inq_natts(in->file, &count));
  for (int i = 0; i < count && json_array_size(list) < MOST_FITTINGS; i++) {
    TFM_NC_TRY(nc_inq_attname(in->file, NC_GLOBAL, i, in->reading));
    const char *name = in->reading, *first = strchr(name, '.'), *last = strrchr(name, '.');
    const double place = number_of(in, NC_GLOBAL, name);
    if (first == last || strcmp(last, ".at") != 0 || !isfinite(place)) continue;
    char sibling[NC_MAX_NAME + 1], on[sizeof "cell"] = "";
    size_t length = 0;
    snprintf(sibling, sizeof sibling, "%.*s.on", (int)(last - name), name);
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
          ? json_pack("{ss sI}", "name", in->reading, "probes", (json_int_t)probes)
          : json_pack("{ss ss so* so* so* so*}", "name", in->reading, "along", along, "units",
                      text_of(in, variable, "units"), "label", text_of(in, variable, "long_name"),
                      "key", text_of(in, variable, "case_key"), "sign", json_real(sign));
  return json_array_append_new(list, entry) == 0 ? NC_NOERR : NC_ENOMEM;
}

static int add_line(reader *in, int variable, bool over_time, size_t probes) {
  in->digest->lines[in->digest->line_count++] = (tfm_digest_line){
      .variable = variable, .columns = probes > 0 ? probes : 1, .over_time = over_time};
  return describe(in, in->lines, variable, over_time ? "time" : "s", probes);
}

/* What a variable is follows from its dimensions. */
static int add_variable(reader *in, int variable) {
  int rank = 0, dimensions[2];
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

static int find_variable(reader *in, const char *name, int rank, int *variable) {
  int found_rank = 0;
  TFM_NC_TRY(nc_inq_varid(in->file, now_reading(in, name), variable));
  TFM_NC_TRY(nc_inq_varndims(in->file, *variable, &found_rank));
  return found_rank == rank ? NC_NOERR : NC_EEDGE;
}

static int find_variables(reader *in) {
  enum { COORDINATES = 8 };
  int count = 0, needed = 0;
  TFM_NC_TRY(find_variable(in, "holdup", 2, &needed));
  TFM_NC_TRY(find_variable(in, "level", 2, &needed));
  TFM_NC_TRY(find_variable(in, "time", 1, &in->time_variable));
  TFM_NC_TRY(nc_inq_nvars(in->file, &count));
  if (count > MOST_VARIABLES) return NC_EMAXVARS;
  in->digest->fields = calloc((size_t)count, sizeof(tfm_digest_field));
  in->digest->lines = calloc((size_t)count + COORDINATES, sizeof(tfm_digest_line));
  if (!in->digest->fields || !in->digest->lines) return NC_ENOMEM;
  for (int variable = 0; variable < count; variable++)
    TFM_NC_TRY(add_variable(in, variable));
  return NC_NOERR;
}

static void choose_resolution(reader *in, size_t fields) {
  tfm_digest *digest = in->digest;
  const size_t values = FIELD_VALUES / in->runs / (fields < 5 ? 5 : fields);
  const size_t share = values / MIN(in->frames + 1, MOST_ROWS);
  const size_t fewest = (size_t)(fewest_points / sqrt((double)(fields * in->runs)));
  in->point_limit = share < fewest ? fewest : MIN(share, MOST_POINTS);
  const size_t rows_that_fit = values / MIN(in->cells + 1, in->point_limit);
  digest->stride = 1;
  digest->rows = in->frames;
  if (in->frames <= MIN(rows_that_fit, MOST_ROWS)) return;
  /* A row that merges several frames also stores their least and greatest, so it takes three
   * arrays. */
  const size_t rows = rows_that_fit < 6 ? 2 : MIN(rows_that_fit / 3, MOST_ROWS);
  digest->stride = divide_up(in->frames - 1, rows - 1);
  digest->rows = 1 + divide_up(in->frames - 1, digest->stride);
}

static int begin_line(tfm_digest_line *line, size_t total, size_t limit) {
  const size_t points = tfm_peaks_points(total, limit);
  line->values = calloc(line->columns * points + 1, sizeof(double));
  if (!line->values) return NC_ENOMEM;
  for (size_t column = 0; column < line->columns; column++)
    line->peaks[column] = tfm_peaks_begin(total, points, line->values + column * points);
  return NC_NOERR;
}

static int begin_histories(reader *in) {
  tfm_digest *digest = in->digest;
  size_t columns = 0;
  for (size_t i = 0; i < digest->line_count; i++)
    columns += digest->lines[i].columns;
  for (size_t i = 0; i < digest->line_count; i++)
    if (digest->lines[i].over_time)
      TFM_NC_TRY(begin_line(&digest->lines[i], in->frames,
                            MIN(HISTORY_VALUES / in->runs / columns, MOST_POINTS)));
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
  field->points = tfm_peaks_points(field->size, in->point_limit);
  const size_t count = digest->rows * field->points;
  field->shown = calloc((digest->stride > 1 ? 3 : 1) * count + 1, sizeof(float));
  if (!field->shown) return NC_ENOMEM;
  if (digest->stride == 1) return NC_NOERR;
  field->least = field->shown + count;
  field->greatest = field->least + count;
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
  const size_t stride = in->digest->stride, start = divide_up(frame, stride) * field->points;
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
    if (frame > 0 && !(time > row_times[divide_up(frame - 1, stride)])) return NC_ETRUNC;
    row_times[divide_up(frame, stride)] = time;
  }
  return NC_NOERR;
}

static int read_frames(reader *in, int variable, size_t first, size_t frames, size_t width) {
  const size_t start[] = {first, 0}, count[] = {frames, width};
  TFM_NC_TRY(nc_inq_varname(in->file, variable, in->reading));
  return nc_get_vara_double(in->file, variable, start, count, in->slab);
}

static int read_slab(reader *in, size_t first, size_t frames) {
  tfm_digest *digest = in->digest;
  for (size_t i = 0; i < digest->field_count; i++) {
    tfm_digest_field *field = &digest->fields[i];
    TFM_NC_TRY(read_frames(in, field->variable, first, frames, field->size));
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

static int read_solution(reader *in) {
  tfm_digest *digest = in->digest;
  TFM_NC_TRY(read_sizes(in));
  TFM_NC_TRY(find_variables(in));
  const size_t fields = digest->field_count, widest = in->cells + 1 + in->probes;
  if (fields == 0) return NC_EEDGE;
  choose_resolution(in, fields);
  in->slab_frames = divide_up(SLAB_BYTES, (fields * widest + digest->line_count) * sizeof(double));
  in->slab = calloc(in->slab_frames * widest, sizeof(double));
  in->row = calloc(in->point_limit, sizeof(double));
  digest->row_times = calloc(digest->rows + 1, sizeof(double));
  if (!in->slab || !in->row || !digest->row_times) return NC_ENOMEM;
  TFM_NC_TRY(read_duct(in));
  if (in->probes > 0)
    TFM_NC_TRY(read_coordinate(in, "s_probe", MIN(in->probes, TFM_DIGEST_PROBES)));
  TFM_NC_TRY(begin_histories(in));
  for (size_t i = 0; i < fields; i++)
    TFM_NC_TRY(begin_field(in, &digest->fields[i]));
  for (size_t first = 0; first < in->frames; first += in->slab_frames)
    TFM_NC_TRY(read_slab(in, first, MIN(in->slab_frames, in->frames - first)));
  int failed =
      json_object_set_new(digest->layout, "stride", json_integer((json_int_t)digest->stride));
  for (size_t i = 0; i < fields; i++)
    failed |= json_object_set_new(json_array_get(in->fields, i), "offset",
                                  json_real(digest->fields[i].offset));
  return failed ? NC_ENOMEM : NC_NOERR;
}

tfm_status tfm_digest_read(const char *path, size_t runs, tfm_digest *digest, tfm_error *error) {
  *digest = (tfm_digest){0};
  reader in = {.runs = runs, .digest = digest, .reading = "the header"};
  size_t buffer_bytes = SLAB_BYTES;
  int code = nc__open(path, NC_NOWRITE, &buffer_bytes, &in.file);
  if (code == NC_NOERR) {
    code = read_solution(&in);
    nc_close(in.file);
  }
  free(in.slab);
  free(in.row);
  free(in.ends[0]);
  free(in.ends[1]);
  if (code == NC_NOERR) return TFM_OK;
  if (code == NC_ENOMEM) return TFM_NO_MEMORY(error);
  return TFM_REFUSE(error, "", "%s: cannot read %s (%s); run the case again to write it anew", path,
                    in.reading, nc_strerror(code));
}

void tfm_digest_free(tfm_digest *digest) {
  for (size_t i = 0; i < digest->field_count; i++)
    free(digest->fields[i].shown);
  for (size_t i = 0; i < digest->line_count; i++)
    free(digest->lines[i].values);
  json_decref(digest->layout);
  free(digest->fields);
  free(digest->lines);
  free(digest->row_times);
}
