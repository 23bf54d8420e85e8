/* Scenes that start from a file. */

#include "transcript.h"

/* Damage can make a picture larger. Such a one is not decoded. */
enum { MOST_SIDE = 140, SCALED_SIDE = 2 * MOST_SIDE + 8 };

Bytes damaged(Bytes file) {
  if (file.size < 30 || !one_in(3)) return file;
  int kind = below(3), at = below(one_in(2) && file.size > 700 ? 700 : file.size);
  printf("damage %d at %d\n", kind, at);
  if (kind == 0) file.size = at + 1;
  if (kind == 1) file.size -= 2;
  if (kind == 2) file.data[at] ^= 1 << below(8);
  return file;
}

/* Says whether the file is worth going on with. */
static bool read_header(tjhandle tj, Bytes file) {
  set_sometimes(tj, TJPARAM_STOPONWARNING, 1);
  set_sometimes(tj, TJPARAM_SAVEMARKERS, below(5));
  if (one_in(20)) set(tj, TJPARAM_SCANLIMIT, 1 + below(12));
  if (one_in(20)) set(tj, TJPARAM_MAXPIXELS, 2000);
  CALL(tj, tj3DecompressHeader(tj, file.data, file.size));
  print_parameters(tj);
  int width = tj3Get(tj, TJPARAM_JPEGWIDTH), height = tj3Get(tj, TJPARAM_JPEGHEIGHT);
  return width > 0 && width <= MOST_SIDE && height <= MOST_SIDE;
}

static tjscalingfactor choose_scale(tjhandle tj) {
  int count;
  tjscalingfactor *all = tj3GetScalingFactors(&count),
                  scale = one_in(2) ? all[below(count)] : TJUNSCALED;
  printf("%d/%d, ", scale.num, scale.denom);
  CALL(tj, tj3SetScalingFactor(tj, scale));
  return scale;
}

void decoding(void) {
  Bytes file = damaged(any_file(true)), profile = {0};
  tjhandle tj = handle(TJINIT_DECOMPRESS);
  if (!read_header(tj, file)) return;
  CALL(tj, tj3GetICCProfile(tj, &profile.data, &profile.size));
  digest(adopted(profile.data, profile.size));
  set_sometimes(tj, TJPARAM_BOTTOMUP, 1);
  set_sometimes(tj, TJPARAM_FASTUPSAMPLE, 1);
  set_sometimes(tj, TJPARAM_FASTDCT, 1);
  tjscalingfactor scale = choose_scale(tj);
  if (one_in(3)) {
    tjregion region = {or_wrong(TJSCALED(16, scale) * below(3), 3), below(30), below(40),
                       or_wrong(below(40), -1)};
    printf("%dx%d+%d+%d, ", region.w, region.h, region.x, region.y);
    CALL(tj, tj3SetCroppingRegion(tj, region));
  }
  int precision = or_wrong(tj3Get(tj, TJPARAM_PRECISION), 16),
      pitch = one_in(2) ? 0 : 4 * SCALED_SIDE;
  int format =
      tj3Get(tj, TJPARAM_COLORSPACE) >= TJCS_CMYK && !one_in(9) ? TJPF_CMYK : below(TJ_NUMPF);
  Bytes pixels = room(4 * SCALED_SIDE * SCALED_SIDE * (precision > 8 ? 2 : 1));
  void *start = pixels.data;
  int status = precision <= 8    ? tj3Decompress8(tj, file.data, file.size, start, pitch, format)
               : precision <= 12 ? tj3Decompress12(tj, file.data, file.size, start, pitch, format)
                                 : tj3Decompress16(tj, file.data, file.size, start, pitch, format);
  printf("format %d, ", format);
  if (report(tj, status, "tj3Decompress")) digest(pixels);
}

void old_decoding(void) {
  Bytes file = damaged(any_file(false)), pixels = room(4 * SCALED_SIDE * SCALED_SIDE);
  tjhandle tj = handle(or_wrong(TJINIT_DECOMPRESS, TJINIT_COMPRESS));
  int width = 0, height = 0, subsampling = 0, space = 0, flags = some_flags();
  CALL(tj, tjDecompressHeader3(tj, file.data, file.size, &width, &height, &subsampling, &space));
  printf("%dx%d, %d, %d\n", width, height, subsampling, space);
  if (width > MOST_SIDE || height > MOST_SIDE) return;
  /* After some failures, a handle of libjpeg-turbo's is still in the middle of the file. */
  if (width < 0) tj = handle(TJINIT_DECOMPRESS);
  /* libjpeg-turbo writes a lossless picture whole, however little room there is said to be. */
  if (one_in(2) && tj3Get(tj, TJPARAM_LOSSLESS) != 1)
    width = or_wrong(below(200), -1), height = below(200);
  int format = or_wrong(below(TJ_NUMPF), -1), size = 1 + below(4);
  printf("within %dx%d, format %d, flags %d\n", width, height, format, flags);
  if (CALL(tj,
           tjDecompress2(tj, file.data, file.size, pixels.data, width, 0, height, format, flags))) {
    digest(pixels);
  }
  flags |= one_in(2) ? TJ_YUV : TJ_BGR;
  pixels = room(pixels.size);
  if (CALL(tj,
           tjDecompress(tj, file.data, file.size, pixels.data, width, 0, height, size, flags))) {
    digest(pixels);
  }
}

