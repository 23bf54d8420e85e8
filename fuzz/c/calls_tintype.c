/* tintype.h's share of a script: a burst of calls on one object of each kind, in any order and with
 * any values. After every call, all that has been handed out is read again, unless a call has
 * changed its object since. Such bytes also serve as input, to their own object too. */

#include <math.h>
#include <tintype.h>

#include "calls.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum { MOST_CALLS = 48, MOST_MEMORY = 1 << 23, MOST_BYTES = 1 << 18 };

typedef enum {
  DCT_ENCODER,
  DCT_DECODER,
  JFIF,
  COLOR,
  JXR_ENCODER,
  JXR_DECODER,
  CODEC,
  OWNERS
} Owner;
/* What ends a loan besides a change to its object: nothing, a failure, or a result in its place. */
typedef enum { LASTING, MESSAGE, RESULT, PIXELS } Term;

typedef struct {
  const uint8_t *data;
  size_t size;
} Span;

typedef struct {
  Owner owner;
  Term term;
  Span bytes;
  const uint8_t *copy;
} Loan;

/* A burst needs more choices than the script has, so it reads them from the file. */
static Choices burst;
#define PICK(limit) below(&burst, limit)
#define ONE_OF(array) (array)[PICK(COUNT(array))]

static Span file;
static Loan loans[4 * MOST_CALLS];
static int loan_count;
static void *blocks[32 * MOST_CALLS];
static int block_count;

static tintype_dct_encoder *dct_encoder;
static tintype_dct_decoder *dct_decoder;
static tintype_jfif *jfif;
static tintype_codec *codec;
static tintype_colorimetry *color;
static tintype_jxr_encoder *jxr_encoder;
static tintype_jxr_decoder *jxr_decoder;

/* Memory that lasts for the burst, with bytes from the file in it. */
static void *room(size_t size) {
  REQUIRE(block_count < COUNT(blocks));
  uint8_t *bytes = blocks[block_count++] = malloc(size + !size);
  for (size_t at = 0; at < size; at += file.size)
    memcpy(bytes + at, file.data, size - at < file.size ? size - at : file.size);
  return bytes;
}

static Span copy_of(Span bytes) {
  if (bytes.data) bytes.data = memcpy(room(bytes.size), bytes.data, bytes.size);
  return bytes;
}

static void borrow(Owner owner, Term term, const void *data, size_t size) {
  Span bytes = {data, size};
  REQUIRE(loan_count < COUNT(loans));
  if (size) loans[loan_count++] = (Loan){owner, term, bytes, copy_of(bytes).data};
}

static void borrow_text(Owner owner, Term term, const char *text) {
  borrow(owner, term, text, strlen(text) + 1);
}

static void end_loans(Owner owner, Term term) {
  int kept = 0;
  for (int at = 0; at < loan_count; at++)
    if (loans[at].owner != owner || loans[at].term != term) loans[kept++] = loans[at];
  loan_count = kept;
}

static const char *message_of(Owner owner) {
  switch (owner) {
    case DCT_ENCODER: return tintype_dct_encoder_message(dct_encoder);
    case DCT_DECODER: return tintype_dct_decoder_message(dct_decoder);
    case CODEC: return tintype_codec_message(codec);
    case JFIF: return tintype_jfif_message(jfif);
    case COLOR: return tintype_colorimetry_message(color);
    case JXR_ENCODER: return tintype_jxr_encoder_message(jxr_encoder);
    default: return tintype_jxr_decoder_message(jxr_decoder);
  }
}

/* For a call that leaves its object as it is. Says whether it succeeded. */
static bool asked(Owner owner, tintype_status status) {
  REQUIRE(status > TINTYPE_ERROR_INTERNAL && status <= TINTYPE_NEED_OUTPUT);
  REQUIRE((status < 0) == (*message_of(owner) != 0));
  if (status < 0) end_loans(owner, MESSAGE), borrow_text(owner, MESSAGE, message_of(owner));
  return status >= 0;
}

/* For a call that changes its object if it succeeds. */
static bool changed(Owner owner, tintype_status status) {
  if (status >= 0) end_loans(owner, LASTING), end_loans(owner, RESULT);
  return asked(owner, status);
}

