/* What the test programs share: checks, an error manager, and a picture to encode and decode. */

#ifndef CHECK_H
#define CHECK_H

#include <setjmp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#include "mingw.h"

#ifdef __cplusplus
extern "C" {
#endif

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define COMMON(object) ((j_common_ptr)(object))

/* A failed check ends the program with status 1. */
#define CHECK(condition) check_equal(__FILE__, __LINE__, #condition, !!(condition), 1)
#define CHECK_EQUAL(got, expected) \
  check_equal(__FILE__, __LINE__, #got, (long long)(got), (long long)(expected))
void check_equal(const char *file, int line, const char *what, long long got, long long expected);

/* Runs a test, then frees what it has passed to `keep`. */
#define RUN(test) run_test(#test, test)
void run_test(const char *name, void (*test)(void));
void *keep(void *allocation);
/* Prints how many tests ran, and returns the exit status. */
int finish_tests(void);

/* The error manager of this thread's objects. It prints no warnings. An error that `CHECK_ERROR`
 * does not expect fails the test. */
typedef struct {
  struct jpeg_error_mgr manager;
  jmp_buf escape;
  bool armed;
  int first_warning;
} Trap;
extern __thread Trap trap;
struct jpeg_error_mgr *reset_trap(void);

/* Sets `code` to that of the error by which `statement` ends, or to 0. */
#define CATCH(code, statement)        \
  do {                                \
    trap.armed = true;                \
    if (setjmp(trap.escape)) {        \
      (code) = trap.manager.msg_code; \
    } else {                          \
      statement;                      \
      (code) = 0;                     \
    }                                 \
    trap.armed = false;               \
  } while (0)

#define CHECK_ERROR(expected, statement)                             \
  do {                                                               \
    int caught;                                                      \
    CATCH(caught, statement);                                        \
    check_equal(__FILE__, __LINE__, #statement, caught, (expected)); \
  } while (0)

/* Whether the library has what libjpeg-turbo 3 added, such as 12 bits and lossless coding. */
bool is_version3(void);

/* Those that the functions below return last until the end of the test. */
typedef struct {
  unsigned char *data;
  size_t size;
} Bytes;
/* The size, for a call that stores an `unsigned long`. On Windows that is only its low half, which
 * comes first, so the other must be 0 already. */
#define LONG_SIZE(bytes) ((unsigned long *)&(bytes).size)
bool same_bytes(Bytes a, Bytes b);
Bytes joined(Bytes a, Bytes b);
/* Where the `nth` marker of that code is, from 0; or -1. */
long find_marker(Bytes file, int code, int nth);
enum { SOF0 = 0xC0, SOF1 = 0xC1, SOF2 = 0xC2, DHT = 0xC4, SOS = 0xDA, DQT = 0xDB };

enum { WIDTH = 131, HEIGHT = 77 };
/* The picture: smooth, with a little grain. */
int sample_at(int x, int y, int channel);
/* The mean distance of `pixels` from the picture, over all their channels. */
double mean_error(Bytes pixels);

/* Creates an encoder for the picture that writes to `file`, with the default parameters. */
void open_encoder(j_compress_ptr cinfo, Bytes *file, J_COLOR_SPACE space, int channels);
/* Offers the next row of the picture. False if the destination suspends. */
bool write_row(j_compress_ptr cinfo);
/* Writes the rows that are left, and finishes the image. */
void write_rest(j_compress_ptr cinfo);
/* Writes the whole image, destroys the encoder, and keeps `file`. */
void write_and_close(j_compress_ptr cinfo, Bytes *file);

enum { BASELINE = 0, PROGRESSIVE = 1, RESTARTS = 2, ARITHMETIC = 4, OPTIMIZED = 8, FINE = 16 };
void choose_options(j_compress_ptr cinfo, int options);
/* The picture in RGB, encoded with those options. */
Bytes sample_file(int options);

void create_decoder(j_decompress_ptr cinfo);
/* Creates a decoder, and reads the header of `file`. */
void open_decoder(j_decompress_ptr cinfo, Bytes file);
/* Room for the image that is being output. */
Bytes output_buffer(j_decompress_ptr cinfo);
/* Reads the next row into its place in `pixels`. False if the source suspends. */
bool read_row(j_decompress_ptr cinfo, Bytes pixels);
/* Reads the rows that are left into their places in a new buffer. */
Bytes read_rest(j_decompress_ptr cinfo);
/* Starts, reads and finishes the image whose header has been read. */
Bytes read_image(j_decompress_ptr cinfo);
/* The same, and then destroys the decoder. */
Bytes read_and_close(j_decompress_ptr cinfo);
Bytes decode(Bytes file);

/* A source that suspends whenever it has given out all that `feed_more` has released. */
typedef struct {
  struct jpeg_source_mgr manager;
  Bytes file;
  size_t released;
} Feed;
void attach_feed(j_decompress_ptr cinfo, Feed *feed, Bytes file);
void feed_more(Feed *feed, size_t count);

#ifdef __cplusplus
}
#endif

#endif