void decoding_planes(void) {
  Bytes file = damaged(any_file(one_in(9))), planes = room(3 * (SCALED_SIDE + 32) * SCALED_SIDE);
  tjhandle tj = handle(TJINIT_DECOMPRESS);
  if (!read_header(tj, file)) return;
  set_sometimes(tj, TJPARAM_FASTDCT, 1);
  /* In a single row of MCUs, libjpeg-turbo may pad a scaled plane with what `malloc` gave it. */
  if (tj3Get(tj, TJPARAM_JPEGHEIGHT) > 32) choose_scale(tj);
  int align = or_wrong(1 << below(6), 5);
  if (CALL(tj, tj3DecompressToYUV8(tj, file.data, file.size, planes.data, align))) digest(planes);
}

static int halve(short *coefficients, tjregion part, tjregion plane, int component, int index,
                 tjtransform *own) {
  printf(" %d:%d:%dx%d+%d/%dx%d", index, component, part.w, part.h, part.y, plane.w, plane.h);
  for (int i = 0; i < part.w * part.h; i++) coefficients[i] /= 2;
  return own->data && part.y > 8 ? -1 : 0;
}

static tjtransform any_transform(void) {
  tjtransform how = {.op = or_wrong(below(TJ_NUMXOP), TJ_NUMXOP)};
  for (int option = 1; option <= TJXOPT_OPTIMIZE; option *= 2) {
    how.options |= one_in(option == TJXOPT_CROP ? 3 : 8) ? option : 0;
  }
  how.r = (tjregion){one_in(2) ? 0 : 8 * below(5), one_in(2) ? 0 : 16 * below(3),
                     or_wrong(below(70), -1), below(70)};
  printf("op %d, options %d, %dx%d+%d+%d\n", how.op, how.options, how.r.w, how.r.h, how.r.x,
         how.r.y);
  return how;
}

void transforms(void) {
  Bytes file = damaged(any_file(one_in(3)));
  tjhandle tj = handle(or_wrong(TJINIT_TRANSFORM, TJINIT_DECOMPRESS));
  if (!read_header(tj, file)) return;
  set_sometimes(tj, TJPARAM_RESTARTROWS, 1);
  set_sometimes(tj, TJPARAM_PROGRESSIVE, below(2));
  set_sometimes(tj, TJPARAM_OPTIMIZE, 1);
  if (one_in(6)) CALL(tj, tj3SetICCProfile(tj, picture(99, 8).data, 99));
  /* A lossless file cannot be transformed, and of two faults either may be named. */
  if (tj3Get(tj, TJPARAM_LOSSLESS) == 1) return;
  tjtransform how[2];
  int count = 1 + one_in(3);
  for (int i = 0; i < count; i++) how[i] = any_transform();
  if (one_in(5)) how[count - 1].customFilter = halve, how[count - 1].data = one_in(5) ? how : NULL;
  size_t needed = tj3TransformBufSize(tj, how), sizes[2] = {0};
  printf("%zu bytes, ", needed);
  report(tj, needed ? 0 : -1, "tj3TransformBufSize");
  unsigned char *results[2] = {0};
  bool is_old = one_in(3), is_fixed = is_old && one_in(2);
  for (int i = 0; i < count && is_fixed; i++) results[i] = malloc(300000);
  int flags = some_flags() | (is_fixed ? TJFLAG_NOREALLOC : 0);
  bool is_whole =
      is_old ? CALL(tj, tjTransform(tj, file.data, file.size, count, results, sizes, how, flags))
             : CALL(tj, tj3Transform(tj, file.data, file.size, count, results, sizes, how));
  for (int i = 0; i < count; i++) {
    Bytes result = adopted(results[i], sizes[i]);
    if (is_whole && !(how[i].options & TJXOPT_NOOUTPUT)) digest(result);
  }
}
