#pragma once

#include <twofluid/solver.h>

/* As tfm_solver_create, for a network with a steady start. It begins at the guess of that flow, and
 * its context stays `holding`. */
tfm_status tfm_solver_create_held(const tfm_case *setup, const tfm_kernels *kernels,
                                  tfm_solver **solver, tfm_error *error);
