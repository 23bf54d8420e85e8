/* DCTEncode and DCTDecode through tintype.h. */

#include "../support/check.h"
#include "../support/heap.h"

#include <tintype.h>

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

enum { SIZE = WIDTH * HEIGHT * 3, APP14 = 0xEE, DRI = 0xDD };
static uint8_t picture[SIZE];
static tintype_dct_encoder *encoder;
static tintype_dct_decoder *decoder;

static void close_filters(void) {
  tintype_dct_encoder_free(encoder);
  tintype_dct_decoder_free(decoder);
  encoder = NULL;
  decoder = NULL;
}

static void open_filters(void) {
  close_filters();
  encoder = tintype_dct_encoder_new();
  decoder = tintype_dct_decoder_new();
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_COLUMNS, WIDTH));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_ROWS, HEIGHT));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_COLORS, 3));
}

static Bytes copy_of(const uint8_t *data, size_t size) {
  Bytes copy = {keep(malloc(size)), size};
  memcpy(copy.data, data, size);
  return copy;
}

static Bytes encoded(void) {
  const uint8_t *stream;
  size_t size;
  OK(tintype_dct_encode(encoder, picture, SIZE, &stream, &size));
  return copy_of(stream, size);
}

static Bytes decoded(Bytes stream) {
  const uint8_t *samples;
  size_t consumed, size;
  OK(tintype_dct_decode(decoder, stream.data, stream.size, &consumed, &samples, &size));
  CHECK_EQUAL(consumed, stream.size);
  return copy_of(samples, size);
}

static bool encoder_says(const char *words) {
  return strstr(tintype_dct_encoder_message(encoder), words);
}
static bool decoder_says(const char *words) {
  return strstr(tintype_dct_decoder_message(decoder), words);
}

static void libjpeg_reads_a_preset_as_the_smooth_filter_does(void) {
  open_filters();
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_PRESET, 6));
  Bytes stream = encoded();
  CHECK_EQUAL(stream.data[find_marker(stream, APP14, 0) + 11], 0x80);
  CHECK(mean_error(decoded(stream)) < 4);
  CHECK(!same_bytes(decoded(stream), decode(stream)));
  OK(tintype_dct_decoder_set(decoder, TINTYPE_DCT_SMOOTH, 1));
  CHECK(same_bytes(decoded(stream), decode(stream)));
}

static void each_key_reaches_the_stream(void) {
  static const uint8_t comment[] = {0xFF, 0xFE, 0, 3, '!'};
  static const uint8_t dc[] = {0, 0, 0, 12, [16] = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  uint8_t ac[16 + 162] = {[7] = 162, [16 + 161] = 0xF0};
  double steps[3 * 64];
  for (int i = 0; i < 160; i++) ac[16 + i] = i / 10 * 16 + i % 10 + 1;
  for (int i = 0; i < 3 * 64; i++) steps[i] = 1.5 + i % 64;
  const uint8_t *codes[] = {dc, ac, dc, ac, dc, ac};
  const size_t sizes[] = {sizeof dc, sizeof ac, sizeof dc, sizeof ac, sizeof dc, sizeof ac};

  open_filters();
  OK(tintype_dct_encoder_set_sampling(encoder, (int[]){4, 3, 1}, (int[]){3, 2, 1}, 3));
  OK(tintype_dct_encoder_set_quant_tables(encoder, steps, 3));
  OK(tintype_dct_encoder_set_huff_tables(encoder, codes, sizes, 6));
  OK(tintype_dct_encoder_set_markers(encoder, comment, sizeof comment));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_QFACTOR, 2));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_COLOR_TRANSFORM, 0));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_NO_MARKER, 1));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_RESYNC, 7));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_BLEND, 65535));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_PICKY, 1));
  CHECK_EQUAL(tintype_dct_encode(encoder, picture, SIZE, NULL, NULL), TINTYPE_ERROR_ARGUMENT);
  CHECK(encoder_says("HSamples is [4, 3, 1] and VSamples is [3, 2, 1]"));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_RELAX, 1));
  CHECK_EQUAL(*tintype_dct_encoder_message(encoder), 0);

  Bytes stream = encoded();
  CHECK(!memcmp(stream.data + 2, comment, sizeof comment));
  CHECK(!memcmp(stream.data + find_marker(stream, DQT, 0) + 4, "\0\3\5\7", 4));
  CHECK(!memcmp(stream.data + find_marker(stream, SOF1, 0) + 10, "\1\x43\0\2\x32\0\3\x11\0", 9));
  CHECK(!memcmp(stream.data + find_marker(stream, DHT, 1) + 5, ac, sizeof ac));
  CHECK_EQUAL(stream.data[find_marker(stream, DRI, 0) + 5], 7);
  CHECK(find_marker(stream, DQT, 1) < 0 && find_marker(stream, DHT, 2) < 0);
  CHECK(find_marker(stream, APP14, 0) < 0);
  CHECK(mean_error(decoded(stream)) > 20);
  OK(tintype_dct_decoder_set(decoder, TINTYPE_DCT_COLOR_TRANSFORM, 0));
  CHECK(mean_error(decoded(stream)) < 5);
}

