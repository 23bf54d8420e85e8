/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* What this build of the libjpeg interface offers. Include jpeglib.h, not this. */

#ifndef TINTYPE_JCONFIG_H
#define TINTYPE_JCONFIG_H

/* Which layout the structs have: 62 for libjpeg.so.62, 80 for libjpeg.so.8. */
#ifndef JPEG_LIB_VERSION
#define JPEG_LIB_VERSION 62
#endif

/* The libjpeg-turbo whose interface and output this library has. Programs test these to learn
 * which functions exist. */
#define LIBJPEG_TURBO_VERSION 3.2.0
#define LIBJPEG_TURBO_VERSION_NUMBER 3002000

/* Arithmetic coding, both ways. */
#define C_ARITH_CODING_SUPPORTED 1
#define D_ARITH_CODING_SUPPORTED 1

/* jpeg_mem_src and jpeg_mem_dest. */
#define MEM_SRCDST_SUPPORTED 1

/* Vector instructions are used where the processor has them. */
#define WITH_SIMD 1

/* The width of JSAMPLE. Deeper images use the jpeg12_ and jpeg16_ functions. */
#ifndef BITS_IN_JSAMPLE
#define BITS_IN_JSAMPLE 8
#endif

/* On Windows these types are the system's own, whichever of the two headers comes first. That
 * makes `boolean` one byte wide there, in the structs too. */
#ifdef _WIN32
#if !defined(__RPCNDR_H__) && !defined(HAVE_BOOLEAN)
typedef unsigned char boolean;
#endif
#ifndef HAVE_BOOLEAN
#define HAVE_BOOLEAN
#endif
#ifndef XMD_H
#if !defined(_BASETSD_H_) && !defined(_BASETSD_H)
typedef short INT16;
typedef int INT32;
#endif
#define XMD_H
#endif
#endif

#endif
