/* Makes TurboJPEG calls in any order, on any file. Every buffer has exactly the size that
 * turbojpeg.h says, so that the sanitizer sees a step past it. */

#include <limits.h>
#include <turbojpeg.h>
#include <unistd.h>

#include "choices.h"

enum { MOST_SIDE = 40 };

typedef struct {
  tjhandle tj;
  Choices choices;
  const uint8_t *file;
  size_t size;
  /* The handle's latest file, which the next one reuses. */
  unsigned char *written;
  size_t written_size;
} Run;

static int choose(Run *run, int limit) { return below(&run->choices, limit); }

/* The library frees a buffer that it replaces only if that is the handle's latest. */
static void free_written(Run *run) {
  tj3Free(run->written);
  run->written = NULL;
}

/* Some samples of the file's own, which need not be within the precision. */
static unsigned char *filled(const Run *run, size_t size) {
  unsigned char *bytes = malloc(size);
  for (size_t at = 0; at < size; at++) bytes[at] = run->size ? run->file[at % run->size] : 0;
  return bytes;
}

typedef struct {
  unsigned char *start;
  int pitch, format;
} Pixels;

static Pixels any_pixels(Run *run, int width, int height, int sample_bytes) {
  int format = choose(run, TJ_NUMPF), row = width * tjPixelSize[format];
  int pitch = row + choose(run, 5) - 1;
  size_t samples = (size_t)(pitch ? pitch : row) * (height - 1) + row;
  return (Pixels){filled(run, samples * sample_bytes), pitch, format};
}

typedef struct {
  unsigned char *blocks[3], *starts[3];
  int strides[3];
} Planes;

static Planes any_planes(Run *run, int width, int height) {
  Planes planes = {0};
  int subsampling = tj3Get(run->tj, TJPARAM_SUBSAMP);
  for (int i = 0; i < 3; i++) {
    int row = tj3YUVPlaneWidth(i, width, subsampling), stride = row + choose(run, 4) - 1;
    size_t size = tj3YUVPlaneSize(i, width, stride, height, subsampling);
    if (size == 0) continue;
    planes.starts[i] = planes.blocks[i] = filled(run, size);
    int layout = choose(run, 8);
    planes.strides[i] = layout % 2 ? -stride : stride;
    if (planes.strides[i] < 0) planes.starts[i] += size - row;
    /* The rows of Cb and Cr take turns, as in some video formats. */
    if (i == 2 && layout == 6) {
      free(planes.blocks[1]);
      planes.blocks[1] = filled(run, 2 * tj3YUVPlaneSize(i, width, 0, height, subsampling));
      planes.starts[1] = planes.blocks[1], planes.starts[2] = planes.blocks[1] + row;
      planes.strides[1] = planes.strides[2] = 2 * row;
    }
  }
  return planes;
}

static void free_planes(Planes planes) {
  for (int i = 0; i < 3; i++) free(planes.blocks[i]);
}

static void decompress(Run *run) {
  tjhandle tj = run->tj;
  int count, bytes = 1 + choose(run, 2);
  tjscalingfactor *scales = tj3GetScalingFactors(&count), scale = scales[choose(run, count)];
  tj3SetScalingFactor(tj, scale);
  if (tj3Get(tj, TJPARAM_LOSSLESS)) scale = TJUNSCALED;
  int width = TJSCALED(tj3Get(tj, TJPARAM_JPEGWIDTH), scale);
  int height = TJSCALED(tj3Get(tj, TJPARAM_JPEGHEIGHT), scale);
  if (choose(run, 3) == 0) {
    Planes planes = any_planes(run, width, height);
    tj3DecompressToYUVPlanes8(tj, run->file, run->size, planes.starts, planes.strides);
    free_planes(planes);
    return;
  }
  tjregion region = {choose(run, 64), choose(run, 64), 1 + choose(run, 64), 1 + choose(run, 64)};
  if (tj3SetCroppingRegion(tj, region) == 0) width = region.w, height = region.h;
  else tj3SetCroppingRegion(tj, TJUNCROPPED);
  Pixels to = any_pixels(run, width, height, bytes);
  if (bytes == 1) tj3Decompress8(tj, run->file, run->size, to.start, to.pitch, to.format);
  else if (choose(run, 2))
    tj3Decompress12(tj, run->file, run->size, (short *)to.start, to.pitch, to.format);
  else tj3Decompress16(tj, run->file, run->size, (uint16_t *)to.start, to.pitch, to.format);
  free(to.start);
}

