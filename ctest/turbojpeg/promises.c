/* What programs count on, and what version 3.2 added. */

#include <limits.h>
#include <pthread.h>
#include <unistd.h>

#include "support.h"

static void a_warning_leaves_the_picture(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes file = sample_file(BASELINE), pixels = blank(PIXEL_BYTES);
  CHECK_FAILS(tj, tj3Decompress8(tj, file.data, file.size - 2, pixels.data, 0, TJPF_RGB),
              "Premature end");
  CHECK_EQUAL(tj3GetErrorCode(tj), TJERR_WARNING);
  CHECK(same_bytes(pixels, decode(file)));
  tj3Destroy(tj);
}

static void *fail_alone(void *unused) {
  CHECK(!strcmp(tjGetErrorStr(), "No error"));
  CHECK_EQUAL(tjDestroy(NULL), -1);
  return unused;
}

static void each_thread_has_its_own_text(void) {
  pthread_t thread;
  CHECK_EQUAL(tj3JPEGBufSize(0, 0, 0), 0);
  pthread_create(&thread, NULL, fail_alone, NULL);
  pthread_join(thread, NULL);
  CHECK(!strcmp(tjGetErrorStr(), "tj3JPEGBufSize(): Invalid argument"));
}

static void a_reused_buffer_keeps_its_room(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes pixels = sample_pixels(), own = blank(PIXEL_BYTES), given = own, grown = {0};
  for (int quality = 10; quality <= 100; quality += 45) {
    tj3Set(tj, TJPARAM_QUALITY, quality);
    CHECK_EQUAL(tj3Compress8(tj, pixels.data, WIDTH, 0, HEIGHT, TJPF_RGB, &given.data, &given.size),
                0);
    CHECK(given.data == own.data);
  }
  for (int quality = 10; quality <= 100; quality += 45) {
    tj3Set(tj, TJPARAM_QUALITY, quality);
    CHECK_EQUAL(tj3Compress8(tj, pixels.data, WIDTH, 0, HEIGHT, TJPF_RGB, &grown.data, &grown.size),
                0);
  }
  keep(grown.data);
  CHECK(same_bytes(grown, given));
  tj3Destroy(tj);
}

/* A small file goes into the library's buffer, which must then grow. valgrind sees if it leaks. */
static void a_reused_buffer_stays_the_librarys(void) {
  for (int fixed = 0; fixed < 2; fixed++) {
    tjhandle tj = any_handle(TJSAMP_420);
    Bytes pixels = sample_pixels(), whole = compressed(tj, pixels), file = {0};
    CHECK_EQUAL(tj3Compress8(tj, pixels.data, 32, 0, 32, TJPF_RGB, &file.data, &file.size), 0);
    size_t longest = file.size;
    CHECK_EQUAL(tj3Set(tj, TJPARAM_NOREALLOC, fixed), 0);
    CHECK_EQUAL(tj3Compress8(tj, pixels.data, 1, 0, 1, TJPF_RGB, &file.data, &file.size), 0);
    CHECK_EQUAL(tj3Set(tj, TJPARAM_NOREALLOC, 0), 0);
    if (!fixed) file.size = longest;
    CHECK_EQUAL(tj3Compress8(tj, pixels.data, WIDTH, 0, HEIGHT, TJPF_RGB, &file.data, &file.size),
                0);
    CHECK(whole.size > longest && same_bytes(file, whole));
    tj3Free(file.data);
    tj3Destroy(tj);
  }
}

