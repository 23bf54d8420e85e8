/* Damages a file, and tells whether its pixels are still defined. */

#include "../support/tame.h"
#include "compat.h"

/* Where the next marker from `from` on is whose code is in the range, or else `from`. */
static int find_marker(Bytes file, int from, int low, int high) {
  for (int at = from; (size_t)at + 1 < file.size; at++)
    if (file.data[at] == 0xFF && file.data[at + 1] >= low && file.data[at + 1] <= high) return at;
  return from;
}

Bytes damage(const Plan *plan, Bytes file) {
  enum { SOS = 0xDA, MOST_INSERTED = 20 };
  Random random = random_for(plan->seed, FOR_DAMAGE);
  Bytes copy = {memcpy(malloc(file.size + MOST_INSERTED), file.data, file.size), file.size};
  int size = (int)file.size;
  int first_scan = find_marker(file, 0, SOS, SOS);
  int data = first_scan + 2 + file.data[first_scan + 3];
  int at = between(&random, data < size - 2 ? data : 0, size - 2);
  int count = between(&random, 1, MOST_INSERTED);
  switch (plan->damage) {
    case CUT: copy.size = (size_t)(chance(&random, 85) ? at : between(&random, 1, size - 1)); break;
    case FLIP_ANYWHERE: at = between(&random, 0, size - 1); /* fall through */
    case FLIP_DATA: copy.data[at] ^= (unsigned char)(1 << between(&random, 0, 7)); break;
    case DROP_BYTES:
      if (count > size - at) count = size - at;
      memcpy(copy.data + at, file.data + at + count, (size_t)(size - at - count));
      copy.size -= (size_t)count;
      break;
    case INSERT_BYTES:
      if (chance(&random, 60)) at = find_marker(file, between(&random, 2, size - 2), 1, 0xFE);
      memcpy(copy.data + at + count, file.data + at, (size_t)(size - at));
      memset(copy.data + at, chance(&random, 50) ? 0xFF : between(&random, 0, 255), (size_t)count);
      copy.size += (size_t)count;
      break;
    case WRONG_MARKER:
      at = find_marker(file, at, JPEG_RST0, JPEG_RST0 + 7);
      copy.data[at] = 0xFF;
      copy.data[at + 1] =
          (unsigned char)(chance(&random, 70) ? JPEG_RST0 + count % 8 : between(&random, 1, 255));
  }
  return copy;
}

void inspect_blocks(const Job *job) {
  static struct jpeg_decompress_struct cinfo;
  static Listener listener;
  static bool tame;
  tame = true;
  cinfo.err = start_listening(&listener, job);
  if (setjmp(listener.escape)) {
    /* A lossless file has no blocks. After any other error they cannot be seen. */
    tame = job->plan->predictor && cinfo.err->msg_code == JERR_NOTIMPL;
  } else {
    job->library->CreateDecompress(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
    attach_source(job, &cinfo);
    for (int part = 0; tame && part < job->plan->abbreviated + job->plan->images; part++) {
      if (job->library->read_header(&cinfo, FALSE) != JPEG_HEADER_OK) continue;
      if ((int64_t)cinfo.image_width * cinfo.image_height > MAX_PIXELS) break;
      tame = all_tame(&cinfo, job->library->read_coefficients(&cinfo));
      job->library->finish_decompress(&cinfo);
    }
  }
  note_bytes("tame", -1, &tame, 1);
  job->library->destroy((j_common_ptr)&cinfo);
}
