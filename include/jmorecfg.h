/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* The scalar types of the libjpeg interface. Include jpeglib.h, not this. */

#ifndef TINTYPE_JMORECFG_H
#define TINTYPE_JMORECFG_H

/* The most components that an image may have. */
#define MAX_COMPONENTS 10

/* The largest 8-bit sample. */
#define MAXJSAMPLE 255

/* The 8-bit sample that stands for zero chrominance. */
#define CENTERJSAMPLE 128

/* The largest 12-bit sample. */
#define MAXJ12SAMPLE 4095

/* The 12-bit sample that stands for zero chrominance. */
#define CENTERJ12SAMPLE 2048

/* The largest 16-bit sample. */
#define MAXJ16SAMPLE 65535

/* The 16-bit sample that stands for zero chrominance. */
#define CENTERJ16SAMPLE 32768

/* A sample of 2 to 8 bits. */
typedef unsigned char JSAMPLE;

/* A sample of 9 to 12 bits. */
typedef short J12SAMPLE;

/* A sample of 13 to 16 bits. */
typedef unsigned short J16SAMPLE;

/* A quantised DCT coefficient. */
typedef short JCOEF;

/* A byte of compressed data. */
typedef unsigned char JOCTET;

/* An unsigned 8-bit number. */
typedef unsigned char UINT8;

/* An unsigned 16-bit number. */
typedef unsigned short UINT16;

/* A width, a height or a position in an image. */
typedef unsigned int JDIMENSION;

/* The largest width or height, in pixels. */
#define JPEG_MAX_DIMENSION 65500L

/* Signed numbers of at least 16 and 32 bits, unless X11, Windows or Qt has named them already. */
#ifndef XMD_H
typedef short INT16;
#if !defined(_BASETSD_H_) && !defined(_BASETSD_H) && !defined(QGLOBAL_H)
typedef long INT32;
#endif
#endif

/* A truth value. Define HAVE_BOOLEAN if you have this type already; it must be as wide as int,
 * or on Windows as char. */
#ifndef HAVE_BOOLEAN
typedef int boolean;
#endif
#ifndef FALSE
#define FALSE 0
#endif
#ifndef TRUE
#define TRUE 1
#endif

/* Read a sample as an int, and a byte as itself. */
#define GETJSAMPLE(sample) ((int)(sample))
#define GETJOCTET(byte) (byte)

/* Spellings of linkage and of function pointers that older programs use. */
#define EXTERN(result) extern result
#define GLOBAL(result) result
#define LOCAL(result) static result
#define METHODDEF(result) static result
#define JMETHOD(result, name, parameters) result (*name) parameters
#define JPP(parameters) parameters
#undef FAR
#define FAR

/* What follows is for programs that define JPEG_INTERNALS or JPEG_INTERNAL_OPTIONS. */
#if defined(JPEG_INTERNALS) && !defined(JPEG_INTERNAL_OPTIONS)
#define JPEG_INTERNAL_OPTIONS
#endif
#ifdef JPEG_INTERNAL_OPTIONS

/* Every optional part of libjpeg is present. */
#define BLOCK_SMOOTHING_SUPPORTED
#define C_LOSSLESS_SUPPORTED
#define C_MULTISCAN_FILES_SUPPORTED
#define C_PROGRESSIVE_SUPPORTED
#define DCT_FLOAT_SUPPORTED
#define DCT_IFAST_SUPPORTED
#define DCT_ISLOW_SUPPORTED
#define D_LOSSLESS_SUPPORTED
#define D_MULTISCAN_FILES_SUPPORTED
#define D_PROGRESSIVE_SUPPORTED
#define ENTROPY_OPT_SUPPORTED
#define IDCT_SCALING_SUPPORTED
#define INPUT_SMOOTHING_SUPPORTED
#define QUANT_1PASS_SUPPORTED
#define QUANT_2PASS_SUPPORTED
#define SAVE_MARKERS_SUPPORTED
#define UPSAMPLE_MERGING_SUPPORTED

/* For each order of red, green and blue: where each is in a pixel, and the size of a pixel. */
#define RGB_RED 0
#define RGB_GREEN 1
#define RGB_BLUE 2
#define RGB_PIXELSIZE 3
#define EXT_RGB_RED 0
#define EXT_RGB_GREEN 1
#define EXT_RGB_BLUE 2
#define EXT_RGB_PIXELSIZE 3
#define EXT_RGBX_RED 0
#define EXT_RGBX_GREEN 1
#define EXT_RGBX_BLUE 2
#define EXT_RGBX_PIXELSIZE 4
#define EXT_BGR_RED 2
#define EXT_BGR_GREEN 1
#define EXT_BGR_BLUE 0
#define EXT_BGR_PIXELSIZE 3
#define EXT_BGRX_RED 2
#define EXT_BGRX_GREEN 1
#define EXT_BGRX_BLUE 0
#define EXT_BGRX_PIXELSIZE 4
#define EXT_XBGR_RED 3
#define EXT_XBGR_GREEN 2
#define EXT_XBGR_BLUE 1
#define EXT_XBGR_PIXELSIZE 4
#define EXT_XRGB_RED 1
#define EXT_XRGB_GREEN 2
#define EXT_XRGB_BLUE 3
#define EXT_XRGB_PIXELSIZE 4

/* The same by J_COLOR_SPACE, with -1 where it does not apply. */
#define JPEG_NUMCS 17
static const int rgb_red[] = {-1, -1, 0, -1, -1, -1, 0, 0, 2, 2, 3, 1, 0, 2, 3, 1, -1};
static const int rgb_green[] = {-1, -1, 1, -1, -1, -1, 1, 1, 1, 1, 2, 2, 1, 1, 2, 2, -1};
static const int rgb_blue[] = {-1, -1, 2, -1, -1, -1, 2, 2, 0, 0, 1, 3, 2, 0, 1, 3, -1};
static const int rgb_pixelsize[] = {-1, -1, 3, -1, -1, -1, 3, 4, 3, 4, 4, 4, 4, 4, 4, 4, -1};

#endif

#endif
