/* Draws a job from a seed. Whatever is left out on purpose has its reason here.
 *
 * After a change to what is drawn or noted, record `digests` again from libjpeg-turbo 3.2.0, with
 * `compat -r -n 1500`. */

#include "compat.h"

Random random_for(int seed, Purpose purpose) { return (Random){(uint64_t)seed << 8 | purpose}; }

int between(Random *random, int low, int high) {
  uint64_t bits = random->state += 0x9E3779B97F4A7C15u; /* SplitMix64 */
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9u;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBu;
  return low + (int)((bits ^ bits >> 31) % (uint64_t)(high - low + 1));
}

bool chance(Random *random, int percent) { return between(random, 0, 99) < percent; }

#define ONE_OF(random, ...) \
  ((const int[]){__VA_ARGS__})[between(random, 0, COUNT(((const int[]){__VA_ARGS__})) - 1)]

/* 0, or at times a number in the range. */
static int sometimes(Random *random, int percent, int low, int high) {
  return chance(random, percent) ? between(random, low, high) : 0;
}

static void draw_picture(Plan *plan, Random *random, bool version3) {
  int side = ONE_OF(random, 9, 20, 40, 40, 70, 70, 150, 300);
  plan->width = between(random, 1, chance(random, 2) ? 3000 : side);
  plan->height = between(random, 1, plan->width > 300 ? 40 : side);
  plan->content = ONE_OF(random, FLAT, GRADIENT, TEXTURE, TEXTURE, TEXTURE, NOISE, EXTREMES);
  plan->precision = version3 && chance(random, 12) ? 12 : 8;
  if (version3 && chance(random, 10)) {
    plan->precision = chance(random, 50) ? ONE_OF(random, 8, 12, 16) : between(random, 2, 16);
    plan->predictor = between(random, 1, 7);
    plan->point_transform = sometimes(random, 30, 0, plan->precision - 1);
  }
  plan->in_space = ONE_OF(random, JCS_RGB, JCS_RGB, JCS_RGB, JCS_RGB, JCS_EXT_RGB, JCS_EXT_RGB,
                          JCS_GRAYSCALE, JCS_GRAYSCALE, JCS_YCbCr, JCS_CMYK, JCS_YCCK, JCS_UNKNOWN);
  if (plan->in_space == JCS_EXT_RGB) plan->in_space = between(random, JCS_EXT_RGB, JCS_EXT_ARGB);
  switch (plan->in_space) {
    case JCS_UNKNOWN: plan->in_components = between(random, 1, 4); break;
    case JCS_GRAYSCALE: plan->in_components = 1; break;
    case JCS_RGB:
    case JCS_YCbCr:
    case JCS_EXT_RGB:
    case JCS_EXT_BGR: plan->in_components = 3; break;
    default: plan->in_components = 4;
  }
  plan->jpeg_space = -1;
  if (plan->in_space == JCS_CMYK && chance(random, 50)) plan->jpeg_space = JCS_YCCK;
  if (plan->in_components == 3 && chance(random, 15))
    plan->jpeg_space = ONE_OF(random, JCS_GRAYSCALE, JCS_RGB);
  if (chance(random, 2)) plan->jpeg_space = between(random, JCS_UNKNOWN, JCS_EXT_RGB);

  plan->sampling = ONE_OF(random, 0, 0, 0, 0x11111111, 0x11111111, 0x11111112, 0x11111112,
                          0x11111121, 0x11111114, 0x11111141, 0x11111124, 0x11111123, 0x11121222,
                          0x11212122, 0x11222211, 0x11211222, 0x11121214, 0x11111131);
  if (chance(random, 6)) {
    plan->sampling = 0;
    for (int digit = 0; digit < 8; digit++)
      plan->sampling |= ONE_OF(random, 1, 1, 1, 1, 2, 2, 3, 4) << 4 * digit;
  }
}

static void draw_encoding(Plan *plan, Random *random) {
  plan->quality = chance(random, 30) ? ONE_OF(random, 1, 75, 95, 100) : between(random, 1, 100);
  plan->baseline = chance(random, 70);
  plan->own_quant = chance(random, 12);
  plan->own_huffman = chance(random, 12);
  plan->optimize = chance(random, 25);
  plan->arithmetic = chance(random, plan->predictor ? 2 : 15);
  plan->script = ONE_OF(random, ONE_SCAN, ONE_SCAN, ONE_SCAN, ONE_SCAN, ONE_SCAN,
                        SIMPLE_PROGRESSION, SIMPLE_PROGRESSION, DRAWN_PROGRESSION, SEPARATE_SCANS);
  if (plan->predictor && plan->script != ONE_SCAN) plan->script = SEPARATE_SCANS;
  plan->restart_mcus = sometimes(random, plan->predictor ? 3 : 20, 1, 12);
  plan->restart_rows = sometimes(random, 10, 1, 3);
  plan->smoothing = sometimes(random, 8, 1, 100);
  /* JDCT_FLOAT is an agreed exception, so its bytes cannot be compared. */
  plan->forward_dct = chance(random, 15) ? JDCT_IFAST : JDCT_ISLOW;
  plan->raw_in = !plan->predictor && chance(random, 8);
  plan->markers = chance(random, 20);
  plan->abbreviated = chance(random, 6);
  plan->images = chance(random, 8) ? 2 : 1;
  plan->rows_per_write = ONE_OF(random, 1, 1, 2, 3, 16, 1000);
  plan->destination = ONE_OF(random, IN_MEMORY, IN_PIECES, SUSPENDING);
  /* libjpeg can suspend only an encoder that makes one Huffman pass. */
  bool one_pass = !plan->optimize && !plan->arithmetic && plan->script == ONE_SCAN &&
                  plan->precision == 8 && !plan->predictor;
  if (plan->destination == SUSPENDING && !one_pass) plan->destination = IN_PIECES;
}

