/* The limits that protect a program which knows only jpeglib.h. */

#ifdef _WIN32
#include <windows.h>

#include <psapi.h>
#else
#include <sys/resource.h>
#endif

#include "../support/check.h"

static struct jpeg_decompress_struct d;

/* The sample file, with as many copies of its last scan as make `count` scans. */
static Bytes with_scans(int count) {
  Bytes file = sample_file(PROGRESSIVE);
  size_t last = (size_t)find_marker(file, SOS, 9), header = 10,
         more = (size_t)(count - 10) * header;
  Bytes copies = {keep(malloc(more)), more};
  for (size_t at = 0; at < more; at += header) memcpy(copies.data + at, file.data + last, header);
  return joined(joined((Bytes){file.data, file.size - 2}, copies),
                (Bytes){file.data + file.size - 2, 2});
}

static void a_thousand_scans_are_the_most(void) {
  CHECK_EQUAL(decode(with_scans(1000)).size, WIDTH * HEIGHT * 3);
  open_decoder(&d, with_scans(1001));
  CHECK_ERROR(JERR_TOO_MANY_SCANS, jpeg_start_decompress(&d));
  CHECK_EQUAL(trap.manager.msg_parm.i[0], 1000);
  jpeg_destroy_decompress(&d);
}

static long peak_megabytes(void) {
#ifdef _WIN32
  PROCESS_MEMORY_COUNTERS usage;
  CHECK(K32GetProcessMemoryInfo(GetCurrentProcess(), &usage, sizeof usage));
  return (long)(usage.PeakWorkingSetSize >> 20);
#else
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
#endif
}

/* A decoder for a file that claims 16384 x 16384 pixels, and has all its few bytes at hand. */
static void open_huge(int options, Feed *feed) {
  Bytes file = sample_file(options);
  memcpy(file.data + find_marker(file, options & PROGRESSIVE ? SOF2 : SOF0, 0) + 5, "\x40\0\x40\0",
         4);
  create_decoder(&d);
  attach_feed(&d, feed, file);
  feed_more(feed, (size_t)find_marker(file, SOS, 0) + 100);
  CHECK_EQUAL(jpeg_read_header(&d, TRUE), JPEG_HEADER_OK);
}

static void a_huge_claim_costs_little_until_its_data_arrives(void) {
  long before = peak_megabytes();
  for (int options = BASELINE; options <= PROGRESSIVE; options++) {
    Feed feed;
    open_huge(options, &feed);
    CHECK_EQUAL(jpeg_start_decompress(&d), options == BASELINE);
    /* Nor does it cost more when the file ends there. */
    feed.manager.next_input_byte = (const JOCTET *)"\xFF\xD9";
    feed.manager.bytes_in_buffer = 2;
    if (options == PROGRESSIVE) CHECK(jpeg_start_decompress(&d));
    jpeg_destroy_decompress(&d);
  }
  /* The coefficients would fill 800, as they do with valgrind's calloc, which writes its zeros. */
  const char *preloaded = getenv("LD_PRELOAD");
  CHECK(peak_megabytes() - before < 50 || (preloaded && strstr(preloaded, "vgpreload")));
}

static void the_memory_limit_binds_the_encoder_too(void) {
  struct jpeg_compress_struct c;
  Bytes file;
  open_encoder(&c, &file, JCS_RGB, 3);
  c.image_height = 60000;
  c.mem->max_memory_to_use = 1000000;
  jpeg_start_compress(&c, TRUE);
  jpeg_abort_compress(&c);
  jpeg_simple_progression(&c);
  CHECK_ERROR(JERR_NO_BACKING_STORE, jpeg_start_compress(&c, TRUE));
  jpeg_destroy_compress(&c);
  free(file.data);
}

/* Its coefficients take 12 GB. */
static void an_image_beyond_the_address_space_is_refused(void) {
  Bytes file = sample_file(PROGRESSIVE);
  memcpy(file.data + find_marker(file, SOF2, 0) + 5, "\xFF\xDC\xFF\xDC", 4);
  for (int whole = 0; whole < 2; whole++) {
    open_decoder(&d, file);
    CHECK_ERROR(JERR_OUT_OF_MEMORY,
                whole ? (void)jpeg_read_coefficients(&d) : (void)jpeg_start_decompress(&d));
    jpeg_destroy_decompress(&d);
  }
  create_decoder(&d);
  /* Exactly 2^32 bytes. */
  CHECK_ERROR(JERR_OUT_OF_MEMORY, d.mem->alloc_sarray(COMMON(&d), JPOOL_IMAGE, 1 << 16, 1 << 16));
  d.mem->request_virt_barray(COMMON(&d), JPOOL_IMAGE, TRUE, 1 << 13, 1 << 12, 1);
  CHECK_ERROR(JERR_OUT_OF_MEMORY, d.mem->realize_virt_arrays(COMMON(&d)));
  jpeg_destroy_decompress(&d);
}

int main(void) {
  if (sizeof(size_t) == 4) RUN(an_image_beyond_the_address_space_is_refused);
  RUN(a_huge_claim_costs_little_until_its_data_arrives);
  RUN(a_thousand_scans_are_the_most);
  RUN(the_memory_limit_binds_the_encoder_too);
  return finish_tests();
}
