/* Finds the headings, the units and the first row of data. */
#pragma once

#include "dsl/tables/cells.h"
#include "dsl/tables/heading.h"

/* Its context is a tfm_table_reader. */
tfm_separator_score tfm_score_for_columns;
/* The row that names all the wanted columns, or NULL. */
const tfm_row *tfm_find_headings(tfm_table_reader *reader, const tfm_cells *cells);
/* Fills the reader's `headings`, `first_data` and `places`. */
tfm_status tfm_find_layout(tfm_table_reader *reader);
