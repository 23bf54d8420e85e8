/* A differential test: two libraries do the same drawn job, and their transcripts must agree. */

#ifndef COMPAT_H
#define COMPAT_H

#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../support/library.h"

#include <jerror.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct {
  unsigned char *data;
  size_t size;
} Bytes;

/* plan.c: the job that a seed stands for. */

typedef struct {
  uint64_t state;
} Random;

/* An independent sequence for each use of a seed. */
typedef enum { FOR_PLAN, FOR_PIXELS, FOR_TABLES, FOR_DAMAGE, FOR_PASSES, FOR_SPLITS } Purpose;
Random random_for(int seed, Purpose purpose);
/* From `low` to `high`, both included. */
int between(Random *random, int low, int high);
bool chance(Random *random, int percent);

enum { FLAT, GRADIENT, TEXTURE, NOISE, EXTREMES };
enum { ONE_SCAN, SIMPLE_PROGRESSION, DRAWN_PROGRESSION, SEPARATE_SCANS };
enum { IN_MEMORY, IN_PIECES, SUSPENDING };
enum { SCANLINES, RAW_DATA, BUFFERED, COEFFICIENTS };
enum { ALL_COLORS, FIXED_MAP, FITTED_MAP, OWN_MAP };
enum { INTACT, CUT, FLIP_DATA, FLIP_ANYWHERE, DROP_BYTES, INSERT_BYTES, WRONG_MARKER };

#define PLAN_FIELDS(X)                                                                         \
  X(seed)                                                                                      \
  X(width)                                                                                     \
  X(height)                                                                                    \
  X(content) X(precision) X(predictor) X(point_transform) X(in_space) X(in_components)         \
      X(jpeg_space) X(sampling) X(quality) X(baseline) X(own_quant) X(own_huffman) X(optimize) \
          X(arithmetic) X(script) X(restart_mcus) X(restart_rows) X(smoothing) X(forward_dct)  \
              X(raw_in) X(markers) X(abbreviated) X(images) X(rows_per_write) X(destination)   \
                  X(damage) X(source) X(piece) X(mode) X(out_space) X(eighths) X(inverse_dct)  \
                      X(plain_upsampling) X(block_smoothing) X(palette) X(colors) X(dither)    \
                          X(crop) X(skip) X(rows_per_read) X(save_limit) X(own_processor)

#define PLAN_FIELD(name) int name;
/* `sampling` has a hexadecimal digit for each factor, the first component's lowest. `predictor` is
 * 0 unless the file is lossless. A colour space of -1 leaves the library's choice. */
typedef struct {
  PLAN_FIELDS(PLAN_FIELD)
} Plan;

/* Without `version3`, keeps to what libjpeg-turbo 2 does as version 3 does. */
Plan draw_plan(int seed, bool version3);
void print_plan(const Plan *plan);

/* transcript.c: what a library was seen to do. It lives in memory that a child process shares. */

typedef struct Transcript Transcript;
Transcript *new_transcript(void);
/* Empties `transcript`, and directs the notes to it. */
void begin_transcript(Transcript *transcript);
void forget_notes(void);
void note(const char *what, long index, long value);
void note_bytes(const char *what, long index, const void *bytes, size_t size);
/* The same, with the low byte of each word first on every machine. */
void note_words(const char *what, long index, const void *words, size_t size, size_t word_size);
#define NOTE(object, field) note(#field, -1, (object)->field)
/* A warning that the other library may leave out, but must not give where this one is silent. */
void note_optional_warning(void);
/* Where the bytes of the first note of that name are. */
Bytes noted_bytes(const Transcript *transcript, const char *what);
bool was_noted(const Transcript *transcript, const char *what, long value);
bool transcripts_agree(const Transcript *ours, const Transcript *peers);
void print_difference(const Transcript *ours, const Transcript *peers);
uint64_t transcript_digest(const Transcript *transcript);

/* client.c: the managers. */

typedef struct {
  const Library *library;
  const Plan *plan;
  /* The library that is the reference always works on plain memory. */
  int source, destination;
  /* The input, and whether its pixels are defined. */
  Bytes file;
  bool pixels_count;
} Job;

typedef struct {
  struct jpeg_error_mgr public;
  jmp_buf escape;
  const Job *job;
  /* Kept apart from the transcript, for a library may work ahead of the rows it delivers. */
  int messages[4096][3], message_count;
} Listener;

struct jpeg_error_mgr *start_listening(Listener *listener, const Job *job);
void note_messages(Listener *listener);

void attach_source(const Job *job, j_decompress_ptr cinfo);
/* Lets a source that has suspended go on. */
void resume_source(j_decompress_ptr cinfo);
long source_position(j_decompress_ptr cinfo);

void attach_destination(const Job *job, j_compress_ptr cinfo);
/* Empties a suspending destination, and says whether it may suspend from now on. */
void drain_destination(j_compress_ptr cinfo, bool may_suspend);
Bytes destination_bytes(void);

/* Rows of `width` samples with room to spare, all bytes 0x55. They last as long as the process. */
JSAMPARRAY new_rows(size_t width, int count);
/* Frees all that `new_rows` has given. */
void free_rows(void);

/* tuning.c */

void draw_quant_tables(const Library *library, j_compress_ptr cinfo, Random *random);
void draw_huffman_tables(const Library *library, j_compress_ptr cinfo, Random *random);
void draw_script(const Job *job, j_compress_ptr cinfo, Random *random);

/* encode.c */

void encode(const Job *job);
/* Sets how the coefficients are coded, which a transcoder may choose too. */
void choose_coding(const Job *job, j_compress_ptr cinfo);

/* damage.c */

/* A copy of `file`, damaged as planned. */
Bytes damage(const Plan *plan, Bytes file);
/* Notes a byte: whether every block of the job's file stays in the range of a picture's. */
void inspect_blocks(const Job *job);

/* decode.c and output.c */

/* Larger images, which only a damaged header gives, are not decoded. */
#define MAX_PIXELS 1000000L
void decode(const Job *job);
void read_scanlines(const Job *job, j_decompress_ptr cinfo, Random *random);
void read_raw_data(const Job *job, j_decompress_ptr cinfo);
void transcode(const Job *job, j_decompress_ptr cinfo);

#endif
