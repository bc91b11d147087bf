#include "runtime/results/solution.h"

#include "runtime/core/error.h"
#include "runtime/stepping/control.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Where the classic formats keep their number of records, as a big-endian 32-bit integer. */
enum { RECORD_COUNT_OFFSET = 4 };

static tfm_status checked(const tfm_solution *solution, int code, tfm_error *error) {
  if (code == NC_NOERR) return TFM_OK;
  return TFM_CANNOT(error, "write", solution->folder, tfm_solution_file.name, nc_strerror(code));
}

/* NetCDF's own buffer is a few kilobytes, which costs large frames many system calls. */
static size_t buffer_size(const tfm_case *setup) {
  return setup->cells < 1000 ? 1U << 13U : 1U << 16U;
}

static int open_existing(tfm_solution *solution, int mode) {
  size_t buffer = buffer_size(solution->setup);
  const tfm_path path = tfm_file_path(solution->folder, &tfm_solution_file);
  TFM_NC_TRY(nc__open(path.text, mode, &buffer, &solution->id));
  solution->open = true;
  if (mode == NC_WRITE) TFM_NC_TRY(nc_set_fill(solution->id, NC_NOFILL, NULL));
  return tfm_layout_find(solution);
}

/* For a second look at the same file. It is not open yet. */
static tfm_solution twin_of(const tfm_solution *own) {
  return (tfm_solution){.folder = own->folder, .setup = own->setup, .contents = own->contents};
}

static int put(tfm_solution *solution, int variable, const double *values, size_t width) {
  const size_t start[] = {solution->frames, 0}, count[] = {1, width};
  solution->checksum += tfm_checksum_part(variable, solution->frames, values, width);
  return nc_put_vara_double(solution->id, variable, start, count, values);
}

static int copy(const tfm_solution *from, int source, tfm_solution *to, int target, size_t width,
                double *buffer) {
  const size_t start[] = {to->frames, 0}, count[] = {1, width};
  TFM_NC_TRY(nc_get_vara_double(from->id, source, start, count, buffer));
  return put(to, target, buffer, width);
}

/* Copies the frame that `to` needs next. */
static int copy_variables(const tfm_solution *from, tfm_solution *to, double *buffer) {
  const tfm_contents *contents = to->contents;
  for (size_t i = 0; i < contents->trend_count; i++)
    TFM_NC_TRY(copy(from, from->trends[i], to, to->trends[i], 1, buffer));
  for (size_t i = 0; i < contents->field_count; i++) {
    const tfm_kept_field *kept = contents->fields + i;
    TFM_NC_TRY(copy(from, from->fields[i], to, to->fields[i], kept->count, buffer));
    if (tfm_probe_count(kept) > 0)
      TFM_NC_TRY(copy(from, from->probes[i], to, to->probes[i], tfm_probe_count(kept), buffer));
  }
  return NC_NOERR;
}

static int copy_frames(tfm_solution *solution, size_t frames) {
  const tfm_case *setup = solution->setup;
  TFM_AUTO(tfm_solution_close) tfm_solution old = twin_of(solution);
  double *buffer = calloc(setup->cells + 1 + solution->contents->probe_values, sizeof *buffer);
  int code = buffer ? open_existing(&old, NC_NOWRITE) : NC_ENOMEM;
  for (; code == NC_NOERR && solution->frames < frames; solution->frames++)
    code = copy_variables(&old, solution, buffer);
  free(buffer);
  return code;
}

static int write_draft(tfm_solution *solution, tfm_solver *solver, size_t kept) {
  size_t buffer = buffer_size(solution->setup);
  const tfm_path draft = tfm_draft_clear(solution->folder, &tfm_solution_file);
  TFM_NC_TRY(nc__create(draft.text, NC_NOCLOBBER | NC_64BIT_OFFSET, 0, &buffer, &solution->id));
  solution->open = true;
  TFM_NC_TRY(nc_set_fill(solution->id, NC_NOFILL, NULL));
  TFM_NC_TRY(tfm_layout_define(solution, solver));
  TFM_NC_TRY(tfm_layout_find(solution));
  TFM_NC_TRY(tfm_checksum_stored(solution->id, 0, &solution->checksum));
  if (kept > 0) TFM_NC_TRY(copy_frames(solution, kept));
  return nc_sync(solution->id);
}

tfm_status tfm_solution_create(tfm_solution *solution, tfm_solver *solver, size_t kept,
                               tfm_error *error) {
  tfm_status status = checked(solution, write_draft(solution, solver, kept), error);
  if (status == TFM_OK) status = tfm_draft_commit(solution->folder, &tfm_solution_file, error);
  if (status != TFM_OK) {
    tfm_solution_close(solution);
    tfm_draft_clear(solution->folder, &tfm_solution_file);
  }
  return status;
}

static int get_trend(const tfm_solution *solution, const char *name, size_t frame, double *value) {
  int variable = 0;
  TFM_NC_TRY(nc_inq_varid(solution->id, name, &variable));
  return nc_get_var1_double(solution->id, variable, &frame, value);
}

static int get_headline(const tfm_solution *solution, size_t frame, tfm_headline *headline) {
  TFM_NC_TRY(get_trend(solution, "time", frame, &headline->time));
  TFM_NC_TRY(get_trend(solution, "energy", frame, &headline->energy));
  return get_trend(solution, "energy_drift", frame, &headline->energy_drift);
}

static bool is_stored(int id, const tfm_quantity *quantity) {
  int variable = 0;
  return nc_inq_varid(id, quantity->name, &variable) == NC_NOERR;
}

