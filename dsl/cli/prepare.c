/* From a command line to a loaded case and its kernels. */
#include "dsl/cli/command.h"

#include "runtime/core/error.h"

#include <stdio.h>
#include <stdlib.h>

tfm_status tfm_load_case(tfm_host *host, const tfm_arguments *arguments, const char *const *extra,
                         size_t extra_count, tfm_loaded **loaded, tfm_error *error) {
  tfm_request request = tfm_request_of(arguments);
  const size_t own = request.override_count;
  const char **overrides = calloc(own + extra_count + 1, sizeof *overrides);
  if (!overrides) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < own + extra_count; i++)
    overrides[i] = i < own ? request.overrides[i] : extra[i - own];
  request.overrides = overrides;
  request.override_count = own + extra_count;
  const tfm_status status = tfm_host_load(host, &request, loaded, error);
  free(overrides);
  return status;
}

tfm_status tfm_prepare_kernels(tfm_prepared *prepared, tfm_error *error) {
  tfm_ready_kernels ready = {0};
  TFM_TRY(tfm_loaded_kernels(prepared->loaded, &ready, error));
  if (ready.notice) fprintf(stderr, "note: %s\n", ready.notice);
  *prepared = (tfm_prepared){prepared->loaded, tfm_loaded_case(prepared->loaded), ready.kernels,
                             ready.compiled};
  return TFM_OK;
}

tfm_status tfm_prepare(tfm_host *host, const tfm_arguments *arguments, const char *const *extra,
                       size_t extra_count, tfm_prepared *prepared, tfm_error *error) {
  *prepared = (tfm_prepared){0};
  TFM_TRY(tfm_load_case(host, arguments, extra, extra_count, &prepared->loaded, error));
  const tfm_status status = tfm_prepare_kernels(prepared, error);
  if (status == TFM_OK) return TFM_OK;
  tfm_loaded_free(prepared->loaded);
  *prepared = (tfm_prepared){0};
  return status;
}
