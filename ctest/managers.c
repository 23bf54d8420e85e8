/* The error manager and the memory manager, called directly as clients call them. */

#include <stdint.h>
#include <unistd.h>
#ifndef _WIN32
#include <sys/wait.h>
#endif

#include "support/check.h"

static char shown[JMSG_LENGTH_MAX];
static int shown_count;

static void show(j_common_ptr cinfo) {
  cinfo->err->format_message(cinfo, shown);
  shown_count++;
}

static void messages_are_formatted_and_filtered(void) {
  struct jpeg_error_mgr err;
  struct jpeg_decompress_struct d = {.err = jpeg_std_error(&err)};
  err.output_message = show;
  WARNMS2(&d, JWRN_EXTRANEOUS_DATA, 12, 0xD9);
  WARNMS(&d, JWRN_JPEG_EOF);
  TRACEMS(&d, 1, JTRC_SOI);
  CHECK(!strcmp(shown, "Corrupt JPEG data: 12 extraneous bytes before marker 0xd9"));
  CHECK_EQUAL(shown_count, 1);
  CHECK_EQUAL(err.num_warnings, 2);

  err.trace_level = 3;
  WARNMS(&d, JWRN_JPEG_EOF);
  CHECK_EQUAL(shown_count, 2);
  TRACEMS8(&d, 3, JTRC_HUFFBITS, 1, 2, 3, 4, 5, 6, 7, 8);
  CHECK(!strcmp(shown, "          1   2   3   4   5   6   7   8"));
  TRACEMSS(&d, 1, JTRC_TFILE_OPEN, "name");
  CHECK(!strcmp(shown, "Opened temporary file name"));
  TRACEMS(&d, 0, 5000);
  CHECK(!strcmp(shown, "Bogus message code 5000"));
  err.reset_error_mgr(COMMON(&d));
  CHECK(!err.num_warnings && !err.msg_code && err.trace_level == 3);
}

static const char *program;

static void read_a_gif(void) {
  struct jpeg_error_mgr err;
  struct jpeg_decompress_struct d = {.err = jpeg_std_error(&err)};
  jpeg_create_decompress(&d);
  jpeg_mem_src(&d, (const unsigned char *)"GIF89a", 6);
  jpeg_read_header(&d, TRUE);
}

/* Does that in another process. Gives its exit status, and what it wrote to standard error. */
static int read_a_gif_apart(char *text, size_t room) {
#ifdef _WIN32
  char line[600];
  snprintf(line, sizeof line, "%s gif 2>&1", program);
  FILE *output = popen(line, "r");
  CHECK(output && fread(text, 1, room, output));
  return pclose(output);
#else
  int ends[2], status;
  CHECK(!pipe(ends));
  fflush(stdout);
  if (!fork()) dup2(ends[1], STDERR_FILENO), read_a_gif(), _exit(0);
  wait(&status);
  close(ends[1]);
  CHECK(read(ends[0], text, room) > 0 && WIFEXITED(status));
  close(ends[0]);
  return WEXITSTATUS(status);
#endif
}

static void the_default_error_exit_prints_and_exits(void) {
  char text[100] = "";
  CHECK_EQUAL(read_a_gif_apart(text, sizeof text - 1), EXIT_FAILURE);
  CHECK(!strcmp(text, "Not a JPEG file: starts with 0x47 0x49\n"));
}

static void allocations_are_aligned_and_apart(void) {
  enum { PIECES = 60 };
  struct jpeg_decompress_struct d;
  unsigned char *pieces[PIECES];
  create_decoder(&d);
  for (int at = 0; at < PIECES; at++) {
    size_t size = (size_t)(at * at * 3 + 1);
    pieces[at] = (at % 3 ? d.mem->alloc_small : d.mem->alloc_large)(COMMON(&d), at % 2, size);
    CHECK_EQUAL((uintptr_t)pieces[at] % 32, 0);
    memset(pieces[at], at, size);
  }
  for (int at = 0; at < PIECES; at++) CHECK(pieces[at][0] == at && pieces[at][at * at * 3] == at);
  jpeg_abort_decompress(&d);
  for (int at = JPOOL_PERMANENT; at < PIECES; at += 2) CHECK_EQUAL(pieces[at][at * at * 3], at);

  CHECK_ERROR(JERR_BAD_POOL_ID, d.mem->alloc_small(COMMON(&d), JPOOL_NUMPOOLS, 1));
  CHECK_ERROR(JERR_BAD_POOL_ID, d.mem->free_pool(COMMON(&d), -1));
  CHECK_ERROR(JERR_OUT_OF_MEMORY, d.mem->alloc_large(COMMON(&d), JPOOL_IMAGE, SIZE_MAX));
  CHECK_ERROR(JERR_WIDTH_OVERFLOW, d.mem->alloc_barray(COMMON(&d), JPOOL_IMAGE, 1 << 24, 1));
  jpeg_destroy_decompress(&d);
  CHECK(!d.mem && !d.global_state);
  jpeg_destroy_decompress(&d);
}

