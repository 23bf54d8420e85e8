/* Threads on request change nothing but the time, and are harmless to the host.
 * An argument gives the number of damaged files of each kind. */

#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <sys/wait.h>
#endif

#include <tintype.h>

#include "../support/check.h"
#include "../support/heap.h"

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

enum { WIDE = 765, HIGH = 500, GREY = 32, FULL_CHROMA = 64 };
static const int KINDS[] = {BASELINE, RESTARTS, OPTIMIZED | FINE | FULL_CHROMA, GREY, PROGRESSIVE};
static JSAMPLE picture[HIGH][WIDE * 3];
static int damaged_files = 3;

static int threads_asked_for;
static bool refuses_threads;

#ifdef _WIN32
static __typeof__(CreateThread) *real;

static HANDLE create_thread(SECURITY_ATTRIBUTES *with, SIZE_T stack, LPTHREAD_START_ROUTINE body,
                            void *on, DWORD flags, DWORD *id) {
  threads_asked_for++;
  return refuses_threads ? NULL : real(with, stack, body, on, flags, id);
}

__attribute__((constructor)) static void count_threads(void) {
  real = redirect_import("CreateThread", create_thread);
}
#else
int pthread_create(pthread_t *thread, const pthread_attr_t *with, void *(*body)(void *), void *on) {
  __typeof__(pthread_create) *real = dlsym(RTLD_NEXT, "pthread_create");
  threads_asked_for++;
  return refuses_threads ? EAGAIN : real(thread, with, body, on);
}
#endif

static unsigned next_random(unsigned *state) {
  return (*state = *state * 1664525 + 1013904223) >> 8;
}

/* From left to right it is flat, smooth, grainy and harsh. */
static void draw(void) {
  unsigned state = 1;
  for (int y = 0; y < HIGH; y++)
    for (int at = 0; at < WIDE * 3; at++) {
      int x = at / 3, noise = (int)(next_random(&state) % (x > 700 ? 256 : x > 300 ? 32 : 1));
      picture[y][at] = (JSAMPLE)(x < 60 ? 90 : sample_at(x, y, at % 3) + noise);
    }
}

static void start_encoding(j_compress_ptr c, Bytes *file, int kind, unsigned threads) {
  open_encoder(c, NULL, JCS_RGB, 3);
  *file = (Bytes){keep(malloc(sizeof picture)), sizeof picture};
  jpeg_mem_dest(c, &file->data, LONG_SIZE(*file));
  c->image_width = WIDE;
  c->image_height = HIGH;
  if (kind & GREY) jpeg_set_colorspace(c, JCS_GRAYSCALE);
  if (kind & FULL_CHROMA) c->comp_info[0].h_samp_factor = c->comp_info[0].v_samp_factor = 1;
  choose_options(c, kind);
  OK(tintype_jpeg_set_compress_threads(c, threads));
  jpeg_start_compress(c, TRUE);
}

static void write_until(j_compress_ptr c, unsigned end) {
  while (c->next_scanline < end)
    jpeg_write_scanlines(c, (JSAMPROW[]){picture[c->next_scanline]}, 1);
}

static Bytes end_encoding(j_compress_ptr c, Bytes *file) {
  write_until(c, HIGH);
  jpeg_finish_compress(c);
  jpeg_destroy_compress(c);
  return *file;
}

static Bytes encoded(int kind, unsigned threads) {
  struct jpeg_compress_struct c;
  Bytes file;
  start_encoding(&c, &file, kind, threads);
  return end_encoding(&c, &file);
}

/* A digest of all that a client can see of decoding. */
static struct jpeg_decompress_struct d;
static unsigned long digest;
static pthread_t caller;

static void note(unsigned long value) { digest = (digest ^ value) * 16777619 + (digest >> 29); }