static Span any_bytes(void) {
  int choice = PICK(16);
  Span bytes = file;
  if (choice == 1) return (Span){NULL, (size_t)PICK(2)};
  if (choice > 4 && loan_count) bytes = loans[loan_count - 1 - PICK(loan_count)].bytes;
  if (choice % 8 == 2) bytes.size = bytes.size * (size_t)PICK(256) / 256;
  return bytes;
}

/* The latest result of an object, or any bytes. */
static Span result_of(Owner owner) {
  for (int at = PICK(4) ? loan_count : 0; at--;)
    if (loans[at].owner == owner && loans[at].term == RESULT) return loans[at].bytes;
  return any_bytes();
}

/* Mostly `size` bytes. */
static Span bytes_for(uint64_t size) {
  return PICK(8) && size <= MOST_BYTES ? (Span){room(size), size} : any_bytes();
}

/* Mostly from 0 to `limit` - 1. */
static int any_int(int limit) {
  static const int ODD[] = {-1, 255, 256, 65500, 65535, 65536, INT32_MAX, INT32_MIN};
  return PICK(16) == 15 ? ONE_OF(ODD) : PICK(limit);
}

static double any_real(double usual) {
  static const double ODD[] = {0, -0.0, -1, 0.5, 1e-300, 1e6, 4294967296, 1e300, INFINITY, NAN};
  return PICK(16) == 15 ? ONE_OF(ODD) : usual;
}

static double *any_reals(const double *usual, int count) {
  if (PICK(8) == 7) return NULL;
  double *values =
      memcpy(room(sizeof *usual * (size_t)count), usual, sizeof *usual * (size_t)count);
  int odd = PICK(count);
  values[odd] = any_real(PICK(4) == 3 ? PICK(256) / 255.0 : values[odd]);
  return values;
}

/* No limit is raised so far that an execution takes long. */
static uint64_t any_limit(tintype_limit limit) {
  uint64_t most = limit == TINTYPE_LIMIT_PIXELS  ? MOST_PIXELS
                  : limit == TINTYPE_LIMIT_SCANS ? MOST_SCANS
                                                 : MOST_MEMORY;
  return most >> PICK(24);
}

