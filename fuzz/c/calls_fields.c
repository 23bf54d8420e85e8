/* Any value in any public field that holds a number. */

#include <limits.h>

#include "calls.h"

#include "../../ctest/support/scalars.h"

static int wild(int old) {
  static const int EDGES[] = {-1, INT_MIN, INT_MAX, 255, 256, 4096, 4097, 65500, 65501, 65536};
  unsigned bits = 0;
  switch (BELOW(8)) {
    case 0: return BELOW(256);
    case 1: return EDGES[BELOW(sizeof EDGES / sizeof *EDGES)];
    case 2: return (int)((unsigned)old + (unsigned)BELOW(9) - 4);
    case 3:
      for (int byte = 0; byte < 4; byte++) bits = bits << 8 | (unsigned)BELOW(256);
      return (int)bits;
    default: return BELOW(18);
  }
}

long wild_number(void) { return wild(0); }

static void spoil_int(void *place) {
  int value;
  memcpy(&value, place, sizeof value);
  value = wild(value);
  memcpy(place, &value, sizeof value);
}

static void spoil_one(void *object, const Span *scalars) {
  if (object) spoil_int(scalar_at(object, scalars, BELOW(count_scalars(scalars))));
}

/* For a struct that holds only numbers. */
static void spoil_plain(const void *object, size_t size) {
  spoil_one((void *)object, (Span[]){{0, size}, {0, 0}});
}

static void spoil_managers(j_common_ptr object) {
  char text[JMSG_LENGTH_MAX];
  struct jpeg_error_mgr *errors = object->err;
  long *longs[] = {&object->mem->max_memory_to_use, &object->mem->max_alloc_chunk,
                   &errors->num_warnings, &progress.pass_counter, &progress.pass_limit};
  int *ints[] = {&errors->msg_code,           &errors->trace_level,
                 &errors->last_jpeg_message,  &errors->first_addon_message,
                 &errors->last_addon_message, &progress.completed_passes,
                 &progress.total_passes};
  if (BELOW(2)) *longs[BELOW(5)] = BELOW(8) ? wild(0) : LONG_MAX;
  else spoil_int(ints[BELOW(7)]);
  errors->format_message(object, text);
}

/* Keeps an execution short. A size that the library refuses costs nothing, and stays. */
static void tame(JDIMENSION *width, JDIMENSION *height) {
  if (MAX(*width, *height) <= JPEG_MAX_DIMENSION && *width * *height > MOST_PIXELS)
    *width = *height = 9;
}

/* What both kinds of object have, under the same names. */
#define SPOIL_SHARED(it, scalars, first_state, states)                              \
  switch (BELOW(12)) {                                                              \
    case 0:                                                                         \
    case 1: (it).global_state = first_state + BELOW(states); break;                 \
    case 2: spoil_managers((j_common_ptr) & (it)); break;                           \
    case 3: spoil_plain((it).quant_tbl_ptrs[BELOW(4)], sizeof(JQUANT_TBL)); break;  \
    case 4: spoil_plain((it).dc_huff_tbl_ptrs[BELOW(4)], sizeof(JHUFF_TBL)); break; \
    case 5: spoil_plain((it).ac_huff_tbl_ptrs[BELOW(4)], sizeof(JHUFF_TBL)); break; \
    case 6:                                                                         \
    case 7:                                                                         \
      if ((it).comp_info) spoil_one(&(it).comp_info[BELOW(5)], COMPONENT_SCALARS);  \
      break;                                                                        \
    default: spoil_one(&(it), scalars);                                             \
  }                                                                                 \
  tame(&(it).image_width, &(it).image_height)

void spoil_decoder(void) {
  if (BELOW(16) < 15) {
    SPOIL_SHARED(decoder, DECODER_SCALARS, DSTATE_START, 11);
    return;
  }
  spoil_plain(decoder.coef_bits, sizeof *decoder.coef_bits);
  if (decoder.comp_info) spoil_plain(decoder.comp_info[BELOW(4)].quant_table, sizeof(JQUANT_TBL));
  spoil_int(BELOW(2) ? &decoder.inputctl->eoi_reached : &decoder.inputctl->has_multiple_scans);
}

void spoil_encoder(void) {
  if (BELOW(16) < 15) {
    SPOIL_SHARED(encoder, ENCODER_SCALARS, CSTATE_START, 4);
  } else if (encoder.script_space) {
    spoil_plain(&encoder.script_space[BELOW(10)], sizeof(jpeg_scan_info));
  }
  hold_to_own_script();
}
