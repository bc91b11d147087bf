/* Work on a network's ducts, shared among threads. The results do not depend on their number. */
#pragma once

#include "runtime/core/system.h"

/* It may write only what belongs to its own duct. */
typedef void tfm_duct_work(void *context, tfm_system *duct);

/* Work that has anything to report on a thread is done again afterwards, in the ducts' order. */
void tfm_share_ducts(tfm_system *system, tfm_duct_work *work, void *context);