static void note_message(j_common_ptr cinfo, int level) {
  CHECK(pthread_equal(pthread_self(), caller));
  if (level >= 0 && cinfo->err->msg_code != JTRC_RST) return;
  note((unsigned long)cinfo->err->msg_code << 16 | d.output_scanline);
  if (cinfo->err->msg_code == JWRN_EXTRANEOUS_DATA) note((unsigned)cinfo->err->msg_parm.i[0]);
}

enum { MEMORY, STREAM, PIECES, SOURCES };
static Feed feed;

static void feed_or_end(void) {
  note(d.output_scanline);
  if (feed.released < feed.file.size) return feed_more(&feed, 40000);
  feed.manager.next_input_byte = (const JOCTET *)"\xFF\xD9";
  feed.manager.bytes_in_buffer = 2;
}

static void read_until(unsigned end) {
  static unsigned long row[WIDE * 3 / sizeof(long) + 1];
  while (d.output_scanline < end && d.output_scanline < d.output_height) {
    memset(row, 0, sizeof row);
    if (!jpeg_read_scanlines(&d, (JSAMPROW[]){(JSAMPROW)row}, 1)) feed_or_end();
    for (int at = 0; at < COUNT(row); at++) note(row[at]);
  }
}

/* `variant` chooses a scale, a crop or grey output. */
static void start_decoding(unsigned variant) {
  while (jpeg_read_header(&d, TRUE) == JPEG_SUSPENDED) feed_or_end();
  d.scale_denom = variant % 4 == 1 ? 2 : variant % 8 == 2 ? 8 : 1;
  if (variant % 5 == 4) d.out_color_space = JCS_GRAYSCALE;
  while (!jpeg_start_decompress(&d)) feed_or_end();
  if (variant % 4 == 3) jpeg_crop_scanline(&d, &(JDIMENSION){300}, &(JDIMENSION){333});
}

static void end_decoding(void) {
  read_until(HIGH);
  while (!jpeg_finish_decompress(&d)) feed_or_end();
  note(d.src->bytes_in_buffer);
}

static void open_source(Bytes file, unsigned threads) {
  create_decoder(&d);
  trap.manager.emit_message = note_message;
  OK(tintype_jpeg_set_decompress_threads(&d, threads));
  if (file.data) jpeg_mem_src(&d, file.data, file.size);
  digest = 0;
}

static unsigned long decoded(Bytes file, int source, unsigned variant, unsigned threads) {
  static FILE *stream;
  int error;
  open_source(source == MEMORY ? file : (Bytes){NULL, 0}, threads);
  if (source == PIECES) attach_feed(&d, &feed, file);
  if (source == STREAM) {
    CHECK((stream = tmpfile()) && fwrite(file.data, file.size, 1, stream));
    rewind(stream);
    jpeg_stdio_src(&d, stream);
  }
  CATCH(error, (start_decoding(variant), end_decoding()));
  note((unsigned long)error);
  jpeg_destroy_decompress(&d);
  if (source == STREAM) note((unsigned long)ftell(stream)), fclose(stream);
  return digest;
}

static Bytes damaged(Bytes sound, unsigned seed) {
  Bytes file = joined(sound, sound);
  size_t data = (size_t)find_marker(sound, SOS, 0) + 20;
  unsigned state = seed;
  for (unsigned count = seed ? 1 + seed % 3 : 0; count--;) {
    size_t at = data + next_random(&state) % (sound.size - data);
    unsigned value = next_random(&state);
    switch ((seed + count) % 6) {
      case 0: file.data[at] ^= (unsigned char)(1 << value % 8); break;
      case 1: memcpy(file.data + at, "\xFF\x00\xFF\x00\xFF\x00", 6); break;
      case 2: file.data[at] = 0xFF, file.data[at + 1] = (unsigned char)(0xD0 + value % 10); break;
      case 3: memmove(file.data + at + value % 9000, file.data + at, sound.size - at); break;
      case 4: memset(file.data + at, value % 2 ? 0xFF : 0, value % 40); break;
      default: file.size = at;
    }
  }
  return file;
}

