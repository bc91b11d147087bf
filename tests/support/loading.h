/* Loading variations of one small case, without running them. */
#pragma once

#include "dsl/host/host.h"
#include "tests/support/testing.h"

#define OVERRIDES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A group's set-up and tear-down. All loads in between share one host, as those of a sweep do. */
int open_shared_host(void **unused);
int close_shared_host(void **unused);
tfm_host *shared_host(void);

/* Writes case.lua: a closed channel, 2 m long and 0.1 m high, with 8 cells, half full and at rest.
 * `prelude` is its first line. Each line of `edits` is a field, "key = value,", that replaces the
 * one with that key. The first edit is on line 3. */
const char *write_case(const char *prelude, const char *edits);

/* `overrides` ends with NULL, or is NULL. A result holds until the next load. */
tfm_loaded *load_file(const char *path, const char *const *overrides);
const tfm_case *load_edited(const char *edits, const char *const *overrides);

/* Fail unless the load is refused as bad input, and give the message. */
const char *refusal_of_file(const char *path, const char *const *overrides);
const char *refusal_of(const char *edits, const char *const *overrides);
