/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* TurboJPEG: decoding, encoding and turning a whole JPEG file in memory, each in one call. This is
 * the interface of libjpeg-turbo 3.2. Link with -lturbojpeg.
 *
 * For example, this decodes the file on standard input:
 *
 *   #include <stdio.h>
 *   #include <stdlib.h>
 *   #include <turbojpeg.h>
 *
 *   int main(void) {
 *     static unsigned char file[1 << 24];
 *     size_t size = fread(file, 1, sizeof file, stdin);
 *     tjhandle tj = tj3Init(TJINIT_DECOMPRESS);
 *     int failed = tj3DecompressHeader(tj, file, size);
 *     if (!failed) {
 *       size_t width = tj3Get(tj, TJPARAM_JPEGWIDTH), height = tj3Get(tj, TJPARAM_JPEGHEIGHT);
 *       unsigned char *rgb = calloc(height, 3 * width);
 *       failed = tj3Decompress8(tj, file, size, rgb, 0, TJPF_RGB);
 *       free(rgb);
 *     }
 *     if (failed) puts(tj3GetErrorStr(tj));
 *     tj3Destroy(tj);
 *     return failed;
 *   }
 *
 * "YUV" here is a picture as JPEG holds it: a plane of brightness (Y), and two planes of colour (U and
 * V) that may have fewer samples. An "MCU" is the smallest tile that JPEG codes by itself. The top of
 * jpeglib.h explains JPEG's other words. */

#ifndef __TURBOJPEG_H__
#define __TURBOJPEG_H__

#include <stddef.h>

#define TURBOJPEG_VERSION_NUMBER 3002000

/* Some programs mark their own functions with these. */
#define DLLEXPORT
#define DLLCALL