static void single_bytes_give_what_one_call_does(void) {
  open_filters();
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_OPTIMIZE, 1));
  Bytes stream = encoded(), samples = decoded(stream);
  Bytes followed = joined(stream, stream);
  size_t in = 0, out = 0, consumed, produced;
  tintype_status status;
  uint8_t byte;
  do {
    status = tintype_dct_encoder_process(encoder, picture + in, in < SIZE, &consumed, &byte, 1,
                                         &produced);
    in += consumed;
    if (produced) CHECK_EQUAL(byte, stream.data[out++]);
    if (in == 1)
      CHECK_EQUAL(tintype_dct_encoder_set(encoder, TINTYPE_DCT_BLEND, 1), TINTYPE_ERROR_STATE);
  } while (status > 0);
  CHECK(status == TINTYPE_OK && in == SIZE && out == stream.size);

  uint32_t columns, rows, colors;
  OK(tintype_dct_decoder_reset(decoder));
  CHECK_EQUAL(tintype_dct_decoder_size(decoder, &columns, &rows, &colors), TINTYPE_NEED_INPUT);
  CHECK_EQUAL(tintype_dct_decoder_process(decoder, stream.data, stream.size, 0, &in, NULL, 0, NULL),
              TINTYPE_NEED_OUTPUT);
  OK(tintype_dct_decoder_size(decoder, &columns, &rows, &colors));
  CHECK(columns == WIDTH && rows == HEIGHT && colors == 3);
  out = 0;
  do {
    status = tintype_dct_decoder_process(decoder, followed.data + in, 1, 0, &consumed, &byte, 1,
                                         &produced);
    in += consumed;
    if (produced) CHECK_EQUAL(byte, samples.data[out++]);
  } while (status > 0);
  CHECK(status == TINTYPE_OK && in == stream.size && out == SIZE);
}

static tintype_status try_decoding(Bytes stream) {
  return tintype_dct_decode(decoder, stream.data, stream.size, NULL, NULL, NULL);
}

static void bad_streams_are_named_and_the_object_goes_on(void) {
  open_filters();
  Bytes stream = encoded(), samples = decoded(stream), cut = {stream.data, stream.size - 99};
  CHECK_EQUAL(try_decoding((Bytes){(uint8_t *)"GIF89a", 6}), TINTYPE_ERROR_DATA);
  CHECK(decoder_says("0x47 0x49"));
  CHECK_EQUAL(try_decoding((Bytes){NULL, 0}), TINTYPE_ERROR_DATA);
  CHECK_EQUAL(try_decoding(cut), TINTYPE_ERROR_DATA);
  OK(tintype_dct_decoder_set(decoder, TINTYPE_DCT_SALVAGE, 1));
  OK(try_decoding(cut));
  CHECK_EQUAL(tintype_dct_decoder_damage(decoder), TINTYPE_ERROR_DATA);
  CHECK(decoder_says("the data ends"));

  stream.data[find_marker(stream, SOF0, 0) + 6] = 0;
  CHECK_EQUAL(try_decoding(stream), TINTYPE_ERROR_DATA);
  CHECK(decoder_says("the height is 0"));
  OK(tintype_dct_decoder_set(decoder, TINTYPE_DCT_ROWS, HEIGHT));
  CHECK(same_bytes(decoded(stream), samples));
  OK(tintype_dct_decoder_damage(decoder));

  OK(tintype_dct_decoder_set(decoder, TINTYPE_DCT_PICKY, 1));
  CHECK_EQUAL(try_decoding(sample_file(PROGRESSIVE)), TINTYPE_ERROR_DATA);
  CHECK(decoder_says("progressive"));
  OK(tintype_dct_decoder_set_limit(decoder, TINTYPE_LIMIT_PIXELS, 99));
  CHECK_EQUAL(try_decoding(stream), TINTYPE_ERROR_LIMIT);
  CHECK(decoder_says("limit of 99"));
}

