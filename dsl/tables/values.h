/* A column of numbers, whose unit is in the heading or in each cell. */
#pragma once

#include "dsl/tables/heading.h"
#include "dsl/tables/number.h"

tfm_status tfm_read_numbers(tfm_table_reader *reader, size_t column, tfm_marks marks);

/* Refuses a cell with the message "'CELL' in column 'NAME' FAULT". */
tfm_status tfm_refuse_value(const tfm_table_reader *reader, const tfm_row *row, size_t column,
                            const char *fault);

/* Refuses a cell that is empty, or else is not `wanted`, such as "a number". */
tfm_status tfm_refuse_cell(const tfm_table_reader *reader, const tfm_row *row, size_t column,
                           const char *wanted);
