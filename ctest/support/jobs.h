/* One job of each kind of encoding and decoding, with a hook in every callback, for tests to
 * interrupt. A job allocates nothing itself. */

#ifndef JOBS_H
#define JOBS_H

#include "check.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  struct jpeg_compress_struct encoder;
  struct jpeg_decompress_struct decoder;
  /* Called first in every callback but error_exit, if not NULL. */
  void (*hook)(void);
  /* Called by error_exit. If it returns, the job stops after the call that failed. */
  void (*on_error)(void);
  /* Makes a job go on after a failed call, to the end of its list of calls. */
  bool heedless;
  /* The code of the job's first error, or 0. */
  int error;
} Stage;
extern Stage stage;

/* How many jobs this library can do. Makes their input files. */
int prepare_jobs(void);
/* Creates the two objects if they do not exist, does a job, and returns a digest of its output. */
unsigned long do_job(int job);
void abort_objects(void);
void destroy_objects(void);

/* For each job and each call of its hook in turn, has `escape` leave from that call. `guard` runs
 * the job and says whether it escaped. The objects must then do the job again, and leak nothing. */
void escape_from_every_callback(void (*escape)(void), bool (*guard)(int job));

#ifdef __cplusplus
}
#endif

#endif
