/* Encodes a picture and decodes it again through jpeglib.h, and prints sizes, error and speed.
 *
 *   demo [IMAGE]     a JPEG or a binary PPM; without one, a picture that it draws
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <jpeglib.h>

enum { QUALITY = 85, ROUNDS = 10 };

/* Three bytes a pixel. */
typedef struct {
  unsigned char *rgb;
  unsigned width, height;
} Picture;

typedef struct {
  unsigned char *bytes;
  unsigned long size;
} File;

static void die(const char *what, const char *why) {
  fprintf(stderr, "demo: %s: %s\n", what, why);
  exit(EXIT_FAILURE);
}

static size_t size_of(Picture picture) { return (size_t)picture.width * picture.height * 3; }

static Picture new_picture(unsigned width, unsigned height) {
  Picture picture = {NULL, width, height};
  if (!(picture.rgb = malloc(size_of(picture)))) die("picture", "out of memory");
  return picture;
}

/* The default error manager prints any error and exits. A program that must go on sets
 * `error_exit` to a function that calls longjmp or throws. */
static File encode(Picture picture) {
  struct jpeg_compress_struct encoder;
  struct jpeg_error_mgr errors;
  File file = {NULL, 0};
  encoder.err = jpeg_std_error(&errors);
  jpeg_create_compress(&encoder);
  jpeg_mem_dest(&encoder, &file.bytes, &file.size);
  encoder.image_width = picture.width;
  encoder.image_height = picture.height;
  encoder.input_components = 3;
  encoder.in_color_space = JCS_RGB;
  jpeg_set_defaults(&encoder);
  jpeg_set_quality(&encoder, QUALITY, TRUE);
  jpeg_start_compress(&encoder, TRUE);
  while (encoder.next_scanline < picture.height) {
    JSAMPROW row = picture.rgb + (size_t)encoder.next_scanline * picture.width * 3;
    jpeg_write_scanlines(&encoder, &row, 1);
  }
  jpeg_finish_compress(&encoder);
  jpeg_destroy_compress(&encoder);
  return file;
}

/* Reads `stream`, or `file` if that is NULL. */
static Picture decode(FILE *stream, File file) {
  struct jpeg_decompress_struct decoder;
  struct jpeg_error_mgr errors;
  decoder.err = jpeg_std_error(&errors);
  jpeg_create_decompress(&decoder);
  if (stream) jpeg_stdio_src(&decoder, stream);
  else jpeg_mem_src(&decoder, file.bytes, file.size);
  jpeg_read_header(&decoder, TRUE);
  decoder.out_color_space = JCS_RGB;
  jpeg_start_decompress(&decoder);
  Picture picture = new_picture(decoder.output_width, decoder.output_height);
  while (decoder.output_scanline < picture.height) {
    JSAMPROW row = picture.rgb + (size_t)decoder.output_scanline * picture.width * 3;
    jpeg_read_scanlines(&decoder, &row, 1);
  }
  jpeg_finish_decompress(&decoder);
  jpeg_destroy_decompress(&decoder);
  return picture;
}

/* The next number of a PPM header, which may follow comments; or 0. */
static unsigned read_number(FILE *stream) {
  unsigned number = 0;
  char mark[2];
  while (fscanf(stream, " %1[#]%*[^\n]", mark) == 1) continue;
  return fscanf(stream, "%5u", &number) == 1 ? number : 0;
}

static Picture read_ppm(FILE *stream, const char *path) {
  if (fgetc(stream) != 'P' || fgetc(stream) != '6') die(path, "neither a JPEG nor a binary PPM");
  unsigned width = read_number(stream), height = read_number(stream);
  if (!width || !height || read_number(stream) != 255) die(path, "not an 8-bit PPM");
  fgetc(stream);
  Picture picture = new_picture(width, height);
  if (!fread(picture.rgb, size_of(picture), 1, stream)) die(path, "cut short");
  return picture;
}

static Picture load(const char *path) {
  FILE *stream = fopen(path, "rb");
  if (!stream) die(path, "cannot open it");
  int is_jpeg = ungetc(fgetc(stream), stream) == 0xFF;
  Picture picture = is_jpeg ? decode(stream, (File){NULL, 0}) : read_ppm(stream, path);
  fclose(stream);
  return picture;
}

/* Rings over a wash of colour. */
static Picture draw(void) {
  Picture picture = new_picture(1920, 1080);
  for (size_t at = 0; at < size_of(picture); at++) {
    double x = (double)(at / 3 % picture.width) - 960, y = (double)(at / 3 / picture.width) - 540;
    double wash = sin(x / 300 + y / 500 + 2 * (double)(at % 3)),
           rings = sin((x * x + y * y) / 3000);
    picture.rgb[at] = (unsigned char)(128 + 80 * wash + 40 * rings);
  }
  return picture;
}

static double psnr(Picture a, Picture b) {
  double sum = 0;
  for (size_t at = 0; at < size_of(a); at++) sum += pow(a.rgb[at] - b.rgb[at], 2);
  return 10 * log10(255.0 * 255.0 * (double)size_of(a) / sum);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

int main(int argc, char **argv) {
  Picture original = argc > 1 ? load(argv[1]) : draw(), decoded = {NULL, 0, 0};
  File file = {NULL, 0};
  double encoding = INFINITY, decoding = INFINITY;
  for (int round = 0; round < ROUNDS; round++) {
    free(file.bytes);
    free(decoded.rgb);
    double start = now();
    file = encode(original);
    double middle = now();
    decoded = decode(NULL, file);
    decoding = fmin(decoding, now() - middle);
    encoding = fmin(encoding, middle - start);
  }
  double megapixels = (double)size_of(original) / 3e6;
  printf("picture  %u x %u, %zu bytes of RGB\n", original.width, original.height,
         size_of(original));
  printf("JPEG     %lu bytes at quality %d\n", file.size, QUALITY);
  printf("error    %.1f dB PSNR\n", psnr(original, decoded));
  printf("encode   %.2f ms, %.0f megapixels a second\n", encoding * 1e3, megapixels / encoding);
  printf("decode   %.2f ms, %.0f megapixels a second\n", decoding * 1e3, megapixels / decoding);
  free(file.bytes);
  free(decoded.rgb);
  free(original.rgb);
  return EXIT_SUCCESS;
}
