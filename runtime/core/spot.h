/* A place in a system, and its words for a message. */
#pragma once

#include "runtime/core/system.h"

typedef struct tfm_spot {
  tfm_system *in;  /* a subsystem; NULL for no place */
  ptrdiff_t point; /* a cell, a face or a junction */
  bool on_face;
} tfm_spot;

typedef struct tfm_spot_words {
  char text[96];
} tfm_spot_words;

/* The cell of an unknown, by its index in a state. A number of the whole duct has the first. */
tfm_spot tfm_spot_of(const tfm_system *system, size_t index);

/* Such as "s = 12 m", "s = 12 m of the duct riser" or "the junction manifold". */
tfm_spot_words tfm_words_for(tfm_spot spot);
