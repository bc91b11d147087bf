/* Checks a table's titles and comments against two assumptions: that a column without a unit is in
 * the wanted unit, and that a file without headings has its columns in the wanted order. Such free
 * text is too vague to act on, so a conflict is refused. */
#pragma once

#include "dsl/tables/heading.h"

/* Refuses a file whose remarks contradict what would be assumed for want of units or headings. */
tfm_status tfm_check_notes(const tfm_table_reader *reader);
