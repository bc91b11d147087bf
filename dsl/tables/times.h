/* A column of dates or clock times, as the seconds since its first row. */
#pragma once

#include "dsl/tables/heading.h"

tfm_status tfm_read_times(const tfm_table_reader *reader, size_t column);
