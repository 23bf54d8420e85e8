/* Times jxrlib from memory to memory, set up as JxrEncApp and JxrDecApp set it up.
 *
 *   worker decode FILE.jxr
 *   worker encode FILE.ppm WIDTH HEIGHT QUANTIZER
 *
 * It does the job twice, and prints the seconds of the faster time. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <JXRGlue.h>

typedef struct {
  U8 *data;
  size_t size;
} Bytes;

static void require(int condition, const char *what) {
  if (!condition) {
    fprintf(stderr, "worker: %s failed\n", what);
    exit(1);
  }
}

#define TRY(call) require((call) == WMP_errSuccess, #call)

static Bytes read_file(const char *path) {
  FILE *file = fopen(path, "rb");
  require(file && fseek(file, 0, SEEK_END) == 0, path);
  Bytes bytes = {NULL, (size_t)ftell(file)};
  rewind(file);
  bytes.data = malloc(bytes.size);
  require(bytes.data && fread(bytes.data, 1, bytes.size, file) == bytes.size, path);
  fclose(file);
  return bytes;
}

static void decode(Bytes file) {
  struct WMPStream *stream;
  PKImageDecode *decoder;
  PKRect whole = {0, 0, 0, 0};
  TRY(CreateWS_Memory(&stream, file.data, file.size));
  TRY(PKImageDecode_Create_WMP(&decoder));
  TRY(decoder->Initialize(decoder, stream));
  TRY(decoder->GetSize(decoder, &whole.Width, &whole.Height));
  U8 *pixels = malloc(3 * (size_t)whole.Width * whole.Height);
  require(pixels != NULL, "malloc");
  TRY(decoder->Copy(decoder, &whole, pixels, 3 * whole.Width));
  TRY(decoder->Release(&decoder));
  TRY(stream->Close(&stream));
  free(pixels);
}

static void encode(Bytes ppm, int width, int height, int quantizer) {
  size_t size = 3 * (size_t)width * height, room = 2 * size + 4096;
  U8 *file = malloc(room);
  require(file && ppm.size > size, "reading the picture");
  struct WMPStream *stream;
  PKImageEncode *encoder;
  /* Spatial order spares jxrlib its temporary files. */
  CWMIStrCodecParam settings = {.cfColorFormat = YUV_444,
                                .bdBitDepth = BD_LONG,
                                .bfBitstreamFormat = SPATIAL,
                                .olOverlap = OL_ONE,
                                .uiDefaultQPIndex = (U8)quantizer};
  TRY(CreateWS_Memory(&stream, file, room));
  TRY(PKImageEncode_Create_WMP(&encoder));
  TRY(encoder->Initialize(encoder, stream, &settings, sizeof settings));
  TRY(encoder->SetPixelFormat(encoder, GUID_PKPixelFormat24bppRGB));
  TRY(encoder->SetSize(encoder, width, height));
  TRY(encoder->WritePixels(encoder, height, ppm.data + ppm.size - size, 3 * width));
  TRY(encoder->Release(&encoder));
  free(file);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int count, char **arguments) {
  int decodes = count == 3 && strcmp(arguments[1], "decode") == 0;
  require(decodes || count == 6, "reading the arguments");
  Bytes input = read_file(arguments[2]);
  double best = 0;
  for (int round = 0; round < 2; round++) {
    double start = now();
    if (decodes) {
      decode(input);
    } else {
      encode(input, atoi(arguments[3]), atoi(arguments[4]), atoi(arguments[5]));
    }
    double seconds = now() - start;
    if (round == 0 || seconds < best) best = seconds;
  }
  printf("%.9f\n", best);
  return 0;
}