/* Of the older calls. TJFLAG_NOREALLOC is left out, for it needs a buffer. */
static int any_flags(Run *run) { return choose(run, 256) * 258 & ~TJFLAG_NOREALLOC; }

/* Whether the file has a header, and is small enough to decode. */
static bool measure(Run *run, int *width, int *height, int *sampling) {
  return !tjDecompressHeader2(run->tj, (unsigned char *)run->file, run->size, width, height,
                              sampling) &&
         *width > 0 && (long)*width * *height <= MOST_PIXELS &&
         !tj3SetScalingFactor(run->tj, TJUNSCALED);
}

static void decompress_to_fit(Run *run) {
  int width = 1 + choose(run, MOST_SIDE), height = 1 + choose(run, MOST_SIDE);
  Pixels to = any_pixels(run, width, height, 1);
  tjDecompress2(run->tj, run->file, run->size, to.start, width, to.pitch, height, to.format,
                any_flags(run));
  free(to.start);
}

static void compress(Run *run) {
  tjhandle tj = run->tj;
  int width = 1 + choose(run, MOST_SIDE), height = 1 + choose(run, MOST_SIDE),
      call = choose(run, 6);
  Pixels pixels = any_pixels(run, width, height, call < 2 ? 2 : 1);
  Planes planes = any_planes(run, width, height);
  const unsigned char *const *sources = (const unsigned char *const *)planes.starts;
  void *start = pixels.start;
  unsigned char **file = &run->written;
  size_t *size = &run->written_size;
  switch (call) {
    case 0: tj3Compress16(tj, start, width, pixels.pitch, height, pixels.format, file, size); break;
    case 1: tj3Compress12(tj, start, width, pixels.pitch, height, pixels.format, file, size); break;
    case 2: tj3Compress8(tj, start, width, pixels.pitch, height, pixels.format, file, size); break;
    case 3:
      tj3CompressFromYUVPlanes8(tj, sources, width, planes.strides, height, file, size);
      break;
    case 4:
      tj3EncodeYUVPlanes8(tj, start, width, pixels.pitch, height, pixels.format, planes.starts,
                          planes.strides);
      break;
    default:
      tj3DecodeYUVPlanes8(tj, sources, planes.strides, start, width, pixels.pitch, height,
                          pixels.format);
  }
  free(start);
  free_planes(planes);
}

/* The calls whose planes share one buffer, both old and new, and tjCompress2. */
static void use_packed_planes(Run *run) {
  tjhandle tj = run->tj;
  int width = 1 + choose(run, MOST_SIDE), height = 1 + choose(run, MOST_SIDE);
  int align = 1 << choose(run, 4), sampling = tj3Get(tj, TJPARAM_SUBSAMP), call = choose(run, 9);
  int flags = any_flags(run);
  if (call >= 7 && !measure(run, &width, &height, &sampling)) return;
  Pixels pixels = any_pixels(run, width, height, 1);
  size_t bytes = tj3YUVBufSize(width, align, height, sampling);
  unsigned char *yuv = bytes ? filled(run, bytes) : NULL, *rgb = pixels.start, *file = NULL;
  int pitch = pixels.pitch, format = pixels.format;
  unsigned long old_size = 0;
  size_t size = 0;
  free_written(run);
  switch (call) {
    case 0: tj3EncodeYUV8(tj, rgb, width, pitch, height, format, yuv, align); break;
    case 1: tj3DecodeYUV8(tj, yuv, align, rgb, width, pitch, height, format); break;
    case 2: tj3CompressFromYUV8(tj, yuv, width, align, height, &file, &size); break;
    case 3: tjEncodeYUV3(tj, rgb, width, pitch, height, format, yuv, align, sampling, flags); break;
    case 4: tjDecodeYUV(tj, yuv, align, sampling, rgb, width, pitch, height, format, flags); break;
    case 5:
      tjCompressFromYUV(tj, yuv, width, align, height, sampling, &file, &old_size, 90, flags);
      break;
    case 6:
      tjCompress2(tj, rgb, width, pitch, height, format, &file, &old_size, sampling, 99, flags);
      break;
    case 7: tj3DecompressToYUV8(tj, run->file, run->size, yuv, align); break;
    default: tjDecompressToYUV2(tj, run->file, run->size, yuv, width, align, height, flags);
  }
  tj3Free(file), free(yuv), free(rgb);
}

