/* One workload, done the way legacy programs do it: a new object per image, one row per call. */

#ifndef WORKER_H
#define WORKER_H

#include <stdlib.h>
#include <string.h>

#include "../../ctest/support/library.h"

/* What workloads.rs can set, with the defaults. */
#define SETTINGS(X)                                                                               \
  X(encode, 0)                                                                                    \
  X(transcode, 0)                                                                                 \
  X(quality, 85)                                                                                  \
  X(across, 2) X(down, 2) X(progressive, 0) X(optimize, 0) X(arithmetic, 0) X(restart_rows, 0)    \
      X(space, JCS_RGB) X(channels, 3) X(precision, 8) X(predictor, 0) X(fast, 0) X(divisor, 1)   \
          X(raw, 0) X(piece, 0) X(region, 0) X(side, 0) X(megapixels, 0) X(turbo, 0) X(planes, 0) \
              X(convert, 0) X(turn, 0) X(threads, 1)

#define SETTING_FIELD(name, initial) int name;
typedef struct {
  SETTINGS(SETTING_FIELD)
} Workload;

typedef struct {
  unsigned char *data;
  unsigned long size;
} Bytes;

/* In the workload's colour space and precision. Raw planes are cut from the same samples. */
typedef struct {
  unsigned char *samples;
  size_t width, height, stride;
} Picture;

/* Each of these writes into `out`, which has room, and sets its size. */
void encode(const Library *library, const Workload *load, Picture picture, Bytes *out);
void decode(const Library *library, const Workload *load, Bytes file, Bytes *out);
void transcode(const Library *library, Bytes file, Bytes *out);

/* With `turbo`, the libraries are libturbojpeg.so.0 files. */
typedef struct Turbo Turbo;
/* NULL for one that is older than version 3. */
Turbo *load_turbo(const char *path);
/* These two allocate `out` if it has no room yet. */
void turbo_encode(const Turbo *turbo, const Workload *load, Picture picture, Bytes *out);
void turbo_to_planes(const Turbo *turbo, const Workload *load, Picture picture, Bytes *out);
bool starts_from_planes(const Workload *load);
/* `prepared` is the picture's planes if the work starts from those, and otherwise its file. */
void turbo_work(const Turbo *turbo, const Workload *load, Picture picture, Bytes prepared,
                Bytes *out);

void die(const char *what, const char *why);

#endif
