/* Every place in libjpeg's structs where a client can store a number. They are found by leaving out
 * the pointers, so that none is forgotten. */

#ifndef SCALARS_H
#define SCALARS_H

#include <stddef.h>

#include <jpeglib.h>

/* The bytes from field `first` up to field `next`, which hold only numbers. */
typedef struct {
  size_t start, end;
} Span;
#define SPAN(type, first, next) \
  { offsetof(type, first), offsetof(type, next) }
#define AFTER(type, pointer, next) \
  { offsetof(type, pointer) + sizeof((type *)0)->pointer, offsetof(type, next) }

typedef struct jpeg_decompress_struct Decoder;
typedef struct jpeg_compress_struct Encoder;

/* Each list ends with an empty span. */
static const Span DECODER_SCALARS[] = {AFTER(Decoder, client_data, src),
                                       AFTER(Decoder, src, colormap),
                                       AFTER(Decoder, colormap, coef_bits),
                                       AFTER(Decoder, ac_huff_tbl_ptrs, comp_info),
                                       AFTER(Decoder, comp_info, marker_list),
                                       AFTER(Decoder, marker_list, sample_range_limit),
                                       AFTER(Decoder, sample_range_limit, cur_comp_info),
#if JPEG_LIB_VERSION >= 80
                                       AFTER(Decoder, cur_comp_info, natural_order),
                                       AFTER(Decoder, natural_order, master),
#else
                                       AFTER(Decoder, cur_comp_info, master),
#endif
                                       {0, 0}};

static const Span ENCODER_SCALARS[] = {AFTER(Encoder, client_data, dest),
                                       AFTER(Encoder, dest, comp_info),
                                       AFTER(Encoder, ac_huff_tbl_ptrs, scan_info),
                                       AFTER(Encoder, scan_info, cur_comp_info),
#if JPEG_LIB_VERSION >= 80
                                       AFTER(Encoder, quant_tbl_ptrs, dc_huff_tbl_ptrs),
                                       AFTER(Encoder, cur_comp_info, natural_order),
                                       AFTER(Encoder, natural_order, master),
#else
                                       AFTER(Encoder, cur_comp_info, master),
#endif
                                       {offsetof(Encoder, script_space_size), sizeof(Encoder)},
                                       {0, 0}};

static const Span COMPONENT_SCALARS[] = {SPAN(jpeg_component_info, component_id, quant_table),
                                         {0, 0}};

/* How many ints fit in the spans. */
static inline int count_scalars(const Span *spans) {
  size_t bytes = 0;
  for (; spans->end; spans++) bytes += spans->end - spans->start;
  return (int)(bytes / sizeof(int));
}

/* The place of int number `index`, which is below their count. */
static inline void *scalar_at(void *object, const Span *spans, int index) {
  size_t at = (size_t)index * sizeof(int);
  for (; at >= spans->end - spans->start; spans++) at -= spans->end - spans->start;
  return (char *)object + spans->start + at;
}

#endif
