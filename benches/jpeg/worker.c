/* Races libraries on one workload, for main.rs, which may not call C itself.
 *
 *   worker NAME=NUMBER... PICTURE.ppm... OURS.so PEER.so...
 *
 * For each number on its input it runs that many rounds, in which the libraries take turns on each
 * picture, and prints the seconds that OURS took. At the end of its input it prints the megapixels
 * of a round, then a line for each library that can do the work: the sum of its best seconds, its
 * peak memory in bytes, and 1 if its output was that of OURS.
 */

#include <math.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "worker.h"

enum { MOST_LIBRARIES = 4, MOST_PICTURES = 256, SPARE_ROWS = 16, TURNS_FOR_SMALL_PICTURES = 50 };

typedef struct {
  Picture picture;
  Bytes file;
  double best[MOST_LIBRARIES];
} Input;

#define SETTING_DEFAULT(name, initial) .name = initial,
static Workload load = {SETTINGS(SETTING_DEFAULT)};
static Library libraries[MOST_LIBRARIES];
static Turbo *turbos[MOST_LIBRARIES];
static Input inputs[MOST_PICTURES];
static int library_count, input_count;
static Bytes outputs[MOST_LIBRARIES];
static bool differs[MOST_LIBRARIES];
static size_t room;

void die(const char *what, const char *why) {
  fprintf(stderr, "worker: %s: %s\n", what, why);
  exit(2);
}

static Picture read_ppm(const char *path) {
  Picture rgb;
  FILE *file = fopen(path, "rb");
  if (!file || fscanf(file, "P6 %zu %zu 255", &rgb.width, &rgb.height) != 2)
    die(path, "not an 8-bit binary PPM");
  fgetc(file);
  rgb.stride = rgb.width * 3;
  rgb.samples = malloc(rgb.stride * rgb.height);
  if (fread(rgb.samples, rgb.stride, rgb.height, file) != rgb.height) die(path, "cut short");
  fclose(file);
  return rgb;
}

/* The workload's picture: the middle of `rgb`, all of it, or copies of it side by side. */
static Picture convert(Picture rgb) {
  Picture made = rgb;
  size_t left = 0, top = 0, channels = (size_t)load.channels, depth = load.precision > 8 ? 2 : 1;
  if (load.megapixels) {
    made.height = (size_t)sqrt(load.megapixels * 1e6 / 1.5);
    made.width = made.height * 3 / 2;
  } else if (load.side && rgb.width >= (size_t)load.side && rgb.height >= (size_t)load.side) {
    made.width = made.height = (size_t)load.side;
    left = (rgb.width - made.width) / 2;
    top = (rgb.height - made.height) / 2;
  }
  made.stride = made.width * channels * depth;
  made.samples = calloc(made.height + SPARE_ROWS, made.stride);
  for (size_t y = 0; y < made.height; y++) {
    const unsigned char *from = rgb.samples + (top + y) % rgb.height * rgb.stride;
    for (size_t at = 0; at < made.width * channels; at++) {
      /* Raw planes take runs of a row as they stand, so there each is one channel, stretched. */
      size_t x = load.raw ? at % made.width : at / channels,
             channel = load.raw ? at / made.width : at % channels;
      int sample = from[(left + x) % rgb.width * 3 + channel % 3];
      if (depth == 1) made.samples[y * made.stride + at] = (unsigned char)sample;
      else
        ((uint16_t *)(made.samples + y * made.stride))[at] =
            (uint16_t)(sample * 257 >> (16 - load.precision));
    }
  }
  free(rgb.samples);
  return made;
}