/* The older calls whose planes each have a buffer. */
static void use_separate_planes(Run *run) {
  tjhandle tj = run->tj;
  int call = choose(run, 4), flags = any_flags(run), sampling = tj3Get(tj, TJPARAM_SUBSAMP);
  int width = 1 + choose(run, MOST_SIDE), height = 1 + choose(run, MOST_SIDE);
  if (call == 3 && !measure(run, &width, &height, &sampling)) return;
  Pixels pixels = any_pixels(run, width, height, 1);
  Planes planes = any_planes(run, width, height);
  unsigned char *rgb = pixels.start, **to = planes.starts, *file = NULL;
  const unsigned char **from = (const unsigned char **)to;
  int pitch = pixels.pitch, format = pixels.format, *strides = planes.strides;
  unsigned long size = 0;
  free_written(run);
  if (call == 0)
    tjEncodeYUVPlanes(tj, rgb, width, pitch, height, format, to, strides, sampling, flags);
  else if (call == 1)
    tjDecodeYUVPlanes(tj, from, strides, sampling, rgb, width, pitch, height, format, flags);
  else if (call == 2)
    tjCompressFromYUVPlanes(tj, from, width, strides, height, sampling, &file, &size, 90, flags);
  else tjDecompressToYUVPlanes(tj, run->file, run->size, to, width, strides, height, flags);
  tjFree(file), free(rgb), free_planes(planes);
}

/* The calls of version 1.0, which are not told how large their output buffer is. */
static void use_first_calls(Run *run) {
  tjhandle tj = run->tj;
  int decodes = choose(run, 2), flags = any_flags(run), pixel = 1 + choose(run, 4);
  int width = 1 + choose(run, MOST_SIDE), height = 1 + choose(run, MOST_SIDE);
  int sampling = choose(run, TJ_NUMSAMP);
  flags |= choose(run, 2) * TJ_BGR;
  if (decodes && !measure(run, &width, &height, &sampling)) return;
  unsigned long pixels = (unsigned long)width * height * pixel, size = 0;
  unsigned long room = flags & TJ_YUV ? tjBufSizeYUV(width, height, sampling)
                       : decodes      ? pixels
                                      : tjBufSize(width, height, sampling);
  if (room == ULONG_MAX) return;
  unsigned char *from = decodes ? filled(run, run->size) : filled(run, pixels), *to = malloc(room);
  free_written(run);
  if (decodes) tjDecompress(tj, from, run->size, to, 0, 0, 0, pixel, flags);
  else tjCompress(tj, from, width, 0, height, pixel, to, &size, sampling, 100, flags);
  free(from), free(to);
}

/* Loads the file as an image file, and saves what that gives. */
static void load_and_save(Run *run) {
  tjhandle tj = run->tj;
  char name[64];
  snprintf(name, sizeof name, P_tmpdir "/tintype-XXXXXX.%s",
           (char *[]){"ppm", "bmp", "png"}[choose(run, 3)]);
  int descriptor = mkstemps(name, 4), width, height, format = choose(run, TJ_NUMPF + 1) - 1;
  REQUIRE(write(descriptor, run->file, run->size) == (ssize_t)run->size && !close(descriptor));
  int align = 1 << choose(run, 4), depth = choose(run, 3);
  void *pixels = depth == 0   ? (void *)tj3LoadImage8(tj, name, &width, align, &height, &format)
                 : depth == 1 ? (void *)tj3LoadImage12(tj, name, &width, align, &height, &format)
                              : (void *)tj3LoadImage16(tj, name, &width, align, &height, &format);
  if (pixels) {
    int pitch = (width * tjPixelSize[format] + align - 1) & -align;
    if (depth == 0) tj3SaveImage8(tj, name, pixels, width, pitch, height, format);
    else if (depth == 1) tj3SaveImage12(tj, name, pixels, width, pitch, height, format);
    else tj3SaveImage16(tj, name, pixels, width, pitch, height, format);
  }
  tj3Free(pixels);
  unlink(name);
}