/* A file that does not open is left for tfm_solution_inspect to report. */
void tfm_solution_narrow(const tfm_solution *solution, tfm_contents *contents) {
  int id = 0;
  if (nc_open(tfm_file_path(solution->folder, &tfm_solution_file).text, NC_NOWRITE, &id) !=
      NC_NOERR)
    return;
  size_t fields = 0, trends = 0;
  for (size_t i = 0; i < contents->field_count; i++)
    if (is_stored(id, tfm_field_of(contents, i))) contents->fields[fields++] = contents->fields[i];
  for (size_t i = 0; i < contents->trend_count; i++)
    if (is_stored(id, tfm_trend_of(contents, i))) contents->trends[trends++] = contents->trends[i];
  contents->field_count = fields, contents->trend_count = trends;
  nc_close(id);
}

tfm_solution_facts tfm_solution_inspect(const tfm_solution *solution, size_t frames) {
  TFM_AUTO(tfm_solution_close) tfm_solution stored = twin_of(solution);
  tfm_solution_facts facts = {0};
  facts.matches = open_existing(&stored, NC_NOWRITE) == NC_NOERR && stored.frames >= frames &&
                  get_headline(&stored, frames - 1, &facts.last) == NC_NOERR &&
                  tfm_checksum_stored(stored.id, frames, &facts.checksum) == NC_NOERR;
  facts.size = tfm_file_size(solution->folder, &tfm_solution_file);
  if (facts.matches)
    facts.size -= (long long)((stored.frames - frames) * tfm_frame_bytes(stored.contents));
  facts.same_origin = facts.matches && tfm_layout_has_origin(&stored);
  return facts;
}

static int get_delivered(const tfm_solution *stored, size_t frame, double *delivered) {
  if (stored->contents->system->network)
    return get_trend(stored, "liquid_delivered", frame, delivered);
  const unsigned *traits = stored->contents->model->end_traits;
  double left = 0, right = 0;
  TFM_NC_TRY(get_trend(stored, "liquid_passed_left", frame, &left));
  TFM_NC_TRY(get_trend(stored, "liquid_passed_right", frame, &right));
  *delivered = (traits[1] & TFM_DRAINS ? right : 0) - (traits[0] & TFM_DRAINS ? left : 0);
  return NC_NOERR;
}

static int replay_surge(tfm_solution *stored, size_t frames, tfm_solver *solver) {
  TFM_NC_TRY(open_existing(stored, NC_NOWRITE));
  for (size_t frame = 0; frame < frames; frame++) {
    double time = 0, delivered = 0;
    TFM_NC_TRY(get_trend(stored, "time", frame, &time));
    TFM_NC_TRY(get_delivered(stored, frame, &delivered));
    tfm_solver_add_surge(solver, time, delivered);
  }
  return NC_NOERR;
}

tfm_status tfm_solution_replay_surge(const tfm_solution *solution, size_t frames,
                                     tfm_solver *solver, tfm_error *error) {
  TFM_AUTO(tfm_solution_close) tfm_solution stored = twin_of(solution);
  const int code = replay_surge(&stored, frames, solver);
  if (code == NC_NOERR) return TFM_OK;
  return TFM_CANNOT(error, "read", solution->folder, tfm_solution_file.name, nc_strerror(code));
}

tfm_status tfm_solution_cut(const tfm_solution *solution, size_t frames, long long size,
                            tfm_error *error) {
  TFM_AUTO_CLOSE const int descriptor =
      tfm_file_open(solution->folder, tfm_solution_file.name, O_WRONLY);
  const uint32_t count = htobe32((uint32_t)frames);
  if (descriptor >= 0 &&
      pwrite(descriptor, &count, sizeof count, RECORD_COUNT_OFFSET) == sizeof count &&
      ftruncate(descriptor, (off_t)size) == 0)
    return TFM_OK;
  return TFM_CANNOT(error, "write", solution->folder, tfm_solution_file.name, strerror(errno));
}

tfm_status tfm_solution_reopen(tfm_solution *solution, tfm_error *error) {
  return checked(solution, open_existing(solution, NC_WRITE), error);
}

static int put_frame(tfm_solution *solution, const tfm_frame *frame) {
  const tfm_contents *contents = solution->contents;
  for (size_t i = 0; i < contents->trend_count; i++)
    TFM_NC_TRY(put(solution, solution->trends[i], frame->trends + i, 1));
  for (size_t i = 0; i < contents->field_count; i++)
    TFM_NC_TRY(put(solution, solution->fields[i], frame->fields[i], contents->fields[i].count));
  for (size_t i = 0; i < contents->field_count; i++) {
    const tfm_kept_field *kept = contents->fields + i;
    if (tfm_probe_count(kept) > 0)
      TFM_NC_TRY(put(solution, solution->probes[i], frame->probes + kept->first_probe,
                     tfm_probe_count(kept)));
  }
  solution->frames++;
  return NC_NOERR;
}

tfm_status tfm_solution_append(tfm_solution *solution, const tfm_frame *frame, tfm_error *error) {
  return checked(solution, put_frame(solution, frame), error);
}

tfm_status tfm_solution_flush(tfm_solution *solution, tfm_error *error) {
  return checked(solution, nc_sync(solution->id), error);
}

void tfm_solution_close(tfm_solution *solution) {
  if (solution->open) nc_close(solution->id);
  solution->open = false;
  free(solution->trends);
  solution->trends = NULL;
}
