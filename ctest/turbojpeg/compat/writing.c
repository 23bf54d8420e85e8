/* Scenes that start from pixels. */

#include <limits.h>

#include "transcript.h"

static void choose_coding(tjhandle tj, int subsampling) {
  if (!one_in(60)) set(tj, TJPARAM_QUALITY, 1 + below(100));
  if (!one_in(60)) set(tj, TJPARAM_SUBSAMP, subsampling);
  /* Above a quality of 90, the fast transform overflows in a way of each library's own. */
  set_sometimes(tj, TJPARAM_FASTDCT, tj3Get(tj, TJPARAM_QUALITY) <= 90);
  set_sometimes(tj, TJPARAM_BOTTOMUP, 1);
  set_sometimes(tj, TJPARAM_OPTIMIZE, 1);
  set_sometimes(tj, TJPARAM_PROGRESSIVE, 1);
  set_sometimes(tj, TJPARAM_ARITHMETIC, 1);
  set_sometimes(tj, TJPARAM_RESTARTBLOCKS, below(9));
  set_sometimes(tj, TJPARAM_RESTARTROWS, below(4));
  set_sometimes(tj, TJPARAM_XDENSITY, 1 + below(999));
  set_sometimes(tj, TJPARAM_DENSITYUNITS, below(3));
  if (one_in(5)) {
    Bytes profile = picture(one_in(8) ? 70000 : 300, 8);
    CALL(tj, tj3SetICCProfile(tj, profile.data, profile.size));
  }
}

static Bytes kept(tjhandle tj, int status, const char *call, Bytes *file) {
  bool is_whole = report(tj, status, call);
  /* After a failure, libjpeg-turbo leaves part of a file. */
  Bytes result = adopted(file->data, is_whole ? file->size : 0);
  digest(result);
  return result;
}
#define KEEP(tj, call, file) kept(tj, call, #call, file)

Bytes any_file(bool wide_too) {
  tjhandle tj = handle(TJINIT_COMPRESS);
  int width = side(), height = side(), format = below(TJ_NUMPF), precision = 8;
  choose_coding(tj, format == TJPF_GRAY && !one_in(9) ? TJSAMP_GRAY : below(SUBSAMPLINGS));
  if (one_in(8)) set(tj, TJPARAM_COLORSPACE, below(TJ_NUMCS));
  if (one_in(7)) {
    set(tj, TJPARAM_LOSSLESS, 1);
    /* Version 3.1 has the wrong text for an interval that is not whole rows. */
    set(tj, TJPARAM_RESTARTBLOCKS, one_in(5) ? width : 0);
    set(tj, TJPARAM_PRECISION, precision = 2 + below(wide_too ? 15 : 7));
    set(tj, TJPARAM_LOSSLESSPSV, 1 + below(7));
    set_sometimes(tj, TJPARAM_LOSSLESSPT, below(6));
  } else if (wide_too && one_in(6)) {
    precision = or_wrong(12, 16);
  }
  int pitch = width * tjPixelSize[format] + below(9);
  void *pixels = picture((size_t)pitch * height, precision).data;
  printf("%dx%d, format %d, %d bits\n", width, height, format, precision);
  width = or_wrong(width, 0), pitch = or_wrong(pitch, -1), format = or_wrong(format, TJ_NUMPF);
  Bytes file = {0};
  unsigned char **data = &file.data;
  int status =
      precision <= 8    ? tj3Compress8(tj, pixels, width, pitch, height, format, data, &file.size)
      : precision <= 12 ? tj3Compress12(tj, pixels, width, pitch, height, format, data, &file.size)
                        : tj3Compress16(tj, pixels, width, pitch, height, format, data, &file.size);
  file = kept(tj, status, "tj3Compress", &file);
  if (file.size > 0) print_parameters(tj);
  return file;
}

void encoding(void) {
  any_file(true);
  tjhandle tj = handle(or_wrong(TJINIT_COMPRESS, TJINIT_DECOMPRESS));
  int width = side(), height = side(), align = or_wrong(1 << below(6), 3);
  choose_coding(tj, below(SUBSAMPLINGS));
  if (one_in(9) && tj3Get(tj, TJPARAM_SUBSAMP) != TJSAMP_GRAY)
    set(tj, TJPARAM_COLORSPACE, below(3));
  Bytes planes = picture(3 * 192 * 136, 8), file = {0};
  KEEP(tj, tj3CompressFromYUV8(tj, planes.data, width, align, height, &file.data, &file.size),
       &file);

  Bytes fixed = room(one_in(2) ? 200000 : 1 + below(300));
  fixed.size = or_wrong(fixed.size, 0);
  set(tj, TJPARAM_NOREALLOC, 1);
  if (CALL(tj,
           tj3Compress8(tj, planes.data, width, 0, height, TJPF_BGR, &fixed.data, &fixed.size))) {
    digest(fixed);
  }
}

