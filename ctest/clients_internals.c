/* What programs do that know how libjpeg works inside. */

#define JPEG_INTERNALS
#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#endif

#include "support/check.h"

static struct jpeg_decompress_struct d;

static void skia_asks_for_sizes_without_a_header(void) {
  d.err = (void *)1;
  jpeg_create_decompress(&d);
  d.image_width = 1001, d.image_height = 333, d.out_color_space = JCS_EXT_BGRX;
  d.global_state = DSTATE_READY, d.scale_num = 3, d.scale_denom = 8;
  jpeg_calc_output_dimensions(&d);
  CHECK(d.output_width == 376 && d.output_height == 125 && d.output_components == 4);
  jpeg_destroy_decompress(&d);
}

static void lvgl_calls_the_marker_reader(void) {
  Bytes file = sample_file(PROGRESSIVE), start = {(unsigned char *)"\xFF\xD8\xFF\xE1\0\6Exif", 10};
  file = joined(start, (Bytes){file.data + 2, file.size - 2});
  create_decoder(&d);
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_save_markers(&d, JPEG_APP0 + 1, 0xFFFF);
  CHECK(!d.marker->saw_SOI);
  CHECK_EQUAL(d.marker->read_markers(&d), JPEG_REACHED_SOS);
  CHECK(d.marker->saw_SOI && d.marker->saw_SOF && d.image_width == WIDTH);
  CHECK(d.marker_list->data_length == 4 && !memcmp(d.marker_list->data, "Exif", 4));
  CHECK_EQUAL(d.global_state, DSTATE_START);

  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  jpeg_start_decompress(&d);
  CHECK(d.inputctl->has_multiple_scans && d.inputctl->eoi_reached);
  CHECK_EQUAL(d.inputctl->consume_input(&d), JPEG_REACHED_EOI);
  jpeg_destroy_decompress(&d);
}

static Bytes second_pass(Bytes file, int first_number) {
  Bytes pixels;
  open_decoder(&d, file);
  d.buffered_image = TRUE, d.do_block_smoothing = FALSE;
  d.input_scan_number = first_number;
  jpeg_start_decompress(&d);
  for (int pass = 0; pass < 2; pass++) {
    CHECK_EQUAL(d.input_scan_number, first_number + pass);
    jpeg_start_output(&d, d.input_scan_number);
    pixels = read_rest(&d);
    jpeg_finish_output(&d);
  }
  jpeg_destroy_decompress(&d);
  return pixels;
}

static void openjdk_numbers_the_first_scan_itself(void) {
  Bytes file = sample_file(PROGRESSIVE);
  CHECK(same_bytes(second_pass(file, 4), second_pass(file, 1)));
}

static void halve(JQUANT_TBL *table) {
  for (int at = 1; at < DCTSIZE2; at++) table->quantval[at] /= 2;
}

static void a_component_is_dequantised_by_its_own_table(void) {
  Bytes file = sample_file(BASELINE), plain = decode(file);
  open_decoder(&d, file);
  halve(d.quant_tbl_ptrs[0]);
  JQUANT_TBL own = *d.quant_tbl_ptrs[0];
  Bytes expected = read_and_close(&d);
  CHECK(!same_bytes(expected, plain));

  open_decoder(&d, file);
  d.comp_info[0].quant_table = &own;
  CHECK(same_bytes(read_and_close(&d), expected));

  open_decoder(&d, file);
  d.buffered_image = TRUE;
  jpeg_start_decompress(&d);
  halve(d.comp_info[0].quant_table);
  jpeg_start_output(&d, 1);
  CHECK(same_bytes(read_rest(&d), expected));
  jpeg_destroy_decompress(&d);
}

static void a_negative_memory_limit_is_none(void) {
  Bytes file = sample_file(PROGRESSIVE), expected = decode(file);
  open_decoder(&d, file);
  d.mem->max_memory_to_use = -1;
  CHECK(same_bytes(read_and_close(&d), expected));
}

static void nothing_is_read_past_the_end_of_an_overstated_source(void) {
  Bytes file = sample_file(BASELINE), expected = decode(file);
  /* No system has larger pages. */
  size_t page = 1 << 16, room = (file.size / page + 1) * page;
#ifdef _WIN32
  unsigned char *pages = VirtualAlloc(NULL, room + page, MEM_RESERVE, PAGE_NOACCESS);
  CHECK(pages && VirtualAlloc(pages, room, MEM_COMMIT, PAGE_READWRITE));
#else
  unsigned char *pages = mmap(NULL, room + page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(pages != MAP_FAILED && !mprotect(pages, room, PROT_READ | PROT_WRITE));
#endif
  open_decoder(&d, (Bytes){memcpy(pages + room - file.size, file.data, file.size), 1ul << 30});
  CHECK(same_bytes(read_and_close(&d), expected));
}

int main(void) {
  RUN(skia_asks_for_sizes_without_a_header);
  RUN(lvgl_calls_the_marker_reader);
  RUN(openjdk_numbers_the_first_scan_itself);
  RUN(a_component_is_dequantised_by_its_own_table);
  RUN(a_negative_memory_limit_is_none);
  RUN(nothing_is_read_past_the_end_of_an_overstated_source);
  return finish_tests();
}
