/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* What Tintype offers beyond the libjpeg interface. Link with -ltintype. */

#ifndef TINTYPE_H
#define TINTYPE_H

#include <stddef.h>
#include <stdint.h>
#ifndef __cplusplus
#include <stdbool.h>
#endif

#include "jpeglib.h"

#ifdef __cplusplus
extern "C" {
#endif


#ifdef __cplusplus
}
#endif

#endif