void old_encoding(void) {
  tjhandle tj = handle(or_wrong(TJINIT_COMPRESS, TJINIT_DECOMPRESS));
  int width = or_wrong(side(), -1), height = side(), flags = some_flags();
  int subsampling = or_wrong(below(SUBSAMPLINGS), -1), format = or_wrong(below(TJ_NUMPF), -1);
  int quality = or_wrong(one_in(5) ? 96 + below(5) : below(91), 101);
  Bytes pixels = picture(4 * 136 * 136, 8), file = {0}, fixed = room(200000);
  KEEP(tj,
       tjCompress2(tj, pixels.data, width, 0, height, format, &file.data, &file.size, subsampling,
                   quality, flags),
       &file);
  file = (Bytes){0};
  KEEP(tj,
       tjCompressFromYUV(tj, pixels.data, width, 4, height, subsampling, &file.data, &file.size,
                         quality, flags),
       &file);
  flags |= (one_in(2) ? TJ_BGR : 0) | (one_in(2) ? TJ_ALPHAFIRST : 0) | (one_in(3) ? TJ_YUV : 0);
  int size = 1 + below(4);
  if (CALL(tj, tjCompress(tj, pixels.data, width, 0, height, size, fixed.data, &fixed.size,
                          subsampling, quality, flags))) {
    digest(fixed);
  }
  print_parameters(tj);
}

void conversion(void) {
  tjhandle encoder = handle(or_wrong(TJINIT_COMPRESS, TJINIT_DECOMPRESS));
  tjhandle decoder = handle(or_wrong(TJINIT_DECOMPRESS, TJINIT_COMPRESS));
  int width = one_in(20) ? 2040 + below(2100) : side(),
      height = width > 2000 ? 1 + below(9) : side();
  int format = below(TJ_NUMPF), subsampling = below(SUBSAMPLINGS),
      align = or_wrong(1 << below(6), 0);
  int pitch = width * tjPixelSize[format] + below(9), stride = width + 35, flags = some_flags();
  size_t plane = (size_t)stride * (height + 3);
  Bytes pixels = picture((size_t)pitch * height, 8), yuv = room(3 * plane),
        back = room(pixels.size);
  printf("%dx%d, format %d\n", width, height, format);
  for (int i = 0; i < 2; i++) {
    if (!one_in(30)) set(i ? decoder : encoder, TJPARAM_SUBSAMP, subsampling);
    set_sometimes(i ? decoder : encoder, TJPARAM_BOTTOMUP, 1);
  }
  CALL(encoder, tj3EncodeYUV8(encoder, pixels.data, width, pitch, height, format, yuv.data, align));
  CALL(decoder, tj3DecodeYUV8(decoder, yuv.data, align, back.data, width, pitch, height, format));
  digest(yuv), digest(back);

  /* One plane goes up in memory, or the rows of U and V alternate. */
  unsigned char *planes[] = {yuv.data, yuv.data + plane, yuv.data + 3 * plane - stride};
  int strides[] = {one_in(2) ? 0 : stride, stride, -stride};
  if (one_in(3)) planes[2] = planes[1] + stride, strides[1] = strides[2] = 2 * stride;
  if (one_in(30)) planes[below(3)] = NULL;
  const unsigned char **sources = (const unsigned char **)planes;
  CALL(encoder, tjEncodeYUVPlanes(encoder, pixels.data, width, pitch, height, format, planes,
                                  strides, subsampling, flags));
  CALL(decoder, tjDecodeYUVPlanes(decoder, sources, strides, subsampling, back.data, width, pitch,
                                  height, format, flags));
  digest(yuv), digest(back);
  Bytes file = {0};
  KEEP(encoder,
       tjCompressFromYUVPlanes(encoder, sources, width, strides, height, subsampling, &file.data,
                               &file.size, 70, flags),
       &file);
}

