/* linear.nc: a linear model with its frequency response. */
#pragma once

#include "runtime/results/files.h"
#include "runtime/studies/linear/plant.h"
#include "runtime/studies/linear/reduction.h"

extern const tfm_file tfm_linear_file;

tfm_status tfm_linear_file_write(const tfm_folder *folder, const tfm_plant *plant,
                                 const tfm_state_space *model, const tfm_response_table *table,
                                 tfm_error *error);
