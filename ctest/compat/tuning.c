/* Draws the tables and scan scripts that a client can bring. */

#include "compat.h"

void draw_quant_tables(const Library *library, j_compress_ptr cinfo, Random *random) {
  for (int slot = 0; slot < NUM_QUANT_TBLS; slot++) {
    unsigned steps[DCTSIZE2];
    int largest = 1 << between(random, 1, 10);
    for (int index = 0; index < DCTSIZE2; index++)
      steps[index] = (unsigned)between(random, 1, largest);
    library->add_quant_table(cinfo, slot, steps, between(random, 20, 200), FALSE);
  }
  for (int index = 0; index < cinfo->num_components; index++)
    cinfo->comp_info[index].quant_tbl_no = between(random, 0, NUM_QUANT_TBLS - 1);
}

/* A standard table whose symbols have changed places. */
static JHUFF_TBL *shuffled(const Library *library, j_compress_ptr cinfo, const JHUFF_TBL *standard,
                           Random *random) {
  JHUFF_TBL *table = library->alloc_huff_table((j_common_ptr)cinfo);
  *table = *standard;
  int count = 0;
  for (int length = 1; length <= 16; length++) count += table->bits[length];
  while (--count > 0) {
    int other = between(random, 0, count);
    UINT8 symbol = table->huffval[other];
    table->huffval[other] = table->huffval[count];
    table->huffval[count] = symbol;
  }
  return table;
}

void draw_huffman_tables(const Library *library, j_compress_ptr cinfo, Random *random) {
  for (int slot = NUM_HUFF_TBLS - 1; slot >= 0; slot--) {
    cinfo->dc_huff_tbl_ptrs[slot] =
        shuffled(library, cinfo, cinfo->dc_huff_tbl_ptrs[slot % 2], random);
    cinfo->ac_huff_tbl_ptrs[slot] =
        shuffled(library, cinfo, cinfo->ac_huff_tbl_ptrs[slot % 2], random);
    cinfo->arith_dc_L[slot] = (UINT8)between(random, 0, 4);
    cinfo->arith_dc_U[slot] = (UINT8)between(random, 4, 15);
    cinfo->arith_ac_K[slot] = (UINT8)between(random, 1, 63);
  }
  for (int index = 0; index < cinfo->num_components; index++) {
    cinfo->comp_info[index].dc_tbl_no = between(random, 0, NUM_HUFF_TBLS - 1);
    cinfo->comp_info[index].ac_tbl_no = between(random, 0, NUM_HUFF_TBLS - 1);
  }
}

static jpeg_scan_info scans[256];

/* Appends scans of `band` that split the components into runs. */
static void add_runs(j_compress_ptr cinfo, jpeg_scan_info band, Random *random) {
  for (int next = 0; next < cinfo->num_components;) {
    band.comps_in_scan = between(random, 1, cinfo->num_components - next);
    for (int place = 0; place < band.comps_in_scan; place++) band.component_index[place] = next++;
    scans[cinfo->num_scans++] = band;
  }
}

/* Appends scans that split one bit plane of a component's AC coefficients into bands. */
static void add_bands(j_compress_ptr cinfo, jpeg_scan_info band, Random *random) {
  for (int left = between(random, 1, 3); band.Se < 63; left--) {
    band.Ss = band.Se + 1;
    band.Se = left == 1 ? 63 : between(random, band.Ss, chance(random, 50) ? 63 : band.Ss);
    scans[cinfo->num_scans++] = band;
  }
}

static void draw_progression(j_compress_ptr cinfo, Random *random) {
  /* The bit that each component's AC, and last the DC, has been sent down to; -1 for unsent. */
  int sent[5] = {-1, -1, -1, -1, -1}, dc = cinfo->num_components;
  /* A script may stop before all is sent, which is what block smoothing is for. */
  for (int steps = between(random, 1, 40), which = dc; steps;
       steps--, which = between(random, 0, dc)) {
    if (sent[which] == 0) continue;
    int high = sent[which] < 0 ? 0 : sent[which];
    sent[which] = high ? high - 1 : between(random, 0, 3);
    jpeg_scan_info band = {1, {which}, 0, 0, high, sent[which]};
    (which == dc ? add_runs : add_bands)(cinfo, band, random);
  }
}

void draw_script(const Job *job, j_compress_ptr cinfo, Random *random) {
  const Plan *plan = job->plan;
  if (plan->script == ONE_SCAN) return;
  if (plan->script == SIMPLE_PROGRESSION) {
    job->library->simple_progression(cinfo);
    return;
  }
  cinfo->scan_info = scans;
  cinfo->num_scans = 0;
  jpeg_scan_info whole = {
      .Ss = plan->predictor, .Se = plan->predictor ? 0 : 63, .Al = plan->point_transform};
  if (plan->script == SEPARATE_SCANS) add_runs(cinfo, whole, random);
  else draw_progression(cinfo, random);
  if (chance(random, 4)) {
    jpeg_scan_info *spoilt = &scans[between(random, 0, cinfo->num_scans - 1)];
    int *fields[] = {&spoilt->comps_in_scan,
                     spoilt->component_index,
                     &spoilt->Ss,
                     &spoilt->Se,
                     &spoilt->Ah,
                     &spoilt->Al};
    int *field = fields[between(random, 0, COUNT(fields) - 1)];
    *field += chance(random, 50) ? 1 : -1;
  }
}
