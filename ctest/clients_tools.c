/* What image converters and lossless rotators do to libjpeg. */

#define JPEG_INTERNALS
#include "support/check.h"

static struct jpeg_decompress_struct d;
static struct jpeg_compress_struct c;

static char comment[100];

static int pull_byte(j_decompress_ptr cinfo) {
  CHECK(cinfo->src->bytes_in_buffer--);
  return *cinfo->src->next_input_byte++;
}

static boolean pull_comment(j_decompress_ptr cinfo) {
  CHECK_EQUAL(cinfo->unread_marker, JPEG_COM);
  CHECK_EQUAL(pull_byte(cinfo), 0);
  for (int left = pull_byte(cinfo) - 2; left; left--)
    comment[strlen(comment)] = (char)pull_byte(cinfo);
  return TRUE;
}

static void imagemagick_pulls_segments_from_the_source(void) {
  Bytes file = sample_file(PROGRESSIVE), expected = decode(file);
  Bytes first = {(unsigned char *)"\xFF\xD8\xFF\xFE\x00\x08" "before", 12};
  Bytes second = {(unsigned char *)"\xFF\xFE\x00\x09" "between", 11};
  unsigned long at = (unsigned long)find_marker(file, SOS, 1);
  file = joined(joined(first, (Bytes){file.data + 2, at - 2}),
                joined(second, (Bytes){file.data + at, file.size - at}));
  create_decoder(&d);
  jpeg_set_marker_processor(&d, JPEG_COM, pull_comment);
  CHECK_ERROR(JERR_UNKNOWN_MARKER, jpeg_set_marker_processor(&d, SOS, pull_comment));
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  CHECK(!strcmp(comment, "before"));
  CHECK(same_bytes(read_and_close(&d), expected));
  CHECK(!strcmp(comment, "beforebetween"));
}

static void imagemagick_and_libvips_count_warnings(void) {
  Bytes file = sample_file(FINE);
  decode(file);
  CHECK_EQUAL(trap.manager.num_warnings, 0);
  decode((Bytes){file.data, file.size / 2});
  CHECK_EQUAL(trap.manager.num_warnings, 2);

  /* Each missing interval costs a search for its marker, which ends at once. */
  file = sample_file(RESTARTS);
  decode((Bytes){file.data, (unsigned long)find_marker(file, JPEG_RST0 + 3, 0)});
  CHECK_EQUAL(trap.manager.num_warnings, 13);

  /* No data, where a marker should follow each of 45 MCUs. The usual method counts as ours does. */
  file.data[find_marker(file, 0xDD, 0) + 5] = 1;
  file.size = (unsigned long)find_marker(file, SOS, 0) + 14;
  struct jpeg_error_mgr usual;
  for (int is_usual = 0; is_usual < 2; is_usual++) {
    open_decoder(&d, file);
    if (is_usual) d.err->emit_message = jpeg_std_error(&usual)->emit_message;
    /* It would print the first. */
    d.err->num_warnings = 1;
    read_and_close(&d);
    CHECK_EQUAL(trap.manager.num_warnings, 1 + 2 + 44);
  }
}

static void libvips_adds_messages_and_asks_about_scans(void) {
  static const char *const TEXTS[] = {"first %d", "second %s", NULL};
  char text[JMSG_LENGTH_MAX];
  for (int options = BASELINE; options <= PROGRESSIVE; options++) {
    open_decoder(&d, sample_file(options));
    CHECK_EQUAL(jpeg_has_multiple_scans(&d), options == PROGRESSIVE);
    d.err->addon_message_table = TEXTS;
    d.err->first_addon_message = 1000;
    d.err->last_addon_message = 1001;
    CHECK_ERROR(1001, ERREXITS(&d, 1001, "text"));
    d.err->format_message(COMMON(&d), text);
    CHECK(!strcmp(text, "second text"));
    jpeg_destroy_decompress(&d);
  }
}

/* Copies the coefficients of `file` through arrays of the client's, upside down if so asked. */
static Bytes copy_blocks(Bytes file, bool flip) {
  jvirt_barray_ptr own[3];
  Bytes copy;
  open_decoder(&d, file);
  for (int index = 0; index < 3; index++) {
    jpeg_component_info *component = &d.comp_info[index];
    own[index] = d.mem->request_virt_barray(
        COMMON(&d), JPOOL_IMAGE, FALSE,
        (JDIMENSION)jround_up(component->width_in_blocks, component->h_samp_factor),
        (JDIMENSION)(jdiv_round_up(HEIGHT, 16) * component->v_samp_factor),
        (JDIMENSION)component->v_samp_factor);
  }
  jvirt_barray_ptr *read = jpeg_read_coefficients(&d);
  open_encoder(&c, &copy, JCS_GRAYSCALE, 1);
  jpeg_copy_critical_parameters(&d, &c);
  jpeg_write_coefficients(&c, own);
  /* The rotators fill the arrays only now. */
  for (int index = 0; index < 3; index++) {
    JDIMENSION width = d.comp_info[index].width_in_blocks,
               height = d.comp_info[index].height_in_blocks;
    for (JDIMENSION y = 0; y < height; y++) {
      JBLOCKROW to = *d.mem->access_virt_barray(COMMON(&d), own[index], y, 1, TRUE);
      jcopy_block_row(
          *d.mem->access_virt_barray(COMMON(&d), read[index], flip ? height - 1 - y : y, 1, FALSE),
          to, width);
      for (JDIMENSION at = 0; flip && at < width * DCTSIZE2; at++)
        if (at / DCTSIZE % 2) to[at / DCTSIZE2][at % DCTSIZE2] *= -1;
    }
  }
  jpeg_finish_compress(&c);
  jpeg_destroy_compress(&c);
  jpeg_finish_decompress(&d);
  jpeg_destroy_decompress(&d);
  keep(copy.data);
  return copy;
}

static void jpegtran_flips_without_loss(void) {
  Bytes file = sample_file(BASELINE), flipped = copy_blocks(file, true);
  CHECK(same_bytes(copy_blocks(sample_file(PROGRESSIVE), false), file));
  CHECK(!same_bytes(flipped, file));
  CHECK(same_bytes(copy_blocks(flipped, true), file));
}

static void rotators_link_to_private_helpers(void) {
  JSAMPLE from[] = "abcd", to[] = "....", *sources[] = {NULL, from}, *targets[] = {to};
  jcopy_sample_rows(sources, 1, targets, 0, 1, 3);
  CHECK(!memcmp(to, "abc.", 4));
  jzero_far(to, 2);
  CHECK(!memcmp(to, "\0\0c.", 4));
  CHECK(jdiv_round_up(17, 8) == 3 && jround_up(17, 8) == 24 && jround_up(16, 8) == 16);
  CHECK(jpeg_natural_order[2] == 8 && jpeg_natural_order[35] == 56 && jpeg_natural_order[79] == 63);
}

int main(void) {
  RUN(imagemagick_pulls_segments_from_the_source);
  RUN(imagemagick_and_libvips_count_warnings);
  RUN(libvips_adds_messages_and_asks_about_scans);
  RUN(jpegtran_flips_without_loss);
  RUN(rotators_link_to_private_helpers);
  return finish_tests();
}
