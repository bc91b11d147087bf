#include "runtime/core/network/threads.h"

#include "runtime/core/network/network.h"

/* Each thread keeps to the same ducts, which stay in its cache. */
static void work_on_share(tfm_system *system, int share, tfm_duct_work *work, void *context) {
  const tfm_system *last = system->subsystems + tfm_duct_count(system) - 1;
  const size_t points = last->first_point + last->layout.cells;
  TFM_FOR_DUCTS(own, system)
    if ((own->first_point + own->layout.cells / 2) * (size_t)system->duct_threads / points ==
        (size_t)share)
      work(context, own);
}

void tfm_share_ducts(tfm_system *system, tfm_duct_work *work, void *context) {
  const bool is_shared = system->on_threads = system->duct_threads > 1;
  if (is_shared) {
    const unsigned callers_mode = tfm_flush_subnormals();
    tfm_restore_subnormals(callers_mode);
#pragma omp parallel for schedule(static) num_threads(system->duct_threads)
    for (int share = 0; share < system->duct_threads; share++) {
      const unsigned mode = tfm_flush_subnormals();
      tfm_restore_subnormals(callers_mode);
      work_on_share(system, share, work, context);
      tfm_restore_subnormals(mode);
    }
  }
  system->on_threads = false;
  TFM_FOR_DUCTS(own, system) {
    if (!is_shared || own->has_report) work(context, own);
    own->has_report = false;
  }
}