static void load(tjhandle tj, const char *name, int own_precision) {
  int precision = one_in(2) ? 8 : 2 + below(15), align = or_wrong(1 << below(4), 3);
  int width = 0, height = 0, format = below(TJ_NUMPF + 1) - 1;
  /* Version 3.1 makes wrong CMYK where it also changes the precision. */
  if (format == TJPF_CMYK) set(tj, TJPARAM_PRECISION, precision = own_precision);
  set_sometimes(tj, TJPARAM_PRECISION, precision);
  set_sometimes(tj, TJPARAM_BOTTOMUP, below(2));
  if (one_in(20)) set(tj, TJPARAM_MAXPIXELS, 2000);
  void *pixels = precision <= 8 ? (void *)tj3LoadImage8(tj, name, &width, align, &height, &format)
                 : precision <= 12
                     ? (void *)tj3LoadImage12(tj, name, &width, align, &height, &format)
                     : (void *)tj3LoadImage16(tj, name, &width, align, &height, &format);
  printf("%d bits, format %d, ", precision, format);
  if (!report(tj, pixels ? 0 : -1, "tj3LoadImage")) return;
  /* libjpeg-turbo leaves padding and unused channels as `malloc` gave them. */
  int channels = tjPixelSize[format], bytes = precision > 8 ? 2 : 1;
  int unused = format == TJPF_RGBX || format == TJPF_BGRX   ? 3
               : format == TJPF_XBGR || format == TJPF_XRGB ? 0
                                                            : -1;
  int pitch = (width * channels + align - 1) / align * align;
  Bytes loaded = adopted(pixels, (size_t)pitch * height * bytes);
  for (size_t i = 0; i < loaded.size; i++) {
    int sample = i / bytes % pitch;
    if (sample >= width * channels || sample % channels == unused) loaded.data[i] = 0;
  }
  digest(loaded);
  print_parameters(tj);
}

void image_files(void) {
  tjhandle tj = handle(below(2));
  const char *name = one_in(3) ? "picture.BMP" : "picture.ppm";
  int precision = one_in(2) || name[8] == 'B' ? 8 : 2 + below(15), format = below(TJ_NUMPF);
  int width = side(), height = side(), pitch = width * tjPixelSize[format] + below(5);
  void *pixels = picture((size_t)pitch * height, precision).data;
  set(tj, TJPARAM_PRECISION, precision);
  set_sometimes(tj, TJPARAM_BOTTOMUP, 1);
  set_sometimes(tj, TJPARAM_DENSITYUNITS, 2);
  set_sometimes(tj, TJPARAM_YDENSITY, 118);
  int status = precision <= 8    ? tj3SaveImage8(tj, name, pixels, width, pitch, height, format)
               : precision <= 12 ? tj3SaveImage12(tj, name, pixels, width, pitch, height, format)
                                 : tj3SaveImage16(tj, name, pixels, width, pitch, height, format);
  printf("%s, %dx%d, format %d, ", name, width, height, format);
  if (!report(tj, status, "tj3SaveImage")) return;
  Bytes saved = room(200000);
  FILE *file = fopen(name, "rb");
  saved.size = fread(saved.data, 1, saved.size, file);
  fclose(file);
  digest(saved);
  load(handle(below(2)), name, precision);

  file = fopen("cut", "wb");
  fwrite(saved.data, 1, below(one_in(2) ? 60 : saved.size), file);
  fclose(file);
  format = TJPF_UNKNOWN;
  pixels =
      adopted(tjLoadImage(one_in(9) ? "absent" : "cut", &width, 1, &height, &format, 0), 0).data;
  printf("a cut file: %s\n", pixels ? "loaded" : tjGetErrorStr());
}

void sizes(void) {
  static const int sides[] = {INT_MIN, -1, 0, 16, 20000};
  int width = one_in(4) ? sides[below(5)] : side(), height = one_in(4) ? sides[below(5)] : side();
  int subsampling = below(SUBSAMPLINGS + 2) - 2, plane = below(5) - 1, align = below(10) - 1;
  int stride = below(400) - 200;
#define SIZE(call) printf(#call " %ld, ", (long)call), puts(tjGetErrorStr())
  SIZE(tj3JPEGBufSize(0, 0, 0));
  SIZE(tj3JPEGBufSize(width, height, subsampling));
  SIZE(tj3YUVBufSize(width, align, height, subsampling));
  SIZE(tj3YUVPlaneSize(plane, width, stride, height, subsampling));
  SIZE(tj3YUVPlaneWidth(plane, one_in(9) ? INT_MAX : width, subsampling));
  SIZE(tj3YUVPlaneHeight(plane, one_in(9) ? INT_MAX : height, subsampling));
  SIZE(TJBUFSIZE(width, height));
  SIZE(tjBufSize(width, height, subsampling));
  SIZE(tjBufSizeYUV2(width, align, height, subsampling));
  SIZE(tjPlaneSizeYUV(plane, width, stride, height, subsampling));
  SIZE(tjPlaneWidth(plane, width, subsampling));
  SIZE(!tjGetScalingFactors(NULL));
  SIZE(tjDestroy(NULL));
}
