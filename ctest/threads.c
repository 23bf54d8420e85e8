/* Objects share nothing, and belong to no thread or process. */

#include <pthread.h>
#include <unistd.h>
#ifndef _WIN32
#include <sys/wait.h>
#endif

#include "support/check.h"

enum { THREADS = 8, ROUNDS = 4 };

typedef struct {
  int options;
  Bytes pixels, scratch;
  struct jpeg_decompress_struct decoder;
} Work;

static void *round_trips(void *argument) {
  Work *work = argument;
  for (int round = 0; round < ROUNDS; round++) {
    struct jpeg_compress_struct c;
    Bytes file;
    open_encoder(&c, &file, JCS_RGB, 3);
    choose_options(&c, work->options);
    jpeg_start_compress(&c, TRUE);
    write_rest(&c);
    jpeg_destroy_compress(&c);
    open_decoder(&work->decoder, file);
    jpeg_start_decompress(&work->decoder);
    for (int y = 0; y < HEIGHT; y++) CHECK(read_row(&work->decoder, work->scratch));
    jpeg_destroy_decompress(&work->decoder);
    free(file.data);
  }
  return NULL;
}

/* Runs first, so that the threads race for whatever the library sets up once. */
static void many_threads_work_at_once(void) {
  static Work works[THREADS];
  pthread_t threads[THREADS];
  for (int at = 0; at < THREADS; at++) {
    works[at] =
        (Work){.options = at, .scratch = {keep(malloc(WIDTH * HEIGHT * 3)), WIDTH * HEIGHT * 3}};
    CHECK(!pthread_create(&threads[at], NULL, round_trips, &works[at]));
  }
  for (int at = 0; at < THREADS; at++) pthread_join(threads[at], NULL);
  Bytes expected = decode(sample_file(BASELINE));
  for (int at = 0; at < THREADS; at++) CHECK(same_bytes(works[at].scratch, expected));
}

static void *read_seven_rows(void *argument) {
  Work *work = argument;
  work->decoder.err = reset_trap();
  for (int row = 0; row < 7; row++) CHECK(read_row(&work->decoder, work->scratch));
  if (work->decoder.output_scanline == HEIGHT) jpeg_destroy_decompress(&work->decoder);
  return NULL;
}

static void start(Work *work) {
  Bytes file = sample_file(RESTARTS);
  work->pixels = decode(file);
  open_decoder(&work->decoder, file);
  jpeg_start_decompress(&work->decoder);
  work->scratch = output_buffer(&work->decoder);
}

static void an_object_moves_between_threads(void) {
  Work work;
  start(&work);
  while (work.decoder.mem) {
    pthread_t thread;
    CHECK(!pthread_create(&thread, NULL, read_seven_rows, &work));
    pthread_join(thread, NULL);
  }
  CHECK(same_bytes(work.scratch, work.pixels));
}

#ifndef _WIN32
static void both_sides_of_a_fork_go_on(void) {
  Work work;
  start(&work);
  read_seven_rows(&work);
  pid_t child = fork();
  while (work.decoder.mem) read_seven_rows(&work);
  CHECK(same_bytes(work.scratch, work.pixels));
  if (!child) _exit(0);
  int status;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}
#endif

int main(void) {
  RUN(many_threads_work_at_once);
  RUN(an_object_moves_between_threads);
#ifndef _WIN32
  RUN(both_sides_of_a_fork_go_on);
#endif
  return finish_tests();
}