#define SET_LIMIT(owner, object) \
  (which = any_int(4),           \
   changed(owner, tintype_##object##_set_limit(object, which, any_limit(which))))

/* The size that the DCT encoder has been told. */
static uint64_t dct_size[3];

static void set_dct_encoder(tintype_dct_key key, double value) {
  if (!changed(DCT_ENCODER, tintype_dct_encoder_set(dct_encoder, key, value))) return;
  if (key >= TINTYPE_DCT_COLUMNS && key <= TINTYPE_DCT_COLORS) dct_size[key - 1] = (uint64_t)value;
}

static tintype_status set_huff_tables(void) {
  static const uint8_t DC[] = {0, 0, 0, 12, [16] = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  uint8_t ac[16 + 162] = {[7] = 162, [16 + 161] = 0xF0};
  for (int at = 0; at < 160; at++) ac[16 + at] = (uint8_t)(at / 10 * 16 + at % 10 + 1);
  if (PICK(4) == 3) ac[PICK(COUNT(ac))] = (uint8_t)PICK(256);
  size_t count = (size_t)PICK(10), *sizes = room(count * sizeof *sizes);
  const uint8_t **tables = room(count * sizeof *tables);
  for (size_t at = 0, odd = (size_t)PICK(32); at < count; at++) {
    Span table = at == odd ? any_bytes() : at % 2 ? (Span){ac, sizeof ac} : (Span){DC, sizeof DC};
    tables[at] = table.data, sizes[at] = table.size;
  }
  return tintype_dct_encoder_set_huff_tables(dct_encoder, tables, sizes, count);
}

static void call_dct_encoder(void) {
  tintype_dct_encoder *e = dct_encoder;
  tintype_limit which;
  size_t count = (size_t)PICK(6), taken, given;
  Span in, out;
  switch (PICK(16)) {
    case 1: SET_LIMIT(DCT_ENCODER, dct_encoder); break;
    case 2: changed(DCT_ENCODER, tintype_dct_encoder_set_ycbcr(e, PICK(4) ? color : NULL)); break;
    case 3: {
      int *factors = room(2 * count * sizeof *factors);
      for (size_t at = 0; at < 2 * count; at++) factors[at] = any_int(4) | (PICK(2) == 0);
      changed(DCT_ENCODER, tintype_dct_encoder_set_sampling(e, PICK(8) ? factors : NULL,
                                                            factors + count, count));
      break;
    }
    case 4: {
      double *steps = room(64 * count * sizeof *steps), step = any_real(PICK(256));
      for (size_t at = 0; at < 64 * count; at++) steps[at] = step + (double)(at % 67);
      changed(DCT_ENCODER, tintype_dct_encoder_set_quant_tables(e, steps, count));
      break;
    }
    case 5: changed(DCT_ENCODER, set_huff_tables()); break;
    case 6:
      in = any_bytes();
      changed(DCT_ENCODER, tintype_dct_encoder_set_markers(e, in.data, in.size));
      break;
    case 7:
      in = any_bytes(), count = (size_t)PICK(256) << PICK(6);
      changed(DCT_ENCODER,
              tintype_dct_encoder_process(e, in.data, in.size, &taken, room(count), count, &given));
      REQUIRE(taken <= in.size && given <= count);
      break;
    case 8: changed(DCT_ENCODER, tintype_dct_encoder_reset(e)); break;
    case 9 ... 12:
      which = any_int(17), set_dct_encoder((int)which, any_real(PICK(2 << PICK(6))));
      break;
    default:
      in = bytes_for(dct_size[0] * dct_size[1] * dct_size[2]);
      if (changed(DCT_ENCODER, tintype_dct_encode(e, in.data, in.size, &out.data, &out.size)))
        borrow(DCT_ENCODER, RESULT, out.data, out.size);
  }
}

static void call_dct_decoder(void) {
  tintype_dct_decoder *d = dct_decoder;
  tintype_limit which;
  size_t count = (size_t)PICK(256) << PICK(8), taken, given;
  Span in = result_of(DCT_ENCODER), out;
  uint32_t shared;
  switch (PICK(12)) {
    case 1: SET_LIMIT(DCT_DECODER, dct_decoder); break;
    case 2: changed(DCT_DECODER, tintype_dct_decoder_set_ycbcr(d, PICK(4) ? color : NULL)); break;
    case 3 ... 4:
      changed(DCT_DECODER, tintype_dct_decoder_process(d, in.data, in.size, PICK(2), &taken,
                                                       room(count), count, &given));
      REQUIRE(taken <= in.size && given <= count);
      break;
    case 5: asked(DCT_DECODER, tintype_dct_decoder_size(d, &shared, &shared, NULL)); break;
    case 6: asked(DCT_DECODER, tintype_dct_decoder_damage(d)); break;
    case 7: changed(DCT_DECODER, tintype_dct_decoder_reset(d)); break;
    case 8 ... 10:
      changed(DCT_DECODER, tintype_dct_decoder_set(d, any_int(17), any_real(PICK(2 << PICK(6)))));
      break;
    default:
      if (!changed(DCT_DECODER,
                   tintype_dct_decode(d, in.data, in.size, &taken, &out.data, &out.size)))
        break;
      REQUIRE(taken <= in.size);
      borrow(DCT_DECODER, RESULT, out.data, out.size);
  }
}

static void call_jfif(void) {
  static const int FORMS[] = {0, 16, 17, 19, 18};
  Span in = result_of(PICK(2) ? JFIF : DCT_ENCODER), out;
  int form = ONE_OF(FORMS), width = any_int(8), height = any_int(8), shared;
  const char *report;
  switch (PICK(10)) {
    case 0: changed(JFIF, tintype_jfif_read(jfif, in.data, in.size)); break;
    case 1: asked(JFIF, tintype_jfif_get(jfif, &shared, NULL, &shared, &shared, &out.size)); break;
    case 2: changed(JFIF, tintype_jfif_set(jfif, 99 + PICK(5), any_int(4), width, height)); break;
    case 3:
      if (asked(JFIF, tintype_jfif_thumbnail(jfif, (size_t)any_int(3), NULL, &width, &height,
                                             &out.data, &out.size)))
        borrow(JFIF, LASTING, out.data, out.size);
      break;
    case 4 ... 5:
      out.size = (size_t)(uint8_t)width * (uint8_t)height;
      if (form != 16) in = bytes_for(form == 17 ? 768 + out.size : 3 * out.size);
      changed(JFIF, tintype_jfif_add_thumbnail(jfif, form, width, height, in.data, in.size));
      break;
    case 6: changed(JFIF, tintype_jfif_clear_thumbnails(jfif)); break;
    case 7:
      if (asked(JFIF, tintype_jfif_segments(jfif, &out.data, &out.size)))
        borrow(JFIF, LASTING, out.data, out.size);
      break;
    case 8:
      if (asked(JFIF, tintype_jfif_insert(jfif, in.data, in.size, &out.data, &out.size)))
        end_loans(JFIF, RESULT), borrow(JFIF, RESULT, out.data, out.size);
      break;
    default:
      asked(JFIF, tintype_jfif_check(jfif, in.data, in.size, &report));
      borrow_text(JFIF, LASTING, report);
  }
}

static void call_colorimetry(void) {
  static const double SHARES[] = {0.2126, 0.7152, 0.0722}, VIDEO[] = {16, 235, 128, 240, 128, 240},
                      WHITE[] = {0.3127, 0.329}, PRIMARIES[] = {0.64, 0.33, 0.3, 0.6, 0.15, 0.06};
  static const uint16_t RANGES[] = {0, 1, 0, 1, 0, 1, 3, 2, 200};
  size_t count = (size_t)PICK(200);
  double *codes = any_reals(VIDEO, 6);
  Span in = any_bytes(), out;
  switch (PICK(8)) {
    case 0:
      changed(COLOR, tintype_colorimetry_set_ycbcr(color, any_reals(SHARES, 3), codes, any_int(3)));
      break;
    case 1: asked(COLOR, tintype_colorimetry_rgb_to_ycbcr(color, room(3 * count), count)); break;
    case 2: asked(COLOR, tintype_colorimetry_ycbcr_to_rgb(color, room(3 * count), count)); break;
    case 3:
      changed(COLOR, tintype_colorimetry_set_primaries(color, any_reals(WHITE, 2),
                                                       any_reals(PRIMARIES, 6), any_int(10)));
      break;
    case 4:
      count = (size_t)(PICK(2) ? 1 : 3) << PICK(10);
      if (2 * count > in.size) in.data = NULL;
      changed(COLOR, tintype_colorimetry_set_transfer(color, (const void *)in.data, count,
                                                      PICK(2) ? RANGES + PICK(4) : NULL, codes));
      break;
    case 5:
      asked(COLOR, tintype_colorimetry_to_xyz(color, codes, room(6 * sizeof *codes), 2));
      break;
    case 6: asked(COLOR, tintype_colorimetry_to_srgb(color, codes, codes, 2)); break;
    default:
      if (asked(COLOR, tintype_colorimetry_icc_profile(color, &out.data, &out.size)))
        borrow(COLOR, LASTING, out.data, out.size);
  }
}

static tintype_jxr_property any_property(void) { return PICK(4) ? 32 + PICK(13) : any_int(10); }

static void encode_jxr(void) {
  static const struct {
    const char *name;
    unsigned bits;
  } FORMATS[] = {{"24bppRGB", 24},        {"32bppPBGRA", 32},
                 {"8bppGray", 8},         {"BlackWhite", 1},
                 {"64bppRGBAHalf", 64},   {"128bppPRGBAFloat", 128},
                 {"40bppCMYKAlpha", 40},  {"12bppYCC420", 12},
                 {"32bppCMYKDIRECT", 32}, {"32bppRGBE", 32},
                 {"16bppBGR565", 16},     {"80bpp5Channels", 80},
                 {"no such format", 8},   {NULL, 8}};
  int format = PICK(COUNT(FORMATS));
  uint32_t width = (uint32_t)any_int(40), height = (uint32_t)any_int(40);
  Span in = bytes_for(((uint64_t)width * FORMATS[format].bits + 7) / 8 * height), out;
  if (changed(JXR_ENCODER,
              tintype_jxr_encoder_encode(jxr_encoder, FORMATS[format].name, width, height, in.data,
                                         in.size, &out.data, &out.size)))
    borrow(JXR_ENCODER, RESULT, out.data, out.size);
}

static void call_jxr_encoder(void) {
  static const uint8_t EXIF[] = "II*\0\10\0\0\0\1\0\17\1\2\0\3\0\0\0ab\0\0\0\0\0";
  static const uint32_t VALUES[] = {0, 1, 1, 2, 6, 16, 32, 50, 100, 400, 420, 422, UINT32_MAX};
  tintype_jxr_encoder *e = jxr_encoder;
  tintype_limit which;
  Span in = PICK(2) ? (Span){EXIF, sizeof EXIF} : any_bytes();
  switch (PICK(10)) {
    case 1: SET_LIMIT(JXR_ENCODER, jxr_encoder); break;
    case 2: changed(JXR_ENCODER, tintype_jxr_encoder_set_resolution(e, any_real(96), 72)); break;
    case 3:
      changed(JXR_ENCODER, tintype_jxr_encoder_set_metadata(e, any_int(3), in.data, in.size));
      break;
    case 4 ... 6:
      changed(JXR_ENCODER, tintype_jxr_encoder_set(e, any_property(), ONE_OF(VALUES)));
      break;
    default: encode_jxr();
  }
}

static void open_jxr(void) {
  /* The decoder goes on reading the bytes, so they must outlast their loan. */
  Span in = copy_of(result_of(JXR_ENCODER));
  if (in.data && in.size && PICK(4) == 3)
    ((uint8_t *)in.data)[in.size * (size_t)PICK(256) / 256] ^= 1 << PICK(8);
  changed(JXR_DECODER, tintype_jxr_decoder_open(jxr_decoder, in.data, in.size));
}

static void call_jxr_decoder(void) {
  tintype_jxr_decoder *d = jxr_decoder;
  tintype_limit which;
  uint32_t shared;
  uint64_t row = 0, all = 0;
  float resolution;
  const char *name;
  Span out;
  if (!asked(JXR_DECODER, tintype_jxr_decoder_get_output_size(d, &shared, NULL, &row, &all)))
    open_jxr();
  switch (PICK(14)) {
    case 1: SET_LIMIT(JXR_DECODER, jxr_decoder); break;
    case 2: changed(JXR_DECODER, tintype_jxr_decoder_select_image(d, any_int(2))); break;
    case 3: asked(JXR_DECODER, tintype_jxr_decoder_get(d, any_property(), &shared)); break;
    case 4:
      if (asked(JXR_DECODER, tintype_jxr_decoder_get_format(d, &name)))
        borrow_text(JXR_DECODER, LASTING, name);
      break;
    case 5: asked(JXR_DECODER, tintype_jxr_decoder_get_resolution(d, &resolution, NULL)); break;
    case 6 ... 7:
      if (asked(JXR_DECODER, tintype_jxr_decoder_get_metadata(d, any_int(3), &out.data, &out.size)))
        borrow(JXR_DECODER, LASTING, out.data, out.size);
      break;
    case 8: changed(JXR_DECODER, tintype_jxr_decoder_set_reduction(d, 1u << PICK(6))); break;
    case 9:
      changed(JXR_DECODER,
              tintype_jxr_decoder_set_region(d, any_int(8), any_int(8), any_int(24), any_int(24)));
      break;
    case 10:
      row = row % MOST_MEMORY * (uint64_t)PICK(20) / 2 % MOST_BYTES;
      asked(JXR_DECODER, tintype_jxr_decoder_read_rows(d, room(row), row, &out.size));
      break;
    case 11 ... 12:
      all = (all + (PICK(8) == 7)) % MOST_BYTES;
      asked(JXR_DECODER, tintype_jxr_decoder_decode(d, room(all), all));
      break;
    default: open_jxr();
  }
}

static void call_codec(void) {
  static const Owner MAKERS[] = {CODEC, DCT_ENCODER, JXR_ENCODER, JFIF};
  tintype_layout layout = PICK(8) ? 3 + PICK(2) : any_int(3);
  uint32_t width = (uint32_t)any_int(40), height = (uint32_t)any_int(40);
  tintype_limit which;
  Span in, out;
  switch (PICK(8)) {
    case 1: SET_LIMIT(CODEC, codec); break;
    case 2: changed(CODEC, tintype_codec_set_upright(codec, any_int(2))); break;
    case 3: {
      const char *name = tintype_jxr_format_name(any_int(256));
      REQUIRE(!name || strlen(name) > 4);
      break;
    }
    case 4 ... 5:
      in = bytes_for((uint64_t)width * height * (uint32_t)layout);
      if (asked(CODEC, tintype_encode_jpeg(codec, in.data, in.size, layout, width, height,
                                           any_int(102), &out.data, &out.size)))
        end_loans(CODEC, RESULT), borrow(CODEC, RESULT, out.data, out.size);
      break;
    default:
      in = result_of(ONE_OF(MAKERS));
      asked(CODEC,
            tintype_decode(codec, in.data, in.size, layout, &width, &height, &out.data, &out.size));
      REQUIRE(out.size == (size_t)width * height * layout && !out.data == !out.size);
      if (out.data) end_loans(CODEC, PIXELS), borrow(CODEC, PIXELS, out.data, out.size);
  }
}

/* The calls that take libjpeg's objects, in whatever state the script has left them. */
static void opt_in(void) {
  REQUIRE(tintype_jpeg_set_downsampling(&encoder, any_int(4)) != TINTYPE_ERROR_INTERNAL);
  REQUIRE(tintype_jpeg_set_upsampling(&decoder, any_int(4)) != TINTYPE_ERROR_INTERNAL);
  REQUIRE(tintype_jpeg_set_max_scans(&decoder, PICK(MOST_SCANS)) != TINTYPE_ERROR_INTERNAL);
  REQUIRE(tintype_jpeg_set_compress_threads(&encoder, 1 + BELOW(3)) != TINTYPE_ERROR_INTERNAL);
  REQUIRE(tintype_jpeg_set_decompress_threads(&decoder, 1 + BELOW(3)) != TINTYPE_ERROR_INTERNAL);
  REQUIRE(tintype_jpeg_set_compact(&encoder, any_int(3)) != TINTYPE_ERROR_INTERNAL);
}

#define CREATE_LIMITED(object)                                               \
  (object = tintype_##object##_new(),                                        \
   tintype_##object##_set_limit(object, TINTYPE_LIMIT_PIXELS, MOST_PIXELS),  \
   tintype_##object##_set_limit(object, TINTYPE_LIMIT_SCANS, MOST_SCANS),    \
   tintype_##object##_set_limit(object, TINTYPE_LIMIT_METADATA, MOST_BYTES), \
   tintype_##object##_set_limit(object, TINTYPE_LIMIT_MEMORY, MOST_MEMORY))

static void create_objects(void) {
  CREATE_LIMITED(dct_encoder), CREATE_LIMITED(dct_decoder);
  CREATE_LIMITED(jxr_encoder), CREATE_LIMITED(jxr_decoder), CREATE_LIMITED(codec);
  jfif = tintype_jfif_new(), color = tintype_colorimetry_new();
  set_dct_encoder(TINTYPE_DCT_COLUMNS, 1 + PICK(40));
  set_dct_encoder(TINTYPE_DCT_ROWS, 1 + PICK(40));
  set_dct_encoder(TINTYPE_DCT_COLORS, 1 + PICK(4));
}

static void free_objects(void) {
  tintype_dct_encoder_free(dct_encoder), tintype_dct_decoder_free(dct_decoder);
  tintype_jxr_encoder_free(jxr_encoder), tintype_jxr_decoder_free(jxr_decoder);
  tintype_jfif_free(jfif), tintype_colorimetry_free(color), tintype_codec_free(codec);
  loan_count = 0;
  while (block_count) free(blocks[--block_count]);
}

void call_tintype(const uint8_t *data, size_t size) {
  static void (*const CALLS[OWNERS])(void) = {call_dct_encoder, call_dct_decoder, call_jfif,
                                              call_colorimetry, call_jxr_encoder, call_jxr_decoder,
                                              call_codec};
  file = (Span){data, size};
  burst = (Choices){data + size * (size_t)BELOW(256) / 256, data + size};
  if (BELOW(4) == 0) return opt_in();
  create_objects();
  /* Calls come in runs on one object, which take it further. */
  for (int call = 0, owner = 0; call < MOST_CALLS && burst.next < burst.end; call++) {
    if (PICK(4) == 0) owner = PICK(OWNERS);
    CALLS[owner]();
    for (int at = 0; at < loan_count; at++)
      REQUIRE(!memcmp(loans[at].bytes.data, loans[at].copy, loans[at].bytes.size));
  }
  free_objects();
}
