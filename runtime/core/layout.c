#include "runtime/core/layout.h"

#include <stdlib.h>

bool tfm_layout_of(tfm_table unknowns, size_t cells, tfm_layout *layout) {
  *layout =
      (tfm_layout){.cells = cells, .stride = tfm_whole_blocks(cells + 1) + 2 * (size_t)TFM_PADDING};
  while (unknowns.rows[layout->scalars].place == TFM_IN_DUCT)
    layout->scalars++;
  layout->fields = unknowns.count - layout->scalars;
  layout->values = layout->fields * cells;
  layout->parts = calloc(1 + layout->fields, sizeof(tfm_span));
  if (!layout->parts) return false;
  layout->parts[0].end = tfm_whole_blocks(layout->scalars);
  for (size_t field = 0; field < layout->fields; field++) {
    const size_t begin = layout->parts[0].end + TFM_PADDING + field * layout->stride;
    const bool on_faces = unknowns.rows[layout->scalars + field].place == TFM_ON_FACES;
    layout->parts[1 + field] = (tfm_span){begin, begin + cells + on_faces};
    layout->size = begin + tfm_whole_blocks(cells + 1);
  }
  return true;
}