#ifdef __cplusplus
extern "C" {
#endif

/*
 * A function that returns int gives 0, or -1 on failure, unless it says otherwise. Then
 * tj3GetErrorStr says why, and tj3GetErrorCode whether there is a result all the same.
 *
 * A handle is live from tj3Init to tj3Destroy, while no other thread is using it. A pointer is valid
 * if it points at as much memory as the other arguments say, which no other argument overlaps. NULL
 * for either is a failure, and harmless.
 */

/* What a handle can do. */
enum TJINIT {
  /* Compress, and make YUV from pixels. */
  TJINIT_COMPRESS = 0,
  /* Decompress, and make pixels from YUV. */
  TJINIT_DECOMPRESS = 1,
  /* All of that, and transform without loss. */
  TJINIT_TRANSFORM = 2
};

/* Subsampling: how many pixels share one sample of colour. More gives a smaller file. */
enum TJSAMP {
  /* Each pixel has its own colour. */
  TJSAMP_444 = 0,
  /* Two pixels side by side. */
  TJSAMP_422 = 1,
  /* A square of four pixels. This is the usual choice for photographs. */
  TJSAMP_420 = 2,
  /* There is no colour. */
  TJSAMP_GRAY = 3,
  /* Two pixels, one above the other. */
  TJSAMP_440 = 4,
  /* Four pixels side by side. */
  TJSAMP_411 = 5,
  /* Four pixels, one above the other. */
  TJSAMP_441 = 6,
  /* Four across and two down. Only for a handle of version 3002000 or later. */
  TJSAMP_410 = 7,
  /* Two across and four down. Only for a handle of version 3002000 or later. */
  TJSAMP_24 = 8,
  /* Not set, or factors that have no name. Such a file still decodes to pixels. */
  TJSAMP_UNKNOWN = -1
};

/* The channels of a pixel, in their order in memory. X and alpha are opaque after decoding. */
enum TJPF {
  /* Red, green, blue. */
  TJPF_RGB = 0,
  /* Blue, green, red. */
  TJPF_BGR = 1,
  /* Red, green, blue, unused. */
  TJPF_RGBX = 2,
  /* Blue, green, red, unused. */
  TJPF_BGRX = 3,
  /* Unused, blue, green, red. */
  TJPF_XBGR = 4,
  /* Unused, red, green, blue. */
  TJPF_XRGB = 5,
  /* Luminance. */
  TJPF_GRAY = 6,
  /* Red, green, blue, alpha. */
  TJPF_RGBA = 7,
  /* Blue, green, red, alpha. */
  TJPF_BGRA = 8,
  /* Alpha, blue, green, red. */
  TJPF_ABGR = 9,
  /* Alpha, red, green, blue. */
  TJPF_ARGB = 10,
  /* Cyan, magenta, yellow, black, as the file has them. */
  TJPF_CMYK = 11,
  /* When loading a file: whichever suits it. */
  TJPF_UNKNOWN = -1
};

/* What a file's components mean. */
enum TJCS {
  /* Red, green and blue. */
  TJCS_RGB = 0,
  /* Luminance and chrominance. */
  TJCS_YCbCr = 1,
  /* Luminance alone. */
  TJCS_GRAY = 2,
  /* Cyan, magenta, yellow and black. */
  TJCS_CMYK = 3,
  /* YCbCr of the first three of those, and black. */
  TJCS_YCCK = 4,
  /* Whichever suits the pixel format and the subsampling. */
  TJCS_DEFAULT = -1
};

/* The parameters of a handle. Reading a header sets those that describe a file. */
enum TJPARAM {
  /* 1 to end a call at the first warning. */
  TJPARAM_STOPONWARNING = 0,
  /* 1 if pixel buffers start with the bottom row. */
  TJPARAM_BOTTOMUP = 1,
  /* 1 to fail where a JPEG buffer is too small, and never to replace it. */
  TJPARAM_NOREALLOC = 2,
  /* From 1 to 100. Lossy compression needs it set. */
  TJPARAM_QUALITY = 3,
  /* A TJSAMP. Lossy compression and YUV need it set. */
  TJPARAM_SUBSAMP = 4,
  /* The latest header's width. Read-only. */
  TJPARAM_JPEGWIDTH = 5,
  /* The latest header's height. Read-only. */
  TJPARAM_JPEGHEIGHT = 6,
  /* The bits in a sample, from 2 to 16, for lossless compression and for image files. */
  TJPARAM_PRECISION = 7,
  /* A TJCS. */
  TJPARAM_COLORSPACE = 8,
  /* 1 to enlarge subsampled colour by repeating it, which is faster and less smooth. */
  TJPARAM_FASTUPSAMPLE = 9,
  /* 1 for the less accurate transform. */
  TJPARAM_FASTDCT = 10,
  /* 1 for a smaller file, with Huffman tables made for the picture. */
  TJPARAM_OPTIMIZE = 11,
  /* 1 for a progressive file. */
  TJPARAM_PROGRESSIVE = 12,
  /* The most scans that a file may have. 0 stands for 1000. */
  TJPARAM_SCANLIMIT = 13,
  /* 1 for arithmetic coding. */
  TJPARAM_ARITHMETIC = 14,
  /* 1 for a lossless file. */
  TJPARAM_LOSSLESS = 15,
  /* For a lossless file: which neighbours each sample is predicted from, from 1 to 7. */
  TJPARAM_LOSSLESSPSV = 16,
  /* For a lossless file: how many low bits to drop from each sample. Only 0 is truly lossless. */
  TJPARAM_LOSSLESSPT = 17,
  /* The MCUs between restart markers, or 0 for none. Setting it clears `TJPARAM_RESTARTROWS`. */
  TJPARAM_RESTARTBLOCKS = 18,
  /* The same, counted in rows of MCUs. Setting it clears `TJPARAM_RESTARTBLOCKS`. */
  TJPARAM_RESTARTROWS = 19,
  /* The pixels across in a unit. */
  TJPARAM_XDENSITY = 20,
  /* The pixels down in a unit. */
  TJPARAM_YDENSITY = 21,
  /* The unit: 0 for none, 1 for the inch, 2 for the centimetre. */
  TJPARAM_DENSITYUNITS = 22,
  /* The most megabytes for holding a whole image, as progressive files and transforms need; 0 for no limit. */
  TJPARAM_MAXMEMORY = 23,
  /* The most pixels that a file may have; 0 for no limit. */
  TJPARAM_MAXPIXELS = 24,
  /* The metadata to keep: 0 none, 1 comments, 2 all, 3 all but ICC, 4 ICC alone. */
  TJPARAM_SAVEMARKERS = 25
};

/* How bad a failure was. */
enum TJERR {
  /* The file is damaged, but the result has been written unless told to stop. */
  TJERR_WARNING = 0,
  /* There is no result. */
  TJERR_FATAL = 1
};

/* A lossless turn or flip. */
enum TJXOP {
  /* None. */
  TJXOP_NONE = 0,
  /* Swap left and right. */
  TJXOP_HFLIP = 1,
  /* Swap top and bottom. */
  TJXOP_VFLIP = 2,
  /* Mirror in the diagonal from the top left. */
  TJXOP_TRANSPOSE = 3,
  /* Mirror in the diagonal from the top right. */
  TJXOP_TRANSVERSE = 4,
  /* Turn clockwise by 90 degrees. */
  TJXOP_ROT90 = 5,
  /* Turn by 180 degrees. */
  TJXOP_ROT180 = 6,
  /* Turn clockwise by 270 degrees. */
  TJXOP_ROT270 = 7
};

/* How many values each of those has, from 0 up. */
#define TJ_NUMINIT 3
#define TJ_NUMSAMP 9
#define TJ_NUMPF 12
#define TJ_NUMCS 5
#define TJ_NUMERR 2
#define TJ_NUMXOP 8

/* By TJSAMP: the size of an MCU in pixels. */
static const int tjMCUWidth[TJ_NUMSAMP] = {8, 16, 16, 8, 8, 32, 8, 32, 16};
static const int tjMCUHeight[TJ_NUMSAMP] = {8, 8, 16, 8, 16, 8, 32, 16, 32};

/* By TJPF: the samples in a pixel, and the place of each channel in it, or -1. */
static const int tjPixelSize[TJ_NUMPF] = {3, 3, 4, 4, 4, 4, 1, 4, 4, 4, 4, 4};
static const int tjRedOffset[TJ_NUMPF] = {0, 2, 0, 2, 3, 1, -1, 0, 2, 3, 1, -1};
static const int tjGreenOffset[TJ_NUMPF] = {1, 1, 1, 1, 2, 2, -1, 1, 1, 2, 2, -1};
static const int tjBlueOffset[TJ_NUMPF] = {2, 0, 2, 0, 1, 3, -1, 2, 0, 1, 3, -1};
static const int tjAlphaOffset[TJ_NUMPF] = {-1, -1, -1, -1, -1, -1, -1, 3, 3, 0, 0, -1};

/*
 Fail if the right or the bottom edge cuts through an MCU that would have to move. By default
 such a strip stays where it is.
 */
#define TJXOPT_PERFECT 1

/* Cut such a strip off. */
#define TJXOPT_TRIM 2

/* Keep only the region `r`. */
#define TJXOPT_CROP 4

/* Drop the chrominance. */
#define TJXOPT_GRAY 8

/* Write no file, but only run the filter. */
#define TJXOPT_NOOUTPUT 16

/* Write a progressive file. */
#define TJXOPT_PROGRESSIVE 32

/* Keep no metadata. */
#define TJXOPT_COPYNONE 64

/* Use arithmetic coding. */
#define TJXOPT_ARITHMETIC 128

/* Make the Huffman tables from the picture. */
#define TJXOPT_OPTIMIZE 256

/* For the calls of version 1.0: blue comes first in a pixel. */
#define TJ_BGR 1

/* For the calls of version 1.0: the unused byte of four comes first. */
#define TJ_ALPHAFIRST 64

/* For the calls of version 1.0: the result is planar YUV. */
#define TJ_YUV 512

/* For the calls before version 3: TJPARAM_BOTTOMUP. */
#define TJFLAG_BOTTOMUP 2

/* For the calls before version 3: TJPARAM_FASTUPSAMPLE. */
#define TJFLAG_FASTUPSAMPLE 256

/* For the calls before version 3: the JPEG buffer has the room that `tjBufSize` says, and stays. */
#define TJFLAG_NOREALLOC 1024

/* For the calls before version 3: decompress with TJPARAM_FASTDCT. */
#define TJFLAG_FASTDCT 2048

/* For the calls before version 3: compress without TJPARAM_FASTDCT, even below a quality of 96. */
#define TJFLAG_ACCURATEDCT 4096

/* For the calls before version 3: TJPARAM_STOPONWARNING. */
#define TJFLAG_STOPONWARNING 8192

/* For the calls before version 3: TJPARAM_PROGRESSIVE. */
#define TJFLAG_PROGRESSIVE 16384

/* For the calls before version 3: a TJPARAM_SCANLIMIT of 500. */
#define TJFLAG_LIMITSCANS 32768

/* A compressor, a decompressor or a transformer. One thread may use it at a time. */
typedef void *tjhandle;

/* A scale, as a fraction. */
typedef struct tjscalingfactor {
  int num;
  int denom;
} tjscalingfactor;

/* A rectangle. A width or a height of 0 reaches to the picture's edge. */
typedef struct tjregion {
  int x;
  int y;
  int w;
  int h;
} tjregion;

/* One lossless transform. */
typedef struct tjtransform {
  /* With TJXOPT_CROP, the part of the turned picture to keep. It must start at an MCU. */
  struct tjregion r;
  /* A TJXOP. */
  int op;
  /* Any of the TJXOPT flags. */
  int options;
  /* For the filter. */
  void *data;
  /*
   If not NULL, it may change each row of blocks of the result before that is written. It must
   return: 0 to go on, or -1 to fail.
   */
  int (*customFilter)(short *coeffs,
                      struct tjregion arrayRegion,
                      struct tjregion planeRegion,
                      int componentID,
                      int transformID,
                      struct tjtransform *transform);
} tjtransform;

/*
 Compresses pixels of 8 bits a sample, or for a lossless file of 2 to 8. Set `TJPARAM_QUALITY`
 and `TJPARAM_SUBSAMP` first. `pitch` is the samples from one row to the next, or 0 for rows
 without padding.

 The file goes to `*jpegBuf`, and its size to `*jpegSize`. The simplest is to start with NULL
 there: the library then allocates a buffer, which you free with `tj3Free`. You may instead give
 the buffer of the handle's latest file, or one of your own with its size in `*jpegSize`. If the
 file does not fit, the library puts a new buffer there; with `TJPARAM_NOREALLOC` it fails
 instead.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3Compress8(tjhandle handle,
                 const unsigned char *srcBuf,
                 int width,
                 int pitch,
                 int height,
                 int pixelFormat,
                 unsigned char **jpegBuf,
                 size_t *jpegSize);

/*
 `tj3Compress8` for 12 bits, or for a lossless file 9 to 12.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3Compress12(tjhandle handle,
                  const short *srcBuf,
                  int width,
                  int pitch,
                  int height,
                  int pixelFormat,
                  unsigned char **jpegBuf,
                  size_t *jpegSize);

/*
 `tj3Compress8` for a lossless file of 13 to 16 bits.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3Compress16(tjhandle handle,
                  const unsigned short *srcBuf,
                  int width,
                  int pitch,
                  int height,
                  int pixelFormat,
                  unsigned char **jpegBuf,
                  size_t *jpegSize);

/*
 Compresses the planes Y, U and V, which have the sizes that `tj3YUVPlaneWidth` and
 `tj3YUVPlaneHeight` give for `TJPARAM_SUBSAMP`. `strides` is NULL, or the bytes from one row of
 each plane to the next: 0 for no padding, and negative to go up in memory. The file is handed
 over as by `tj3Compress8`.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3CompressFromYUVPlanes8(tjhandle handle,
                              const unsigned char *const *srcPlanes,
                              int width,
                              const int *strides,
                              int height,
                              unsigned char **jpegBuf,
                              size_t *jpegSize);

/*
 The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3CompressFromYUV8(tjhandle handle,
                        const unsigned char *srcBuf,
                        int width,
                        int align,
                        int height,
                        unsigned char **jpegBuf,
                        size_t *jpegSize);

/*
 Reads a file's header into the handle's parameters, and with a `TJPARAM_SAVEMARKERS` of 2 or 4
 its ICC profile too. A stream of tables alone gives them to the files that follow.

 Requires: The handle is live, and the pointer is valid.
 */
int tj3DecompressHeader(tjhandle handle, const unsigned char *jpegBuf, size_t jpegSize);

/*
 Decompresses a file of 2 to 8 bits a sample. `dstBuf` must have room for the whole picture at
 the chosen scale, or for the cropping region if one is set. `tj3DecompressHeader` tells the
 size. `pitch` is the samples from one row to the next, or 0 for rows without padding.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3Decompress8(tjhandle handle,
                   const unsigned char *jpegBuf,
                   size_t jpegSize,
                   unsigned char *dstBuf,
                   int pitch,
                   int pixelFormat);

/*
 `tj3Decompress8` for 9 to 12 bits. It also makes 12 bits of a lossy file's 8.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3Decompress12(tjhandle handle,
                    const unsigned char *jpegBuf,
                    size_t jpegSize,
                    short *dstBuf,
                    int pitch,
                    int pixelFormat);

/*
 `tj3Decompress8` for 13 to 16 bits.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3Decompress16(tjhandle handle,
                    const unsigned char *jpegBuf,
                    size_t jpegSize,
                    unsigned short *dstBuf,
                    int pitch,
                    int pixelFormat);

/*
 Decompresses an 8-bit lossy file to planes of its own subsampling and its scaled size. They are
 given as to `tj3CompressFromYUVPlanes8`.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3DecompressToYUVPlanes8(tjhandle handle,
                              const unsigned char *jpegBuf,
                              size_t jpegSize,
                              unsigned char **dstPlanes,
                              int *strides);

/*
 The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3DecompressToYUV8(tjhandle handle,
                        const unsigned char *jpegBuf,
                        size_t jpegSize,
                        unsigned char *dstBuf,
                        int align);

/*
 Loads a BMP, PNG or Netpbm file into a new buffer, for `tj3Free`, or returns NULL. Each row is
 padded to a multiple of `align` samples, which is a power of two. Samples are scaled to
 `TJPARAM_PRECISION` if that is from 2 to 8, and otherwise to 8 bits.

 `*pixelFormat` is the format wanted, or `TJPF_UNKNOWN` to be told the file's own. Only a grey
 file loads as grey. CMYK is made by a simple formula, which suits only tests.

 Requires: The handle is live, and the pointers are valid.
 */
unsigned char *tj3LoadImage8(tjhandle handle,
                             const char *filename,
                             int *width,
                             int align,
                             int *height,
                             int *pixelFormat);

/*
 `tj3LoadImage8` for 9 to 12 bits, which BMP does not have.

 Requires: The handle is live, and the pointers are valid.
 */
short *tj3LoadImage12(tjhandle handle,
                      const char *filename,
                      int *width,
                      int align,
                      int *height,
                      int *pixelFormat);

/*
 `tj3LoadImage8` for 13 to 16 bits, which BMP does not have.

 Requires: The handle is live, and the pointers are valid.
 */
unsigned short *tj3LoadImage16(tjhandle handle,
                               const char *filename,
                               int *width,
                               int align,
                               int *height,
                               int *pixelFormat);

/*
 Saves pixels as BMP or PNG if the name ends in `.bmp` or `.png`, and otherwise as PGM or PPM.
 They have `TJPARAM_PRECISION` if that is from 2 to 8, and otherwise 8 bits.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3SaveImage8(tjhandle handle,
                  const char *filename,
                  const unsigned char *buffer,
                  int width,
                  int pitch,
                  int height,
                  int pixelFormat);

/*
 `tj3SaveImage8` for 9 to 12 bits, which BMP does not have.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3SaveImage12(tjhandle handle,
                   const char *filename,
                   const short *buffer,
                   int width,
                   int pitch,
                   int height,
                   int pixelFormat);

/*
 `tj3SaveImage8` for 13 to 16 bits, which BMP does not have.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3SaveImage16(tjhandle handle,
                   const char *filename,
                   const unsigned short *buffer,
                   int width,
                   int pitch,
                   int height,
                   int pixelFormat);

/*
 Makes a handle of a kind in `TJINIT`, or returns NULL. `apiVersion` is the
 `TURBOJPEG_VERSION_NUMBER` that the program was written for.
 */
tjhandle tj3InitVersion(int initType, int apiVersion);

/* `tj3InitVersion` for version 3.1. A macro of this name calls that with the header's version. */
tjhandle tj3Init(int initType);

/*
 Frees a handle. NULL is ignored.

 Requires: The handle is live, and is not used again.
 */
void tj3Destroy(tjhandle handle);

/*
 Why the handle's latest call failed. For NULL, or when asked again, it is the latest failure of
 the calling thread. The text lasts until the next failure.

 Requires: The handle is live.
 */
char *tj3GetErrorStr(tjhandle handle);

/*
 How badly the handle's latest call failed: a `TJERR`.

 Requires: The handle is live.
 */
int tj3GetErrorCode(tjhandle handle);

/* Allocates a buffer that the library may later replace with a larger one, or returns NULL. */
void *tj3Alloc(size_t bytes);

/*
 Frees a buffer that the library allocated. NULL is ignored.

 Requires: The buffer is such a one, and is not used again.
 */
void tj3Free(void *buffer);

/*
 Sets a parameter in `TJPARAM`.

 Requires: The handle is live.
 */
int tj3Set(tjhandle handle, int param, int value);

/*
 The value of a parameter in `TJPARAM`, or -1 if it has none.

 Requires: The handle is live.
 */
int tj3Get(tjhandle handle, int param);

/*
 The scales that decompression has, from the largest, and their number. NULL on failure.

 Requires: The pointer is valid. The list is not written to.
 */
struct tjscalingfactor *tj3GetScalingFactors(int *numScalingFactors);

/*
 Chooses one of those scales for lossy images. `TJSCALED` gives the size that results.

 Requires: The handle is live.
 */
int tj3SetScalingFactor(tjhandle handle, struct tjscalingfactor scalingFactor);

/*
 After the header and the scale, chooses the part of a lossy image that is decompressed to
 pixels. Its left edge must be at a scaled MCU. `TJUNCROPPED` chooses the whole.

 Requires: The handle is live.
 */
int tj3SetCroppingRegion(tjhandle handle, struct tjregion croppingRegion);

/*
 Copies an ICC profile, for every file that the handle writes from now on. NULL or a size of 0
 removes it.

 Requires: The handle is live, and the pointer is valid.
 */
int tj3SetICCProfile(tjhandle handle, unsigned char *iccBuf, size_t iccSize);

/*
 Gives a copy, for `tj3Free`, of the ICC profile in the latest header or image file; or with a
 NULL `iccBuf` its size alone. A compressor gives the one that it writes. If there is none, that
 is a warning.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3GetICCProfile(tjhandle handle, unsigned char **iccBuf, size_t *iccSize);

/* The most bytes that a JPEG image of this size can take, without its metadata. 0 on failure. */
size_t tj3JPEGBufSize(int width, int height, int jpegSubsamp);

/* The samples across plane 0 (Y), 1 (U) or 2 (V) of a picture so wide. 0 on failure. */
int tj3YUVPlaneWidth(int componentID, int width, int subsamp);

/* The rows in plane 0 (Y), 1 (U) or 2 (V) of a picture so high. 0 on failure. */
int tj3YUVPlaneHeight(int componentID, int height, int subsamp);

/*
 The bytes from the start of a plane's first row to the end of its last. A `stride` of 0 is the
 plane's width. 0 on failure.
 */
size_t tj3YUVPlaneSize(int componentID, int width, int stride, int height, int subsamp);

/*
 The bytes of a picture's planes, one after the other, with each row padded to a multiple of
 `align`, which is a power of two. 0 on failure.
 */
size_t tj3YUVBufSize(int width, int align, int height, int subsamp);

/*
 After the header, the most bytes that the result of `transform` can take, with its ICC profile
 but no other metadata. 0 on failure.

 Requires: The handle is live, and the pointer is valid.
 */
size_t tj3TransformBufSize(tjhandle handle, const struct tjtransform *transform);

/*
 Turns, flips or crops a file without loss. It makes `n` new files, one for each of `transforms`.
 Each entry of `dstBufs` and `dstSizes` works as the buffer and the size of `tj3Compress8` do.

 Requires: The handle is live, and the pointers are valid. A filter returns, and does not destroy the handle.
 */
int tj3Transform(tjhandle handle,
                 const unsigned char *jpegBuf,
                 size_t jpegSize,
                 int n,
                 unsigned char **dstBufs,
                 size_t *dstSizes,
                 const struct tjtransform *transforms);

/*
 Converts pixels to planes of `TJPARAM_SUBSAMP`, as compression would. They are given as to
 `tj3CompressFromYUVPlanes8`.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3EncodeYUVPlanes8(tjhandle handle,
                        const unsigned char *srcBuf,
                        int width,
                        int pitch,
                        int height,
                        int pixelFormat,
                        unsigned char **dstPlanes,
                        int *strides);

/*
 The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3EncodeYUV8(tjhandle handle,
                  const unsigned char *srcBuf,
                  int width,
                  int pitch,
                  int height,
                  int pixelFormat,
                  unsigned char *dstBuf,
                  int align);

/*
 Converts planes of `TJPARAM_SUBSAMP` to pixels, repeating the chrominance. They are given as to
 `tj3CompressFromYUVPlanes8`.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3DecodeYUVPlanes8(tjhandle handle,
                        const unsigned char *const *srcPlanes,
                        const int *strides,
                        unsigned char *dstBuf,
                        int width,
                        int pitch,
                        int height,
                        int pixelFormat);

/*
 The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.

 Requires: The handle is live, and the pointers are valid.
 */
int tj3DecodeYUV8(tjhandle handle,
                  const unsigned char *srcBuf,
                  int align,
                  unsigned char *dstBuf,
                  int width,
                  int pitch,
                  int height,
                  int pixelFormat);

#define tj3Init(initType) tj3InitVersion(initType, TURBOJPEG_VERSION_NUMBER)

/* A width or a height at a scale. */
#define TJSCALED(dimension, scalingFactor) \
  (((dimension) * (scalingFactor).num + (scalingFactor).denom - 1) / (scalingFactor).denom)

static const tjscalingfactor TJUNSCALED = {1, 1};
static const tjregion TJUNCROPPED = {0, 0, 0, 0};

/* ---- The calls of versions 1.0 to 2.1 ---- */

/* `tj3Init(TJINIT_COMPRESS)`. */
tjhandle tjInitCompress(void);

/* `tj3Init(TJINIT_DECOMPRESS)`. */
tjhandle tjInitDecompress(void);

/* `tj3Init(TJINIT_TRANSFORM)`. */
tjhandle tjInitTransform(void);

/*
 `tj3Destroy`, but NULL is a failure.

 Requires: The handle is live, and is not used again.
 */
int tjDestroy(tjhandle handle);

/* `tj3GetErrorStr(NULL)`. */
char *tjGetErrorStr(void);

/*
 `tj3GetErrorStr`.

 Requires: The handle is live.
 */
char *tjGetErrorStr2(tjhandle handle);

/*
 `tj3GetErrorCode`.

 Requires: The handle is live.
 */
int tjGetErrorCode(tjhandle handle);

/* `tj3Alloc`. */
unsigned char *tjAlloc(int bytes);

/*
 `tj3Free`.

 Requires: As for `tj3Free`.
 */
void tjFree(unsigned char *buffer);

/*
 `tj3GetScalingFactors`.

 Requires: As for `tj3GetScalingFactors`.
 */
struct tjscalingfactor *tjGetScalingFactors(int *numscalingfactors);

/* Room for a JPEG image of this size and any subsampling, or -1. */
unsigned long TJBUFSIZE(int width, int height);

/* `tj3JPEGBufSize`, but -1 on failure. */
unsigned long tjBufSize(int width, int height, int jpegSubsamp);

/* `tj3YUVBufSize`, but -1 on failure. */
unsigned long tjBufSizeYUV2(int width, int align, int height, int subsamp);

/* `tjBufSizeYUV2` with an alignment of 4. */
unsigned long tjBufSizeYUV(int width, int height, int subsamp);

/* `tjBufSizeYUV`. */
unsigned long TJBUFSIZEYUV(int width, int height, int jpegSubsamp);

/* `tj3YUVPlaneSize`, but -1 on failure. */
unsigned long tjPlaneSizeYUV(int componentID, int width, int stride, int height, int subsamp);

/* `tj3YUVPlaneWidth`, but -1 on failure. */
int tjPlaneWidth(int componentID, int width, int subsamp);

/* `tj3YUVPlaneHeight`, but -1 on failure. */
int tjPlaneHeight(int componentID, int height, int subsamp);

/*
 `tj3LoadImage8` without a handle.

 Requires: The pointers are valid.
 */
unsigned char *tjLoadImage(const char *filename,
                           int *width,
                           int align,
                           int *height,
                           int *pixelFormat,
                           int flags);

/*
 `tj3SaveImage8` without a handle.

 Requires: The pointers are valid.
 */
int tjSaveImage(const char *filename,
                unsigned char *buffer,
                int width,
                int pitch,
                int height,
                int pixelFormat,
                int flags);

/*
 `tj3DecompressHeader`, which also gives what it has read. A subsampling without a name is a
 failure.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompressHeader3(tjhandle handle,
                        const unsigned char *jpegBuf,
                        unsigned long jpegSize,
                        int *width,
                        int *height,
                        int *jpegSubsamp,
                        int *jpegColorspace);

/*
 `tjDecompressHeader3` without the colour space.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompressHeader2(tjhandle handle,
                        unsigned char *jpegBuf,
                        unsigned long jpegSize,
                        int *width,
                        int *height,
                        int *jpegSubsamp);

/*
 `tjDecompressHeader2` without the subsampling.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompressHeader(tjhandle handle,
                       unsigned char *jpegBuf,
                       unsigned long jpegSize,
                       int *width,
                       int *height);

/*
 `tj3Decompress8` at the largest scale that fits `width` and `height`, where 0 stands for the
 picture's own, with TJFLAG flags for the parameters.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompress2(tjhandle handle,
                  const unsigned char *jpegBuf,
                  unsigned long jpegSize,
                  unsigned char *dstBuf,
                  int width,
                  int pitch,
                  int height,
                  int pixelFormat,
                  int flags);

/*
 `tj3DecompressToYUV8`, likewise.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompressToYUV2(tjhandle handle,
                       const unsigned char *jpegBuf,
                       unsigned long jpegSize,
                       unsigned char *dstBuf,
                       int width,
                       int align,
                       int height,
                       int flags);

/*
 `tj3DecompressToYUVPlanes8`, likewise.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompressToYUVPlanes(tjhandle handle,
                            const unsigned char *jpegBuf,
                            unsigned long jpegSize,
                            unsigned char **dstPlanes,
                            int width,
                            int *strides,
                            int height,
                            int flags);

/*
 `tjDecompressToYUV2` at full size, with an alignment of 4.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompressToYUV(tjhandle handle,
                      unsigned char *jpegBuf,
                      unsigned long jpegSize,
                      unsigned char *dstBuf,
                      int flags);

/*
 `tjDecompress2` for pixels of 1, 3 or 4 bytes, or with TJ_YUV `tjDecompressToYUV`.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecompress(tjhandle handle,
                 unsigned char *jpegBuf,
                 unsigned long jpegSize,
                 unsigned char *dstBuf,
                 int width,
                 int pitch,
                 int height,
                 int pixelSize,
                 int flags);

/*
 `tj3DecodeYUV8`, with a subsampling and TJFLAG flags for the parameters.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecodeYUV(tjhandle handle,
                const unsigned char *srcBuf,
                int align,
                int subsamp,
                unsigned char *dstBuf,
                int width,
                int pitch,
                int height,
                int pixelFormat,
                int flags);

/*
 `tj3DecodeYUVPlanes8`, likewise.

 Requires: The handle is live, and the pointers are valid.
 */
int tjDecodeYUVPlanes(tjhandle handle,
                      const unsigned char **srcPlanes,
                      const int *strides,
                      int subsamp,
                      unsigned char *dstBuf,
                      int width,
                      int pitch,
                      int height,
                      int pixelFormat,
                      int flags);

/*
 `tj3Compress8`, with a subsampling, a quality and TJFLAG flags for the parameters.

 Requires: The handle is live, and the pointers are valid.
 */
int tjCompress2(tjhandle handle,
                const unsigned char *srcBuf,
                int width,
                int pitch,
                int height,
                int pixelFormat,
                unsigned char **jpegBuf,
                unsigned long *jpegSize,
                int jpegSubsamp,
                int jpegQual,
                int flags);

/*
 `tj3CompressFromYUV8`, likewise.

 Requires: The handle is live, and the pointers are valid.
 */
int tjCompressFromYUV(tjhandle handle,
                      const unsigned char *srcBuf,
                      int width,
                      int align,
                      int height,
                      int subsamp,
                      unsigned char **jpegBuf,
                      unsigned long *jpegSize,
                      int jpegQual,
                      int flags);

/*
 `tj3CompressFromYUVPlanes8`, likewise.

 Requires: The handle is live, and the pointers are valid.
 */
int tjCompressFromYUVPlanes(tjhandle handle,
                            const unsigned char **srcPlanes,
                            int width,
                            const int *strides,
                            int height,
                            int subsamp,
                            unsigned char **jpegBuf,
                            unsigned long *jpegSize,
                            int jpegQual,
                            int flags);

/*
 `tjCompress2` into a buffer of `TJBUFSIZE` bytes, or with TJ_YUV `tjEncodeYUV2`. A pixel has
 1, 3 or 4 bytes.

 Requires: The handle is live, and the pointers are valid.
 */
int tjCompress(tjhandle handle,
               unsigned char *srcBuf,
               int width,
               int pitch,
               int height,
               int pixelSize,
               unsigned char *dstBuf,
               unsigned long *compressedSize,
               int jpegSubsamp,
               int jpegQual,
               int flags);

/*
 `tj3EncodeYUV8`, with a subsampling and TJFLAG flags for the parameters.

 Requires: The handle is live, and the pointers are valid.
 */
int tjEncodeYUV3(tjhandle handle,
                 const unsigned char *srcBuf,
                 int width,
                 int pitch,
                 int height,
                 int pixelFormat,
                 unsigned char *dstBuf,
                 int align,
                 int subsamp,
                 int flags);

/*
 `tj3EncodeYUVPlanes8`, likewise.

 Requires: The handle is live, and the pointers are valid.
 */
int tjEncodeYUVPlanes(tjhandle handle,
                      const unsigned char *srcBuf,
                      int width,
                      int pitch,
                      int height,
                      int pixelFormat,
                      unsigned char **dstPlanes,
                      int *strides,
                      int subsamp,
                      int flags);

/*
 `tjEncodeYUV3` with an alignment of 4.

 Requires: The handle is live, and the pointers are valid.
 */
int tjEncodeYUV2(tjhandle handle,
                 unsigned char *srcBuf,
                 int width,
                 int pitch,
                 int height,
                 int pixelFormat,
                 unsigned char *dstBuf,
                 int subsamp,
                 int flags);

/*
 `tjEncodeYUV2` for pixels of 1, 3 or 4 bytes.

 Requires: The handle is live, and the pointers are valid.
 */
int tjEncodeYUV(tjhandle handle,
                unsigned char *srcBuf,
                int width,
                int pitch,
                int height,
                int pixelSize,
                unsigned char *dstBuf,
                int subsamp,
                int flags);

/*
 `tj3Transform`, with TJFLAG flags for the parameters.

 Requires: As for `tj3Transform`.
 */
int tjTransform(tjhandle handle,
                const unsigned char *jpegBuf,
                unsigned long jpegSize,
                int n,
                unsigned char **dstBufs,
                unsigned long *dstSizes,
                struct tjtransform *transforms,
                int flags);

/* A number of bytes, padded to a multiple of 4. */
#define TJPAD(width) (((width) + 3) & (~3))

/* These flags are ignored. */
#define TJFLAG_FORCEMMX 8
#define TJFLAG_FORCESSE 16
#define TJFLAG_FORCESSE2 32
#define TJFLAG_FORCESSE3 128

/* The names of version 1.0, in which "411" meant 4:2:0. */
#define NUMSUBOPT TJ_NUMSAMP
#define TJ_444 TJSAMP_444
#define TJ_422 TJSAMP_422
#define TJ_420 TJSAMP_420
#define TJ_411 TJSAMP_420
#define TJ_GRAYSCALE TJSAMP_GRAY
#define TJ_BOTTOMUP TJFLAG_BOTTOMUP
#define TJ_FASTUPSAMPLE TJFLAG_FASTUPSAMPLE
#define TJ_FORCEMMX TJFLAG_FORCEMMX
#define TJ_FORCESSE TJFLAG_FORCESSE
#define TJ_FORCESSE2 TJFLAG_FORCESSE2
#define TJ_FORCESSE3 TJFLAG_FORCESSE3

#ifdef __cplusplus
}
#endif

#endif