static void planes_and_pixels_give_one_file(void) {
  for (int subsampling = 0; subsampling < TJ_NUMSAMP; subsampling++) {
    tjhandle tj = any_handle(subsampling);
    Bytes pixels = sample_pixels(), planes = blank(tj3YUVBufSize(128, 4, 64, subsampling));
    Bytes direct = {0}, staged = {0}, back = blank(128 * 64 * 3), converted = blank(back.size);
    CHECK_EQUAL(
        tj3Compress8(tj, pixels.data, 128, 3 * WIDTH, 64, TJPF_RGB, &direct.data, &direct.size), 0);
    CHECK_EQUAL(tj3EncodeYUV8(tj, pixels.data, 128, 3 * WIDTH, 64, TJPF_RGB, planes.data, 4), 0);
    CHECK_EQUAL(tj3CompressFromYUV8(tj, planes.data, 128, 4, 64, &staged.data, &staged.size), 0);
    keep(direct.data), keep(staged.data);
    CHECK(same_bytes(direct, staged) && direct.size <= tj3JPEGBufSize(128, 64, subsampling));

    tj3Set(tj, TJPARAM_FASTUPSAMPLE, 1);
    CHECK_EQUAL(tj3Decompress8(tj, direct.data, direct.size, back.data, 0, TJPF_RGB), 0);
    CHECK_EQUAL(tj3Get(tj, TJPARAM_SUBSAMP), subsampling);
    CHECK_EQUAL(tj3DecompressToYUV8(tj, direct.data, direct.size, planes.data, 4), 0);
    CHECK_EQUAL(tj3DecodeYUV8(tj, planes.data, 4, converted.data, 128, 0, 64, TJPF_RGB), 0);
    CHECK(same_bytes(back, converted));
    tj3Destroy(tj);
  }
}

static void an_older_program_meets_no_new_subsampling(void) {
  tjhandle new = any_handle(TJSAMP_410), old = tj3InitVersion(TJINIT_TRANSFORM, 3001000);
  Bytes file = compressed(new, sample_pixels()), pixels = blank(PIXEL_BYTES);
  CHECK_FAILS(old, tj3Set(old, TJPARAM_SUBSAMP, TJSAMP_24), "out of range");
  CHECK_EQUAL(tj3Decompress8(old, file.data, file.size, pixels.data, 0, TJPF_RGB), 0);
  CHECK_EQUAL(tj3Get(old, TJPARAM_SUBSAMP), TJSAMP_UNKNOWN);
  CHECK(same_bytes(pixels, decode(file)));
  CHECK_EQUAL(
      tj3Set(new, TJPARAM_COLORSPACE, TJCS_GRAY) | tj3Set(new, TJPARAM_COLORSPACE, TJCS_DEFAULT),
      0);
  CHECK(same_bytes(compressed(new, sample_pixels()), file));
  tj3Destroy(new), tj3Destroy(old);
}

static void eight_bits_decode_to_twelve(void) {
  tjhandle tj = any_handle(TJSAMP_444);
  Bytes file = sample_file(BASELINE), narrow = decode(file);
  short *wide = (short *)blank(2 * PIXEL_BYTES).data;
  CHECK_EQUAL(tj3Decompress12(tj, file.data, file.size, wide, 0, TJPF_RGB), 0);
  for (int i = 0; i < PIXEL_BYTES; i++) CHECK(abs(wide[i] - 16 * narrow.data[i]) <= 64);
  tj3Destroy(tj);
}

static void check_profile(tjhandle tj, Bytes expected) {
  for (int turn = 0; turn < 2; turn++) {
    Bytes profile = {0};
    CHECK_EQUAL(tj3GetICCProfile(tj, &profile.data, &profile.size), 0);
    keep(profile.data);
    CHECK(same_bytes(profile, expected));
  }
}

static void png_carries_any_precision_and_the_profile(void) {
  tjhandle tj = any_handle(TJSAMP_444), encoder = tj3Init(TJINIT_COMPRESS);
  Bytes profile = {sample_pixels().data, 500};
  CHECK_EQUAL(tj3SetICCProfile(tj, profile.data, profile.size), 0);
  Bytes file = compressed(tj, sample_pixels());
  CHECK_EQUAL(tj3DecompressHeader(tj, file.data, file.size), 0);
  check_profile(tj, profile);

#ifdef _WIN32
  /* With a letter from the upper half of the code page. */
  char name[600];
  snprintf(name, sizeof name, "%s\\tintype-\xE9-%d.png", getenv("TEMP"), getpid());
#else
  char name[] = "/tmp/tintype-XXXXXX.png";
  close(mkstemps(name, 4));
#endif
  short ramp[1024];
  for (int i = 0; i < 1024; i++) ramp[i] = i;
  int width, height, format = TJPF_UNKNOWN;
  CHECK_EQUAL(tj3Set(tj, TJPARAM_PRECISION, 10) | tj3Set(encoder, TJPARAM_PRECISION, 10), 0);
  CHECK_EQUAL(tj3SaveImage12(tj, name, ramp, 32, 0, 32, TJPF_GRAY), 0);
  short *back = keep(tj3LoadImage12(encoder, name, &width, 1, &height, &format));
  unsigned short *full = keep(tj3LoadImage16(encoder, name, &width, 1, &height, &format));
  CHECK(!unlink(name));
  CHECK(back && full && width == 32 && format == TJPF_GRAY);
  CHECK(!memcmp(back, ramp, sizeof ramp) && full[1023] == 65535);
  check_profile(encoder, profile);

  file = sample_file(BASELINE);
  CHECK_EQUAL(tj3DecompressHeader(tj, file.data, file.size), 0);
  CHECK_FAILS(tj, tj3GetICCProfile(tj, NULL, &profile.size), "No ICC profile");
  tj3Destroy(tj), tj3Destroy(encoder);
}