static void bad_arguments_are_named(void) {
  open_filters();
  CHECK_EQUAL(tintype_dct_encoder_set(NULL, TINTYPE_DCT_ROWS, 1), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_dct_encoder_set(encoder, TINTYPE_DCT_ROWS, -2.5), TINTYPE_ERROR_ARGUMENT);
  CHECK(encoder_says("Rows is -2.5"));
  CHECK_EQUAL(tintype_dct_encoder_set(encoder, TINTYPE_DCT_BLEND, 65536), TINTYPE_ERROR_ARGUMENT);
  CHECK(encoder_says("Blend is 65536"));
  CHECK_EQUAL(tintype_dct_decoder_set(decoder, TINTYPE_DCT_BLEND, 1), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_dct_encoder_set_limit(encoder, (tintype_limit)77, 1), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_dct_encode(encoder, NULL, SIZE, NULL, NULL), TINTYPE_ERROR_ARGUMENT);
  CHECK(encoder_says("samples is null"));
  CHECK_EQUAL(tintype_dct_encode(encoder, picture, SIZE - 1, NULL, NULL), TINTYPE_ERROR_ARGUMENT);
  CHECK(mean_error(decoded(encoded())) < 5);
}

static void video_ycbcr_needs_the_same_coding_to_decode(void) {
  tintype_colorimetry *video = tintype_colorimetry_new();
  OK(tintype_colorimetry_set_ycbcr(video, (double[]){0.2126, 0.7152, 0.0722},
                                   (double[]){16, 235, 128, 240, 128, 240}, TINTYPE_COSITED));
  open_filters();
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_PRESET, 5));
  OK(tintype_dct_encoder_set_ycbcr(encoder, video));
  Bytes stream = encoded();
  double as_jfif = mean_error(decoded(stream));
  OK(tintype_dct_decoder_set_ycbcr(decoder, video));
  tintype_colorimetry_free(video);
  CHECK(mean_error(decoded(stream)) < 3 && as_jfif > 5);
}

static void every_allocation_may_fail(void) {
  for (int progressive = 0; progressive < 2; progressive++) {
    bool refused = true;
    for (long turn = 1; refused; turn++) {
      close_filters();
      long blocks = live_blocks;
      const uint8_t *stream;
      size_t size;
      open_filters();
      OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_PRESET, 6));
      OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_PROGRESSIVE, progressive));
      allocations_until_refusal = turn;
      tintype_status status = tintype_dct_encode(encoder, picture, SIZE, &stream, &size);
      if (status == TINTYPE_OK) status = try_decoding((Bytes){(uint8_t *)stream, size});
      refused = !allocations_until_refusal;
      allocations_until_refusal = 0;
      CHECK_EQUAL(status, refused ? TINTYPE_ERROR_MEMORY : TINTYPE_OK);
      close_filters();
      CHECK_EQUAL(live_blocks, blocks);
    }
  }
  allocations_until_refusal = 1;
  CHECK(!tintype_dct_decoder_new());
}

/* Sets the sampling factors of all three components, with Y's first. */
static void sample(j_compress_ptr cinfo, int luma, int chroma) {
  for (int i = 0; i < 3; i++) {
    cinfo->comp_info[i].h_samp_factor = i ? chroma : luma;
    cinfo->comp_info[i].v_samp_factor = 1;
  }
}