static void read_argument(const char *argument) {
#define READ_SETTING(name, initial) \
  if (sscanf(argument, #name "=%d", &load.name) == 1) return;
  SETTINGS(READ_SETTING)
  if (strstr(argument, ".ppm")) {
    if (input_count == MOST_PICTURES) die(argument, "too many pictures");
    if (!load.megapixels || !input_count)
      inputs[input_count++].picture = convert(read_ppm(argument));
    return;
  }
  if (library_count == MOST_LIBRARIES) die(argument, "too many libraries");
  if (load.turbo) {
    turbos[library_count] = load_turbo(argument);
    library_count += turbos[library_count] != NULL;
    return;
  }
  libraries[library_count] = load_library(argument);
  library_count +=
      libraries[library_count].enable_lossless || (load.precision == 8 && !load.predictor);
}

static void work(int side, const Input *input) {
  outputs[side].size = room;
  if (load.turbo) turbo_work(turbos[side], &load, input->picture, input->file, &outputs[side]);
  else if (load.encode) encode(&libraries[side], &load, input->picture, &outputs[side]);
  else if (load.transcode) transcode(&libraries[side], input->file, &outputs[side]);
  else decode(&libraries[side], &load, input->file, &outputs[side]);
}

/* Makes the files to decode and the buffers to fill, and compares the libraries' output. */
static void prepare(void) {
  /* What a transform makes is not how its input is coded. */
  Workload source = load;
  source.optimize &= !load.transcode;
  for (Input *input = inputs; input < inputs + input_count; input++) {
    size_t needed = (input->picture.height + SPARE_ROWS) * input->picture.stride * 2 + 65536;
    if (needed > room) room = needed;
    const Turbo *turbo = turbos[library_count - 1];
    if (!turbo) encode(&libraries[library_count - 1], &source, input->picture, &input->file);
    else if (starts_from_planes(&load)) turbo_to_planes(turbo, &load, input->picture, &input->file);
    else turbo_encode(turbo, &source, input->picture, &input->file);
  }
  for (int side = 0; side < library_count; side++) {
    outputs[side].data = calloc(room, 1);
    for (int at = 0; at < input_count; at++) inputs[at].best[side] = INFINITY;
  }
  for (int at = 0; at < input_count; at++) {
    for (int side = 0; side < library_count; side++) {
      work(side, &inputs[at]);
      differs[side] |= outputs[side].size != outputs[0].size ||
                       memcmp(outputs[side].data, outputs[0].data, outputs[0].size);
    }
  }
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Returns the seconds that the first library took for one pass over the pictures. */
static double run_round(void) {
  static int first; /* Rotates, so that no library always finds the cache warm. */
  int repeats = load.side ? TURNS_FOR_SMALL_PICTURES : 1;
  double ours = 0;
  first++;
  for (Input *input = inputs; input < inputs + input_count; input++) {
    for (int turn = 0; turn < repeats * library_count; turn++) {
      int side = (first + turn) % library_count;
      double start = now();
      work(side, input);
      double seconds = now() - start;
      input->best[side] = fmin(input->best[side], seconds);
      if (!side) ours += seconds / repeats;
    }
  }
  return ours;
}

#ifdef __linux__
static long status_bytes(const char *format) {
  char line[200];
  long kilobytes = -1;
  FILE *status = fopen("/proc/self/status", "r");
  while (status && fgets(line, sizeof line, status)) sscanf(line, format, &kilobytes);
  if (kilobytes < 0) die("/proc/self/status", "cannot measure memory");
  fclose(status);
  return kilobytes * 1024;
}

static long resident_bytes(void) { return status_bytes("VmRSS: %ld"); }
static long peak_bytes(void) { return status_bytes("VmHWM: %ld"); }
#else
static long peak_bytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return usage.ru_maxrss * 1024;
#endif
}

/* In a new process, that is the peak so far. */
static long resident_bytes(void) { return peak_bytes(); }
#endif

/* Prints a library's line from a new process, whose resident memory grows by what the library
 * touches: its code and its heap. The input and output buffers are resident already. */
static void report(int side) {
  double seconds = 0;
  int status;
  for (int at = 0; at < input_count; at++) seconds += inputs[at].best[side];
  fflush(stdout);
  if (!fork()) {
    long before = resident_bytes();
    for (int at = 0; at < input_count; at++) work(side, &inputs[at]);
    printf("%.9f %ld %d\n", seconds, peak_bytes() - before, !differs[side]);
    exit(0);
  }
  if (wait(&status) < 0 || status) die("measuring memory", "failed");
}

int main(int argc, char **argv) {
  for (int at = 1; at < argc; at++) read_argument(argv[at]);
  if (!input_count || !library_count)
    die("usage", "NAME=NUMBER... PICTURE.ppm... OURS.so PEER.so...");
  char threads[16];
  snprintf(threads, sizeof threads, "%d", load.threads);
  setenv("TINTYPE_THREADS", threads, 1);
  prepare();
  for (long rounds; scanf("%ld", &rounds) == 1; fflush(stdout)) {
    double seconds = 0;
    while (rounds--) seconds += run_round();
    printf("%.9f\n", seconds);
  }
  double pixels = 0;
  for (int at = 0; at < input_count; at++)
    pixels += (double)(inputs[at].picture.width * inputs[at].picture.height);
  printf("%.6f\n", pixels * 1e-6);
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  for (int side = 0; side < library_count; side++) report(side);
  return 0;
}