static void pass_profile_on(Run *run) {
  unsigned char *profile = NULL;
  size_t size = 0;
  tj3GetICCProfile(run->tj, &profile, &size);
  tj3SetICCProfile(run->tj, profile, size);
  tj3Free(profile);
}

static int negate(short *coefficients, tjregion part, tjregion plane, int component, int index,
                  tjtransform *own) {
  (void)plane, (void)component, (void)index, (void)own;
  for (int at = 0; at < part.w * part.h; at++) coefficients[at] = (short)~coefficients[at];
  return 0;
}

static tjtransform any_transform(Run *run) {
  tjtransform how = {.op = choose(run, TJ_NUMXOP), .options = choose(run, 256) << choose(run, 2)};
  how.r = (tjregion){8 * choose(run, 8), 8 * choose(run, 8), choose(run, 128), choose(run, 128)};
  if (choose(run, 4) == 1) how.customFilter = negate;
  return how;
}

static void transform(Run *run) {
  tjtransform how = any_transform(run);
  tj3TransformBufSize(run->tj, &how);
  tj3Transform(run->tj, run->file, run->size, 1, &run->written, &run->written_size, &how);
}

/* Two at once by the older call, into new buffers or into those of the size that it expects. */
static void transform_twice(Run *run) {
  int flags = choose(run, 2) * TJFLAG_NOREALLOC, width, height, sampling;
  if (!measure(run, &width, &height, &sampling)) return;
  tjtransform how[2];
  unsigned char *files[2];
  unsigned long sizes[2] = {0};
  for (int i = 0; i < 2; i++) {
    how[i] = any_transform(run);
    files[i] = flags ? tjAlloc((int)tj3TransformBufSize(run->tj, &how[i])) : NULL;
  }
  free_written(run);
  tjTransform(run->tj, run->file, run->size, 2, files, sizes, how, flags);
  tjFree(files[0]), tjFree(files[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  if (size < SETTINGS) return 0;
  Run run = {tj3Init(TJINIT_TRANSFORM),
             {input, input + SETTINGS},
             input + SETTINGS,
             size - SETTINGS,
             NULL,
             0};
  tj3Set(run.tj, TJPARAM_MAXPIXELS, MOST_PIXELS);
  tj3Set(run.tj, TJPARAM_SCANLIMIT, MOST_SCANS);
  tj3Set(run.tj, TJPARAM_QUALITY, 1 + choose(&run, 100));
  tj3Set(run.tj, TJPARAM_SUBSAMP, choose(&run, TJ_NUMSAMP));
  for (int step = 0; step < 8 && run.choices.next < run.choices.end; step++) {
    int call = choose(&run, 12), parameter = choose(&run, TJPARAM_MAXPIXELS);
    if (call == 0) {
      int status = tj3DecompressHeader(run.tj, run.file, run.size);
      long pixels = (long)tj3Get(run.tj, TJPARAM_JPEGWIDTH) * tj3Get(run.tj, TJPARAM_JPEGHEIGHT);
      REQUIRE(status == 0 || strcmp(tj3GetErrorStr(run.tj), "No error"));
      if (tj3Get(run.tj, TJPARAM_JPEGWIDTH) > 0 && pixels <= MOST_PIXELS && status == 0)
        decompress(&run);
    } else if (call == 1) {
      decompress_to_fit(&run);
    } else if (call == 2) {
      compress(&run);
    } else if (call == 3) {
      transform(&run);
    } else if (call == 7) {
      if (parameter % 3 == 0) use_separate_planes(&run);
      else if (parameter % 3 == 1) use_first_calls(&run);
      else transform_twice(&run);
    } else if (call == 8 || call == 9) {
      use_packed_planes(&run);
    } else if (call == 10) {
      load_and_save(&run);
    } else if (call == 11) {
      pass_profile_on(&run);
    } else if (parameter != TJPARAM_SCANLIMIT) {
      tj3Set(run.tj, parameter, choose(&run, call == 4 ? 18 : 2));
    }
    REQUIRE(!strstr(tjGetErrorStr(), "Internal error"));
  }
  free_written(&run);
  tj3Destroy(run.tj);
  return 0;
}
