/* A file system without flock, as some clusters have. */
#pragma once

/* From now on flock fails with `cause` in this process and in all that it starts. It cannot be
 * undone, but a later call replaces the cause. */
void withhold_flock(int cause);