static void tables_serve_the_files_that_follow(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes file = sample_file(BASELINE), pixels = blank(PIXEL_BYTES);
  long frame = find_marker(file, SOF0, 0);
  Bytes tables = joined((Bytes){file.data, frame}, (Bytes){file.data + file.size - 2, 2});
  Bytes image = joined((Bytes){file.data, 2}, (Bytes){file.data + frame, file.size - frame});
  CHECK_FAILS(tj, tj3Decompress8(tj, image.data, image.size, pixels.data, 0, TJPF_RGB),
              "not defined");
  CHECK_EQUAL(tj3DecompressHeader(tj, tables.data, tables.size), 0);
  CHECK_EQUAL(tj3Decompress8(tj, image.data, image.size, pixels.data, 0, TJPF_RGB), 0);
  CHECK(same_bytes(pixels, decode(file)));
  tj3Destroy(tj);
}

static int flatten(short *coefficients, tjregion part, tjregion plane, int component, int index,
                   tjtransform *own) {
  CHECK(part.w == plane.w && component < 3 && index == 0);
  memset(coefficients, 0, sizeof *coefficients * part.w * part.h);
  return tj3Set(own->data, TJPARAM_BOTTOMUP, 0);
}

static void a_filter_may_use_the_handle(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes file = sample_file(BASELINE), out = {0};
  tjtransform how = {.op = TJXOP_ROT90, .data = tj, .customFilter = flatten};
  CHECK_EQUAL(tj3Transform(tj, file.data, file.size, 1, &out.data, &out.size, &how), 0);
  keep(out.data);
  Bytes pixels = decode(out);
  for (int i = 0; i < PIXEL_BYTES; i++) CHECK_EQUAL(pixels.data[i], 128);
  tj3Destroy(tj);
}

/* The older calls count in `unsigned long`, which on Windows is narrower than `size_t`. */
static void older_calls_keep_to_the_width_of_long(void) {
  tjhandle tj = tjInitTransform();
  Bytes file = sample_file(BASELINE);
  unsigned char *files[2] = {NULL, NULL};
  unsigned long sizes[3] = {0, 0, UNTOUCHED};
  tjtransform how[2] = {{.op = TJXOP_NONE}, {.op = TJXOP_NONE, .options = TJXOPT_GRAY}};
  CHECK_EQUAL(tjTransform(tj, file.data, file.size, 2, files, sizes, how, 0), 0);
  CHECK(same_bytes((Bytes){keep(files[0]), sizes[0]}, file) && sizes[2] == UNTOUCHED);
  CHECK_EQUAL(decode((Bytes){keep(files[1]), sizes[1]}).size, WIDTH * HEIGHT);
  unsigned long long needed = 65536ull * 65536 * 3 + 2048;
  CHECK(tjBufSize(65536, 65536, TJSAMP_420) == (needed > ULONG_MAX ? ULONG_MAX : needed));
  tjDestroy(tj);
}

int main(void) {
  RUN(older_calls_keep_to_the_width_of_long);
  RUN(a_warning_leaves_the_picture);
  RUN(each_thread_has_its_own_text);
  RUN(a_reused_buffer_keeps_its_room);
  RUN(a_reused_buffer_stays_the_librarys);
  RUN(planes_and_pixels_give_one_file);
  RUN(an_older_program_meets_no_new_subsampling);
  RUN(eight_bits_decode_to_twelve);
  RUN(png_carries_any_precision_and_the_profile);
  RUN(tables_serve_the_files_that_follow);
  RUN(a_filter_may_use_the_handle);
  return finish_tests();
}
