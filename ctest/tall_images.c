/* An image of one scan needs memory in proportion to its width alone. */

#ifdef _WIN32
#include <windows.h>
#else
#include <malloc.h>
#endif

#include "support/check.h"

enum { ROW_PIXELS = 1000, ROOM = 8 << 20 };

static size_t heap_in_use(void) {
#ifdef _WIN32
  HANDLE heaps[16];
  size_t bytes = 0;
  for (DWORD count = GetProcessHeaps(COUNT(heaps), heaps); count--;)
    for (PROCESS_HEAP_ENTRY entry = {0}; HeapWalk(heaps[count], &entry);)
      if (entry.wFlags & PROCESS_HEAP_ENTRY_BUSY) bytes += entry.cbData;
  return bytes;
#else
  struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
#endif
}

/* The heap that encoding holds when all rows have been written. */
static size_t encode_tall(JDIMENSION height, Bytes *file) {
  struct jpeg_compress_struct cinfo;
  JSAMPLE samples[3 * ROW_PIXELS];
  JSAMPROW row = samples;
  for (int index = 0; index < COUNT(samples); index++) samples[index] = sample_at(index % WIDTH, 0, 0);
  *file = (Bytes){keep(malloc(ROOM)), ROOM};
  size_t before = heap_in_use();
  cinfo.err = reset_trap();
  jpeg_create_compress(&cinfo);
  jpeg_mem_dest(&cinfo, &file->data, LONG_SIZE(*file));
  cinfo.image_width = ROW_PIXELS, cinfo.image_height = height;
  cinfo.input_components = 3, cinfo.in_color_space = JCS_RGB;
  jpeg_set_defaults(&cinfo);
  jpeg_start_compress(&cinfo, TRUE);
  while (cinfo.next_scanline < height) jpeg_write_scanlines(&cinfo, &row, 1);
  size_t held = heap_in_use() - before;
  jpeg_finish_compress(&cinfo);
  jpeg_destroy_compress(&cinfo);
  return held;
}

/* The heap that decoding holds when all rows have been read. */
static size_t decode_tall(Bytes file) {
  struct jpeg_decompress_struct cinfo;
  JSAMPLE samples[3 * ROW_PIXELS];
  JSAMPROW row = samples;
  size_t before = heap_in_use();
  open_decoder(&cinfo, file);
  jpeg_start_decompress(&cinfo);
  while (cinfo.output_scanline < cinfo.output_height) jpeg_read_scanlines(&cinfo, &row, 1);
  size_t held = heap_in_use() - before;
  jpeg_destroy_decompress(&cinfo);
  return held;
}

static void memory_does_not_grow_with_height(void) {
  /* The allocator's caches of small blocks make the count vary by a little. */
  enum { SLACK = 16384 };
  Bytes low, tall;
  size_t encoding = encode_tall(64, &low);
  CHECK(encode_tall(4000, &tall) <= encoding + SLACK);
  size_t decoding = decode_tall(low);
  CHECK(decode_tall(tall) <= decoding + SLACK);
  CHECK(encoding > 0 && decoding > 0);
  CHECK(encoding < 200 * ROW_PIXELS && decoding < 200 * ROW_PIXELS);
}

int main(void) {
  RUN(memory_does_not_grow_with_height);
  return finish_tests();
}