static void without_a_request_no_thread_starts(void) {
  CHECK(!unsetenv("TINTYPE_THREADS"));
  decode(encoded(BASELINE, 1));
  CHECK(!setenv("TINTYPE_THREADS", "many", 1));
  decode(encoded(PROGRESSIVE, 1));
  CHECK(!setenv("TINTYPE_THREADS", "2", 1));
  decode(sample_file(BASELINE));
  CHECK_EQUAL(threads_asked_for, 0);
  decode(encoded(BASELINE, 1));
  CHECK_EQUAL(threads_asked_for, 1);
  CHECK(!unsetenv("TINTYPE_THREADS"));
}

static void results_do_not_depend_on_threads(void) {
  for (int kind = 0; kind < COUNT(KINDS); kind++) {
    Bytes sound = encoded(KINDS[kind], 1);
    CHECK(same_bytes(encoded(KINDS[kind], 2), sound) && same_bytes(encoded(KINDS[kind], 7), sound));
    for (int round = 0; round <= damaged_files; round++) {
      unsigned seed = round ? (unsigned)(round + kind * damaged_files) : 0;
      Bytes file = damaged(sound, seed);
      for (int source = MEMORY; source < SOURCES; source++) {
        unsigned variant = seed + (unsigned)source;
        unsigned long alone = decoded(file, source, variant, 1);
        CHECK_EQUAL(decoded(file, source, variant, 2), alone);
        CHECK_EQUAL(decoded(file, source, variant, 7), alone);
      }
    }
  }
}

static void leave_in_a_late_scan(j_common_ptr cinfo) {
  if (d.input_scan_number == 5 || d.output_scanline == HIGH / 2) ERREXIT(cinfo, JERR_NOTIMPL);
}

static void an_image_may_be_left_at_any_point(void) {
  for (int kind = BASELINE; kind <= PROGRESSIVE; kind++) {
    Bytes file = encoded(kind, 1), copy = {malloc(file.size), file.size};
    unsigned long alone = decoded(file, MEMORY, 0, 1);
    memcpy(copy.data, file.data, file.size);
    open_source(copy, 7);
    d.progress = &(struct jpeg_progress_mgr){.progress_monitor = leave_in_a_late_scan};
    CHECK_ERROR(JERR_NOTIMPL, (start_decoding(0), end_decoding()));
    CHECK_EQUAL(tintype_jpeg_set_decompress_threads(&d, 1), TINTYPE_ERROR_STATE);
    /* valgrind would see a worker read it. */
    free(copy.data);
    jpeg_abort_decompress(&d);
    d.progress = NULL, d.output_scanline = 0, digest = 0;
    jpeg_mem_src(&d, file.data, file.size);
    start_decoding(0), end_decoding(), note(0);
    CHECK_EQUAL(digest, alone);
    jpeg_destroy_decompress(&d);

    struct jpeg_compress_struct c;
    start_encoding(&c, &copy, kind, 7);
    write_until(&c, HIGH / 2);
    jpeg_destroy_compress(&c);
  }
}

static void refused_memory_is_an_error_or_only_slow(void) {
  for (int kind = BASELINE; kind <= PROGRESSIVE; kind++) {
    Bytes file = encoded(kind, 1);
    unsigned long alone = decoded(file, MEMORY, 2, 1);
    for (long turn = 1; turn < 80; turn += 2) {
      int error;
      open_source(file, 3);
      allocations_until_refusal = turn + kind;
      CATCH(error, (start_decoding(2), end_decoding(), note(0)));
      allocations_until_refusal = 0;
      CHECK(error ? error == JERR_OUT_OF_MEMORY : digest == alone);
      jpeg_destroy_decompress(&d);
    }
  }
}

#ifdef _WIN32
/* Idle workers leave after a second. */
static void lose_the_workers(void) { Sleep(2500); }
#else
static pid_t child;

static void fork_with_an_alarm(void) {
  fflush(stdout);
  CHECK((child = fork()) >= 0);
  if (!child) alarm(100);
}

static void end_child(void) {
  int status;
  if (!child) exit(0);
  CHECK(waitpid(child, &status, 0) == child && !status);
}

