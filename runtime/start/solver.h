#pragma once

#include <twofluid/solver.h>

/* As tfm_solver_create, for a network with a steady start. It begins at the guess of that flow, and
 * its context stays `holding`. */
tfm_status tfm_solver_create_held(const tfm_case *setup, const tfm_kernels *kernels,
                                  tfm_solver **solver, tfm_error *error);

/* A solver that takes no steps of its own, with the first state and the guards of `original`. Its
 * case has the same cells and kernels, and may have other numbers. Once its state is as wanted,
 * tfm_solver_begin_at_state makes that the first. */
tfm_status tfm_solver_create_like(tfm_solver *original, const tfm_case *setup, tfm_solver **solver,
                                  tfm_error *error);
void tfm_solver_begin_at_state(tfm_solver *solver);

const tfm_kernels *tfm_solver_kernels(const tfm_solver *solver);
