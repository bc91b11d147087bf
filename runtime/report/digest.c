/* Shares out a report's page among the variables of solution.nc, and reads them in one pass. */
#include "runtime/report/digest.h"

#include "runtime/core/error.h"
#include "runtime/report/digest_reader.h"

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
  MOST_VARIABLES = 1200
};

/* A network's page has the charts of this many ducts. Their layouts take the room of some fields.
 */
enum {
  MOST_CHARTED_DUCTS = 100,
  NETWORK_VALUES = 450000,
  NETWORK_POINTS = 1200,
  FEWEST_DUCT_POINTS = 24
};

/* A field is thinned along the duct to no fewer than fewest_points / sqrt(number of fields) points.
 * Beyond that, frames are merged instead. For five fields that is about one point a pixel. */
static const double fewest_points = 1789;

/* A variable's records are spread through the file. All variables are read for one slab of frames
 * while NetCDF's buffer holds it, or else each would cost a pass over the disk. */
enum { SLAB_BYTES = 1 << 17 };

/* What the drawing of a network takes of every duct. */
static const char *const DRAWN_TRENDS[] = {
    "pressure_left",    "pressure_right",        "temperature_left",     "temperature_right",
    "liquid_inventory", "mass_flow_upper_right", "mass_flow_lower_right"};

typedef struct readers {
  tfm_reader all[1 + MOST_CHARTED_DUCTS]; /* the whole's, and then its ducts' */
  size_t count, runs;
  json_t *ducts; /* of a network's outline */
  int *drawn;    /* the variables of DRAWN_TRENDS, duct after duct for each */
} readers;

