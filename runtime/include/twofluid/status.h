/* How a call ended, and why. */
#ifndef TWOFLUID_STATUS_H
#define TWOFLUID_STATUS_H

/* Marks what the shared library exports. */
#define TFM_API __attribute__((visibility("default")))

/* The first four values are also the exit statuses of the programs. */
typedef enum tfm_status {
  TFM_OK = 0,
  TFM_MACHINE_FAULT = 1,
  TFM_BAD_INPUT = 2,
  TFM_BREAKDOWN = 3,
  TFM_STOPPED = 4
} tfm_status;

/* Filled by a call that does not return TFM_OK. */
typedef struct tfm_error {
  /* The case key at fault, such as "time.step", or empty. */
  char key[64];
  char message[2048];
} tfm_error;

#endif