static void lose_the_workers(void) { fork_with_an_alarm(), end_child(); }

static void fork_once(j_common_ptr cinfo) {
  if (d.input_scan_number != 2 && d.output_scanline != HIGH / 3) return;
  cinfo->progress = NULL;
  fork_with_an_alarm();
}

static void both_processes_finish_an_image_after_a_fork(void) {
  for (int kind = BASELINE; kind <= PROGRESSIVE; kind++) {
    Bytes file = encoded(kind, 1), again;
    unsigned long alone = decoded(file, MEMORY, 0, 1);
    open_source(file, 7);
    d.progress = &(struct jpeg_progress_mgr){.progress_monitor = fork_once};
    start_decoding(0), end_decoding(), note(0);
    jpeg_destroy_decompress(&d);
    CHECK_EQUAL(digest, alone);
    end_child();

    struct jpeg_compress_struct c;
    start_encoding(&c, &again, kind, 7);
    write_until(&c, HIGH / 2);
    fork_with_an_alarm();
    CHECK(same_bytes(end_encoding(&c, &again), file));
    end_child();
  }
}

static void a_signal_waits_for_the_host(void) {
  sigset_t signals;
  int received;
  decoded(encoded(BASELINE, 1), MEMORY, 0, 7);
  sigemptyset(&signals);
  sigaddset(&signals, SIGUSR1);
  /* A worker that took it would end the process. */
  CHECK(!pthread_sigmask(SIG_BLOCK, &signals, NULL) && !kill(getpid(), SIGUSR1));
  CHECK(!sigwait(&signals, &received));
}
#endif

static void jpeg_xr_takes_threads_as_a_limit(void) {
  static JSAMPLE pixels[HIGH][WIDE * 3];
  tintype_jxr_encoder *encoder = tintype_jxr_encoder_new();
  tintype_jxr_decoder *decoder = tintype_jxr_decoder_new();
  const uint8_t *file;
  size_t size;
  lose_the_workers();
  threads_asked_for = 0;
  OK(tintype_jxr_encoder_set_limit(encoder, TINTYPE_LIMIT_THREADS, 2));
  OK(tintype_jxr_encoder_encode(encoder, "24bppRGB", WIDE, HIGH, *picture, sizeof picture, &file,
                                &size));
  CHECK_EQUAL(threads_asked_for, 1);
  OK(tintype_jxr_decoder_set_limit(decoder, TINTYPE_LIMIT_THREADS, 0));
  OK(tintype_jxr_decoder_open(decoder, file, size));
  OK(tintype_jxr_decoder_decode(decoder, *pixels, sizeof pixels));
  CHECK(!memcmp(pixels, picture, sizeof pixels));
  tintype_jxr_decoder_free(decoder);
  tintype_jxr_encoder_free(encoder);
}

/* It must come last, for the library does not ask again at once. */
static void a_thread_that_cannot_start_is_done_without(void) {
  Bytes file = encoded(BASELINE, 1);
  lose_the_workers();
  refuses_threads = true, threads_asked_for = 0;
  CHECK_EQUAL(decoded(file, MEMORY, 0, 7), decoded(file, MEMORY, 0, 1));
  CHECK(threads_asked_for > 0 && same_bytes(encoded(BASELINE, 7), file));
}

int main(int argc, char **argv) {
  if (argc > 1) damaged_files = atoi(argv[1]);
  caller = pthread_self();
  draw();
  RUN(without_a_request_no_thread_starts);
  RUN(results_do_not_depend_on_threads);
  RUN(an_image_may_be_left_at_any_point);
  RUN(refused_memory_is_an_error_or_only_slow);
#ifndef _WIN32
  RUN(both_processes_finish_an_image_after_a_fork);
  RUN(a_signal_waits_for_the_host);
#endif
  RUN(jpeg_xr_takes_threads_as_a_limit);
  RUN(a_thread_that_cannot_start_is_done_without);
  return finish_tests();
}
