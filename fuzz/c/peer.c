/* Whatever libjpeg-turbo decodes without a warning, Tintype decodes without one, and to the same
 * pixels unless a block overflows. The variable PEER names the peer's libjpeg.so.62. */

#include <setjmp.h>

#include "choices.h"

#include "../../ctest/support/library.h"
#include "../../ctest/support/tame.h"

typedef struct {
  struct jpeg_decompress_struct cinfo;
  struct jpeg_error_mgr errors;
  struct jpeg_progress_mgr progress;
  jmp_buf escape;
  size_t size;
  /* Twice the size both ways, and up to ten samples of two bytes a pixel. */
  _Alignas(64) JSAMPLE pixels[MOST_PIXELS * 4 * 20 + 64];
} Run;

static void give_up(j_common_ptr cinfo) { longjmp(((Run *)cinfo)->escape, 1); }

static void on_message(j_common_ptr cinfo, int level) {
  if (level < 0) give_up(cinfo);
}

static void on_progress(j_common_ptr cinfo) {
  if (((j_decompress_ptr)cinfo)->input_scan_number > MOST_SCANS) give_up(cinfo);
}

static void open_file(const Library *library, Run *run, const uint8_t *file, size_t size) {
  run->cinfo.err = library->std_error(&run->errors);
  run->errors.error_exit = give_up;
  run->errors.emit_message = on_message;
  run->progress.progress_monitor = on_progress;
  library->CreateDecompress(&run->cinfo, JPEG_LIB_VERSION, sizeof run->cinfo);
  run->cinfo.progress = &run->progress;
  library->mem_src(&run->cinfo, file, size);
  library->read_header(&run->cinfo, TRUE);
  if ((long)run->cinfo.image_width * run->cinfo.image_height > MOST_PIXELS)
    give_up((j_common_ptr)run);
}

/* ctest/compat covers the options that do not bear on how a file is read. */
static void choose_output(j_decompress_ptr cinfo, const uint8_t *input) {
  Choices choices = {input, input + SETTINGS};
  int space = below(&choices, 2 * JCS_RGB565), eighths = below(&choices, 32);
  if (space && space < JCS_RGB565) cinfo->out_color_space = space;
  if (eighths > 15) cinfo->scale_num = (unsigned)eighths - 15, cinfo->scale_denom = 8;
  cinfo->do_fancy_upsampling = !below(&choices, 2);
  cinfo->do_block_smoothing = !below(&choices, 2);
}

/* False after an error or a warning. */
static bool decode(const Library *library, Run *run, const uint8_t *input, size_t size) {
  j_decompress_ptr cinfo = &run->cinfo;
  if (setjmp(run->escape)) return library->destroy((j_common_ptr)cinfo), false;
  open_file(library, run, input + SETTINGS, size - SETTINGS);
  choose_output(cinfo, input);
  library->start_decompress(cinfo);
  const SampleCalls *calls = sample_calls(library, cinfo->data_precision);
  size_t samples = cinfo->output_width * (size_t)cinfo->output_components;
  for (run->size = 0; cinfo->output_scanline < cinfo->output_height;) {
    REQUIRE(calls->read_scanlines(cinfo, (JSAMPROW[]){run->pixels + run->size}, 1) == 1);
    run->size += cinfo->data_precision > 8 ? 2 * samples : samples;
  }
  library->finish_decompress(cinfo);
  library->destroy((j_common_ptr)cinfo);
  return true;
}

static bool overflows(const Library *peer, Run *run, const uint8_t *input, size_t size) {
  /* A lossless image has no blocks. */
  if (setjmp(run->escape)) return peer->destroy((j_common_ptr)run), false;
  open_file(peer, run, input + SETTINGS, size - SETTINGS);
  bool tame = all_tame(&run->cinfo, peer->read_coefficients(&run->cinfo));
  peer->destroy((j_common_ptr)run);
  return !tame;
}

/* The peer's fast decoder leaves debris in a block where fill bytes precede a stuffed byte. */
static bool has_filled_stuffing(const uint8_t *input, size_t size) {
  for (size_t at = SETTINGS; at + 3 <= size; at++)
    if (!memcmp(input + at, "\xFF\xFF\x00", 3)) return true;
  return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
#define OWN(name) .name = jpeg_##name,
  static const Library ours = {LIBRARY_CALLS(OWN).by_depth = {
                                   {.read_scanlines = jpeg_read_scanlines},
                                   {.read_scanlines = (void *)jpeg12_read_scanlines},
                                   {.read_scanlines = (void *)jpeg16_read_scanlines},
                               }};
  static Library peer;
  static Run our_run, peer_run;
  if (!peer.handle) {
    /* Its SIMD code overflows sooner than its plain code. */
    REQUIRE(getenv("PEER") && !setenv("JSIMD_FORCENONE", "1", 1));
    /* A build for fuzzing divides even these small pictures. */
    REQUIRE(!setenv("TINTYPE_THREADS", "3", 0));
    peer = load_library(getenv("PEER"));
    REQUIRE(!peer.is_tintype && peer.enable_lossless);
  }
  if (size <= SETTINGS || !decode(&peer, &peer_run, input, size)) return 0;
  if (!decode(&ours, &our_run, input, size)) {
    our_run.errors.output_message((j_common_ptr)&our_run);
    abort();
  }
  REQUIRE(our_run.size == peer_run.size);
  REQUIRE(!memcmp(our_run.pixels, peer_run.pixels, peer_run.size) ||
          has_filled_stuffing(input, size) || overflows(&peer, &peer_run, input, size));
  return 0;
}
