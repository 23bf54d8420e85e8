#include "tame.h"

#include <math.h>

/* Whether the block's samples stay within three times the proper range about its middle. */
static bool is_tame(const JCOEF *block, const JQUANT_TBL *table, int precision) {
  static double basis[DCTSIZE][DCTSIZE];
  double rows[DCTSIZE2] = {0};
  for (int at = 0; !basis[DCTSIZE - 1][DCTSIZE - 1]; at++)
    basis[at / 8][at % 8] =
        cos((2 * (at % 8) + 1) * (at / 8) * M_PI / 16) * (at < 8 ? sqrt(0.125) : 0.5);
  for (int at = 0; at < DCTSIZE2; at++)
    for (int x = 0; block[at] && x < DCTSIZE; x++)
      rows[at / 8 * 8 + x] += basis[at % 8][x] * block[at] * table->quantval[at];
  for (int at = 0; at < DCTSIZE2; at++) {
    double sample = 0;
    for (int v = 0; v < DCTSIZE; v++) sample += basis[v][at / 8] * rows[v * 8 + at % 8];
    if (fabs(sample) > 3 << (precision - 1)) return false;
  }
  return true;
}

bool all_tame(j_decompress_ptr cinfo, jvirt_barray_ptr *arrays) {
  for (int index = 0; index < cinfo->num_components; index++) {
    const jpeg_component_info *component = &cinfo->comp_info[index];
    for (JDIMENSION y = 0; component->quant_table && y < component->height_in_blocks; y++) {
      JBLOCKROW row =
          *cinfo->mem->access_virt_barray((j_common_ptr)cinfo, arrays[index], y, 1, FALSE);
      for (JDIMENSION x = 0; x < component->width_in_blocks; x++)
        if (!is_tame(row[x], component->quant_table, cinfo->data_precision)) return false;
    }
  }
  return true;
}
