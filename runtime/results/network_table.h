#pragma once

#include <jansson.h>
#include <stdio.h>

/* Prints the figures of a summary's first nodes and ducts in its units, if it has any. */
void tfm_network_print(FILE *stream, json_t *summary);