/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is declared */
#define FOR_READERS(in, work)                                                                      \
  for (tfm_reader *in = (work)->all; (in) < (work)->all + (work)->count; (in)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Leaves `outline` NULL in a single duct's file. */
static int read_outline(const tfm_reader *in, json_t **outline) {
  size_t length = 0;
  if (nc_inq_attlen(in->file, NC_GLOBAL, "network", &length) != NC_NOERR) return NC_NOERR;
  snprintf(in->reading, NC_MAX_NAME, "network");
  char *text = calloc(length + 1, 1);
  if (!text) return NC_ENOMEM;
  if (nc_get_att_text(in->file, NC_GLOBAL, "network", text) == NC_NOERR)
    *outline = json_loads(text, 0, NULL);
  free(text);
  return json_object_size(json_object_get(*outline, "ducts")) > 0 ? NC_NOERR : NC_EINVAL;
}

/* A page of several runs has no charts of single ducts. */
static int open_ducts(readers *work) {
  const tfm_reader *whole = work->all;
  tfm_digest *digest = whole->digest;
  const size_t charted =
      work->runs > 1 ? 0 : MIN(json_object_size(work->ducts), MOST_CHARTED_DUCTS);
  digest->ducts = calloc(charted + 1, sizeof(tfm_digest));
  if (!digest->ducts) return NC_ENOMEM;
  const char *name = NULL;
  const json_t *duct = NULL;
  json_object_foreach(work->ducts, name, duct) {
    if (digest->duct_count == charted) break;
    tfm_reader *in = work->all + work->count++;
    *in = (tfm_reader){whole->file, whole->reading, digest->ducts + digest->duct_count++,
                       .duct = name};
    TFM_NC_TRY(tfm_reader_open(in, MOST_VARIABLES));
    TFM_NC_TRY(tfm_reader_add(in, in->time_variable));
  }
  return NC_NOERR;
}

/* NULL if the page leaves the variable out. */
static tfm_reader *reader_of(readers *work, int variable) {
  const int file = work->all->file;
  char owner[NC_MAX_NAME + 1] = "";
  size_t length = 0;
  if (!work->ducts) return work->all;
  if (nc_inq_attlen(file, variable, "node", &length) == NC_NOERR)
    return json_object_size(work->ducts) <= MOST_CHARTED_DUCTS ? work->all : NULL;
  if (nc_inq_attlen(file, variable, "duct", &length) != NC_NOERR) return work->all;
  if (length > NC_MAX_NAME || nc_get_att_text(file, variable, "duct", owner) != NC_NOERR)
    return NULL;
  FOR_READERS(in, work)
    if (in->duct && strcmp(in->duct, owner) == 0) return in;
  return NULL;
}

/* A trend that the first duct lacks is one that the model has not. */
static int gather(readers *work, const char *trend, int *variables) {
  tfm_reader *whole = work->all;
  const char *name = NULL;
  const json_t *duct = NULL;
  size_t count = 0;
  json_object_foreach(work->ducts, name, duct) {
    snprintf(whole->reading, NC_MAX_NAME, "%s_%s", name, trend);
    int rank = 0;
    const int code = nc_inq_varid(whole->file, whole->reading, variables + count);
    if (code != NC_NOERR) return count == 0 ? NC_NOERR : code;
    TFM_NC_TRY(nc_inq_varndims(whole->file, variables[count++], &rank));
    if (rank != 1) return NC_EEDGE;
  }
  return tfm_reader_gather(whole, trend, variables, count);
}

static int find_variables(readers *work) {
  int count = 0;
  TFM_NC_TRY(nc_inq_nvars(work->all->file, &count));
  const size_t ducts = work->runs > 1 ? 0 : json_object_size(work->ducts);
  work->drawn = calloc(TFM_COUNT(DRAWN_TRENDS) * ducts + 1, sizeof(int));
  if (!work->drawn) return NC_ENOMEM;
  /* NOLINTBEGIN(clang-analyzer-unix.Malloc): tfm_digest_read frees `drawn` */
  for (size_t i = 0; ducts > 0 && i < TFM_COUNT(DRAWN_TRENDS); i++)
    TFM_NC_TRY(gather(work, DRAWN_TRENDS[i], work->drawn + i * ducts));
  /* NOLINTEND(clang-analyzer-unix.Malloc) */
  for (int variable = 0; variable < count; variable++) {
    tfm_reader *in = reader_of(work, variable);
    if (in) TFM_NC_TRY(tfm_reader_add(in, variable));
  }
  return NC_NOERR;
}

/* Each sets the points, and gives the number of rows that fit. */
static size_t share_out_duct(const readers *work, tfm_resolution *chosen) {
  const tfm_reader *in = work->all;
  const size_t fields = in->digest->field_count;
  const size_t values = FIELD_VALUES / work->runs / (fields < 5 ? 5 : fields);
  const size_t share = values / MIN(in->frames + 1, MOST_ROWS);
  const size_t fewest = (size_t)(fewest_points / sqrt((double)(fields * work->runs)));
  chosen->points = share < fewest ? fewest : MIN(share, MOST_POINTS);
  return values / MIN(in->cells + 1, chosen->points);
}

static size_t share_out_network(readers *work, tfm_resolution *chosen) {
  chosen->points = MAX(FEWEST_DUCT_POINTS, NETWORK_POINTS / work->count);
  size_t values = 1 + work->all->digest->field_count * json_object_size(work->ducts);
  FOR_READERS(in, work)
    values += in->digest->field_count * MIN(in->cells + 1, chosen->points);
  return NETWORK_VALUES / values;
}

/* All digests of a file have the same rows, so that ducts join into a path. */
static tfm_resolution choose_resolution(readers *work) {
  const size_t frames = work->all->frames;
  tfm_resolution chosen = {.rows = frames, .stride = 1};
  size_t columns = 0, values = 0;
  FOR_READERS(in, work) {
    for (size_t i = 0; i < in->digest->line_count; i++)
      columns += in->digest->lines[i].columns;
    values += in->digest->field_count * (in->cells + 1 + in->probes) + in->digest->line_count;
  }
  chosen.history_points = MAX(4, MIN(HISTORY_VALUES / work->runs / MAX(columns, 1), MOST_POINTS));
  chosen.slab_frames = tfm_divide_up(SLAB_BYTES, MAX(values, 1) * sizeof(double));
  const size_t rows_that_fit =
      work->ducts ? share_out_network(work, &chosen) : share_out_duct(work, &chosen);
  if (frames <= MAX(2, MIN(rows_that_fit, MOST_ROWS))) return chosen;
  /* A row that merges several frames also stores their least and greatest, so it takes three
   * arrays. */
  const size_t rows = rows_that_fit < 6 ? 2 : MIN(rows_that_fit / 3, MOST_ROWS);
  chosen.stride = tfm_divide_up(frames - 1, rows - 1);
  chosen.rows = 1 + tfm_divide_up(frames - 1, chosen.stride);
  return chosen;
}

static int read_solution(readers *work) {
  tfm_reader *whole = work->all;
  json_auto_t *outline = NULL;
  TFM_NC_TRY(read_outline(whole, &outline));
  work->ducts = json_object_get(outline, "ducts");
  whole->is_network = outline;
  TFM_NC_TRY(tfm_reader_open(whole, MOST_VARIABLES));
  if (outline) TFM_NC_TRY(open_ducts(work));
  TFM_NC_TRY(find_variables(work));
  if (!outline && whole->digest->field_count == 0) return NC_EEDGE;
  const tfm_resolution chosen = choose_resolution(work);
  FOR_READERS(in, work)
    TFM_NC_TRY(tfm_reader_begin(in, &chosen));
  for (size_t first = 0; first < whole->frames; first += chosen.slab_frames)
    FOR_READERS(in, work)
      TFM_NC_TRY(tfm_reader_read(in, first, MIN(chosen.slab_frames, whole->frames - first)));
  FOR_READERS(in, work)
    TFM_NC_TRY(tfm_reader_finish(in));
  return NC_NOERR;
}

tfm_status tfm_digest_read(const char *path, size_t runs, tfm_digest *digest, tfm_error *error) {
  *digest = (tfm_digest){0};
  char reading[NC_MAX_NAME + 1] = "the header";
  readers work = {.all = {{.reading = reading, .digest = digest}}, .count = 1, .runs = runs};
  size_t buffer_bytes = SLAB_BYTES;
  int code = nc__open(path, NC_NOWRITE, &buffer_bytes, &work.all->file);
  if (code == NC_NOERR) {
    code = read_solution(&work);
    nc_close(work.all->file);
  }
  FOR_READERS(in, &work)
    tfm_reader_close(in);
  free(work.drawn);
  if (code == NC_NOERR) return TFM_OK;
  if (code == NC_ENOMEM) return TFM_NO_MEMORY(error);
  return TFM_REFUSE(error, "", "%s: cannot read %s (%s); run the case again to write it anew", path,
                    reading, nc_strerror(code));
}

static void free_own(tfm_digest *digest) {
  for (size_t i = 0; i < digest->field_count; i++)
    free(digest->fields[i].shown);
  for (size_t i = 0; i < digest->line_count; i++)
    free(digest->lines[i].values);
  json_decref(digest->layout);
  free(digest->fields);
  free(digest->lines);
  free(digest->row_times);
}

void tfm_digest_free(tfm_digest *digest) {
  for (size_t i = 0; i < digest->duct_count; i++)
    free_own(digest->ducts + i);
  free(digest->ducts);
  free_own(digest);
}