static void a_libjpeg_program_opts_in(void) {
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  Bytes files[2];
  open_filters();
  for (int blend = 0; blend < 2; blend++) {
    open_encoder(&c, &files[blend], JCS_RGB, 3);
    sample(&c, 3, 2);
    CHECK_ERROR(JERR_FRACT_SAMPLE_NOTIMPL, jpeg_start_compress(&c, TRUE));
    jpeg_abort_compress(&c);
    CHECK_EQUAL(tintype_jpeg_set_downsampling(&c, TINTYPE_RESAMPLE_ADOBE), TINTYPE_ERROR_ARGUMENT);
    OK(tintype_jpeg_set_downsampling(&c, blend ? TINTYPE_RESAMPLE_BLEND : TINTYPE_RESAMPLE_CHOP));
    write_and_close(&c, &files[blend]);

    open_decoder(&d, files[blend]);
    CHECK_ERROR(JERR_FRACT_SAMPLE_NOTIMPL, jpeg_start_decompress(&d));
    jpeg_destroy_decompress(&d);
    open_decoder(&d, files[blend]);
    OK(tintype_jpeg_set_upsampling(&d, TINTYPE_RESAMPLE_ADOBE));
    Bytes pixels = read_and_close(&d);
    CHECK(same_bytes(pixels, decoded(files[blend])));
    CHECK(mean_error(pixels) < 4);
  }
  CHECK(!same_bytes(files[0], files[1]));
  CHECK_EQUAL(tintype_jpeg_set_upsampling(NULL, TINTYPE_RESAMPLE_ADOBE), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_jpeg_set_upsampling(&d, TINTYPE_RESAMPLE_ADOBE), TINTYPE_ERROR_ARGUMENT);
}

static void table_2_goes_with_scaling_cropping_and_skipping(void) {
  open_filters();
  OK(tintype_dct_encoder_set_sampling(encoder, (int[]){3, 2, 1}, (int[]){2, 1, 1}, 3));
  Bytes across = encoded();
  OK(tintype_dct_encoder_set_sampling(encoder, NULL, (int[]){4, 3, 2}, 3));
  Bytes files[] = {across, encoded()};
  for (int turn = 0; turn < 32; turn++) {
    struct jpeg_decompress_struct whole, part;
    j_decompress_ptr both[] = {&whole, &part};
    for (int i = 0; i < 2; i++) {
      open_decoder(both[i], files[turn % 2]);
      OK(tintype_jpeg_set_upsampling(both[i], TINTYPE_RESAMPLE_ADOBE));
      both[i]->scale_num = 1 + turn / 2;
      both[i]->scale_denom = 8;
      jpeg_start_decompress(both[i]);
    }
    Bytes expected = read_rest(&whole);
    JDIMENSION left = whole.output_width / 2, width = left / 2, top = whole.output_height * 2 / 3;
    JSAMPROW row = keep(malloc(3 * whole.output_width));
    jpeg_crop_scanline(&part, &left, &width);
    jpeg_skip_scanlines(&part, top);
    CHECK_EQUAL(jpeg_read_scanlines(&part, &row, 1), 1);
    CHECK(!memcmp(row, expected.data + 3 * (top * whole.output_width + left), 3 * width));
    jpeg_destroy_decompress(&whole);
    jpeg_destroy_decompress(&part);
  }
}

static void a_libjpeg_program_sets_the_scan_limit(void) {
  struct jpeg_decompress_struct d;
  open_decoder(&d, sample_file(PROGRESSIVE));
  OK(tintype_jpeg_set_max_scans(&d, 9));
  CHECK_ERROR(JERR_TOO_MANY_SCANS, jpeg_start_decompress(&d));
  CHECK_EQUAL(tintype_jpeg_set_max_scans(&d, 10), TINTYPE_ERROR_STATE);
  jpeg_destroy_decompress(&d);
}

int main(void) {
  for (int i = 0; i < SIZE; i++) picture[i] = sample_at(i / 3 % WIDTH, i / 3 / WIDTH, i % 3);
  RUN(libjpeg_reads_a_preset_as_the_smooth_filter_does);
  RUN(each_key_reaches_the_stream);
  RUN(single_bytes_give_what_one_call_does);
  RUN(bad_streams_are_named_and_the_object_goes_on);
  RUN(bad_arguments_are_named);
  RUN(video_ycbcr_needs_the_same_coding_to_decode);
  RUN(every_allocation_may_fail);
  RUN(a_libjpeg_program_opts_in);
  RUN(table_2_goes_with_scaling_cropping_and_skipping);
  RUN(a_libjpeg_program_sets_the_scan_limit);
  close_filters();
  return finish_tests();
}