static void draw_decoding(Plan *plan, Random *random) {
  plan->damage = sometimes(random, 25, CUT, WRONG_MARKER);
  plan->source = ONE_OF(random, IN_MEMORY, IN_MEMORY, IN_PIECES, SUSPENDING);
  plan->piece = ONE_OF(random, 1, 2, 7, 50, 600, 4096);
  plan->mode = ONE_OF(random, SCANLINES, SCANLINES, SCANLINES, SCANLINES, SCANLINES, SCANLINES,
                      RAW_DATA, BUFFERED, BUFFERED, COEFFICIENTS);
  plan->out_space = -1;
  if (chance(random, plan->in_space == JCS_RGB || plan->in_space >= JCS_EXT_RGB ? 50 : 15)) {
    plan->out_space = ONE_OF(random, JCS_GRAYSCALE, JCS_YCbCr, JCS_RGB565, JCS_RGB, JCS_EXT_RGB,
                             JCS_EXT_RGB, JCS_EXT_RGB);
    if (plan->out_space == JCS_EXT_RGB)
      plan->out_space = between(random, JCS_EXT_RGB, JCS_EXT_ARGB);
  }
  if (chance(random, 3)) plan->out_space = between(random, JCS_UNKNOWN, JCS_RGB565);
  plan->eighths = chance(random, 20) ? ONE_OF(random, 1, 2, 4) : sometimes(random, 25, 1, 17);
  plan->inverse_dct = chance(random, 2) ? JDCT_FLOAT : chance(random, 15);
  plan->plain_upsampling = chance(random, 30);
  plan->block_smoothing = chance(random, 80);
  plan->palette = sometimes(random, 12, FIXED_MAP, OWN_MAP);
  plan->colors = chance(random, 30) ? 256 : between(random, 2, 257);
  plan->dither = between(random, JDITHER_NONE, JDITHER_FS);
  plan->crop = plan->mode == SCANLINES && chance(random, 20);
  plan->skip = plan->mode == SCANLINES && chance(random, 20);
  plan->rows_per_read = ONE_OF(random, 1, 1, 1, 2, 3, 4, 16, 40);
  plan->save_limit = chance(random, 30) ? ONE_OF(random, 1, 13, 100, 0xFFFF, 0xFFFF) : 0;
  plan->own_processor = plan->source != SUSPENDING && chance(random, 10);
}

/* Leaves out what libjpeg-turbo does not define. */
static void avoid_undefined(Plan *plan, bool version3) {
  /* Its manual: jpeg_skip_scanlines does not work with a source that suspends. */
  if (plan->skip && plan->source == SUSPENDING) plan->source = IN_PIECES;
  /* Its quantisers take packed pixels for triples, and read past them. */
  if (plan->out_space == JCS_RGB565) plan->palette = ALL_COLORS;
  /* At 12 bits it packs such pixels with gaps between them. */
  if (plan->out_space == JCS_RGB565 && plan->precision > 8) plan->out_space = JCS_RGB;
  /* Its search for the nearest colour reads outside a table unless the pixels are RGB. */
  if (plan->out_space == JCS_YCbCr && (plan->palette > FIXED_MAP || plan->mode == BUFFERED))
    plan->palette = ALL_COLORS;
  /* Above 8 bits it reports a bad lossless restart interval under another message's code. */
  if (plan->predictor && plan->precision > 8) plan->restart_mcus = 0;
  /* It checks a lossless script before it resets the colour space, and then omits components. */
  if (plan->predictor && plan->script != ONE_SCAN) plan->jpeg_space = -1;
  if (version3) return;
  /* Version 2 refuses what version 3 ignores. */
  if (plan->arithmetic) plan->optimize = false;
  /* Version 3 changed the right edge of a scaled crop. */
  if (plan->eighths) plan->crop = false;
  /* Version 3 changed how blocks at the edges are smoothed. */
  if (plan->mode == BUFFERED || plan->damage || plan->script == DRAWN_PROGRESSION)
    plan->block_smoothing = false;
}

Plan draw_plan(int seed, bool version3) {
  Random random = random_for(seed, FOR_PLAN);
  Plan plan = {.seed = seed};
  draw_picture(&plan, &random, version3);
  draw_encoding(&plan, &random);
  draw_decoding(&plan, &random);
  avoid_undefined(&plan, version3);
  return plan;
}

void print_plan(const Plan *plan) {
  int column = printf("    ");
#define PRINT(name)                                         \
  if (plan->name && column > 84) column = printf("\n    "); \
  if (plan->name)                                           \
    column += printf(&plan->name == &plan->sampling ? " %s=%x" : " %s=%d", #name, plan->name);
  PLAN_FIELDS(PRINT)
  printf("\n");
}