static void rows_are_padded_for_their_precision(void) {
  struct jpeg_compress_struct c;
  open_encoder(&c, NULL, JCS_RGB, 3);
  JSAMPARRAY rows = c.mem->alloc_sarray(COMMON(&c), JPOOL_IMAGE, 65, 3);
  CHECK_EQUAL(rows[2] - rows[1], 128);
  CHECK_EQUAL((uintptr_t)rows[0] % 32, 0);
  c.data_precision = 12;
  rows = c.mem->alloc_sarray(COMMON(&c), JPOOL_IMAGE, 65, 3);
  CHECK_EQUAL(rows[2] - rows[1], is_version3() ? 192 : 128);
  JBLOCKARRAY blocks = c.mem->alloc_barray(COMMON(&c), JPOOL_IMAGE, 5, 2);
  CHECK_EQUAL(blocks[1] - blocks[0], 5);
  jpeg_destroy_compress(&c);
}

static void virtual_arrays_check_each_access(void) {
  struct jpeg_decompress_struct d;
  create_decoder(&d);
  j_common_ptr cinfo = COMMON(&d);
  struct jpeg_memory_mgr *mem = d.mem;
  CHECK_ERROR(JERR_BAD_POOL_ID, mem->request_virt_sarray(cinfo, JPOOL_PERMANENT, FALSE, 9, 20, 4));
  jvirt_sarray_ptr samples = mem->request_virt_sarray(cinfo, JPOOL_IMAGE, FALSE, 9, 20, 4);
  jvirt_barray_ptr zeros = mem->request_virt_barray(cinfo, JPOOL_IMAGE, TRUE, 9, 20, 4);
#define REFUSED(...) \
  CHECK_ERROR(JERR_BAD_VIRTUAL_ACCESS, mem->access_virt_sarray(cinfo, samples, __VA_ARGS__))
  REFUSED(0, 1, TRUE); /* Not yet realised. */
  mem->realize_virt_arrays(cinfo);
  REFUSED(0, 1, FALSE); /* Never written. */
  REFUSED(1, 1, TRUE);  /* Leaves a gap. */
  REFUSED(0, 5, TRUE);  /* Too many at once. */
  for (JDIMENSION row = 0; row < 20; row += 4)
    mem->access_virt_sarray(cinfo, samples, row, 4, TRUE)[3][8] = (JSAMPLE)row;
  REFUSED(17, 4, FALSE); /* Past the end. */
  CHECK_EQUAL(mem->access_virt_sarray(cinfo, samples, 11, 1, FALSE)[0][8], 8);
  CHECK_EQUAL(mem->access_virt_barray(cinfo, zeros, 16, 4, FALSE)[3][8][63], 0);
  jpeg_destroy_decompress(&d);
}

static void jpegmem_limits_virtual_arrays(void) {
  struct jpeg_decompress_struct d;
  setenv("JPEGMEM", "300", 1);
  create_decoder(&d);
  CHECK_EQUAL(d.mem->max_memory_to_use, 300000);
  jpeg_destroy_decompress(&d);
  setenv("JPEGMEM", "2m", 1);
  create_decoder(&d);
  unsetenv("JPEGMEM");
  CHECK_EQUAL(d.mem->max_memory_to_use, 2000000);
  for (int image = 0; image < 3; image++) {
    d.mem->request_virt_sarray(COMMON(&d), JPOOL_IMAGE, FALSE, 1024, 1500, 8);
    d.mem->realize_virt_arrays(COMMON(&d));
    d.mem->request_virt_sarray(COMMON(&d), JPOOL_IMAGE, FALSE, 1024, 1500, 8);
    CHECK_ERROR(JERR_NO_BACKING_STORE, d.mem->realize_virt_arrays(COMMON(&d)));
    jpeg_abort_decompress(&d);
  }
  jpeg_destroy_decompress(&d);
}

static void a_manager_of_another_kind_is_not_reused(void) {
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  Bytes file = sample_file(BASELINE), out = {NULL, 0};
  open_decoder(&d, file);
  CHECK_ERROR(JERR_BUFFER_SIZE, jpeg_stdio_src(&d, stdin));
  CHECK_ERROR(JERR_INPUT_EMPTY, jpeg_mem_src(&d, file.data, 0));
  jpeg_destroy_decompress(&d);
  open_encoder(&c, NULL, JCS_RGB, 3);
  jpeg_stdio_dest(&c, stdout);
  CHECK_ERROR(JERR_BUFFER_SIZE, jpeg_mem_dest(&c, &out.data, LONG_SIZE(out)));
  jpeg_destroy_compress(&c);
}

int main(int argc, char **argv) {
  program = argv[0];
  if (argc > 1) return read_a_gif(), 0;
  RUN(messages_are_formatted_and_filtered);
  RUN(the_default_error_exit_prints_and_exits);
  RUN(allocations_are_aligned_and_apart);
  RUN(rows_are_padded_for_their_precision);
  RUN(virtual_arrays_check_each_access);
  RUN(jpegmem_limits_virtual_arrays);
  RUN(a_manager_of_another_kind_is_not_reused);
  return finish_tests();
}
