#include "runtime/core/spot.h"

#include "runtime/core/network/network.h"

#include <stdio.h>

tfm_spot tfm_spot_of(const tfm_system *system, size_t index) {
  tfm_spot spot = {.in = system->subsystems};
  TFM_FOR_SUBSYSTEMS(own, system)
    if (own->begin <= index) spot.in = own;
  const tfm_layout *layout = &spot.in->layout;
  for (size_t part = 1; part <= layout->fields; part++)
    if (spot.in->begin + layout->parts[part].begin <= index)
      spot.point = (ptrdiff_t)(index - spot.in->begin - layout->parts[part].begin);
  if (spot.point >= spot.in->grid.cells) spot.point = spot.in->grid.cells - 1;
  return spot;
}

tfm_spot_words tfm_words_for(tfm_spot spot) {
  tfm_spot_words words = {"an unknown place"};
  const tfm_system *own = spot.in;
  if (!own) return words;
  if (own->whole && !own->name)
    snprintf(words.text, sizeof words.text, "the junction %s",
             tfm_node_of(own->whole, (size_t)spot.point)->name);
  else
    snprintf(words.text, sizeof words.text, "s = %.4g m%s%s",
             (spot.on_face ? tfm_face_place : tfm_cell_place)(&own->grid, spot.point),
             own->name ? " of the duct " : "", own->name ? own->name : "");
  return words;
}
