/* Usage: reload LIBJPEG.so. What the dynamic loader sees. Not linked to the library. */

#define _GNU_SOURCE
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <sys/wait.h>
#endif

#include "../support/library.h"
#include "../support/mingw.h"

#define CHECK(condition)                                       \
  do {                                                         \
    if (!(condition)) exit(!!printf("FAIL %s\n", #condition)); \
  } while (0)

static const char *path;

/* As another libjpeg in the process would define them. The library must not call these. */
void jpeg_abort(j_common_ptr cinfo) { CHECK(!cinfo); }
boolean jpeg_resync_to_restart(j_decompress_ptr cinfo, int desired) { return !cinfo && desired; }

static void round_trip(const Library *library) {
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  struct jpeg_error_mgr err;
  unsigned char *file = NULL, pixel = 200, *row = &pixel;
  unsigned long size;
  c.err = d.err = library->std_error(&err);
  library->CreateCompress(&c, JPEG_LIB_VERSION, sizeof c);
  library->mem_dest(&c, &file, &size);
  c.image_width = c.image_height = c.input_components = 1;
  c.in_color_space = JCS_GRAYSCALE;
  library->set_defaults(&c);
  library->start_compress(&c, TRUE);
  sample_calls(library, 8)->write_scanlines(&c, &row, 1);
  library->finish_compress(&c);
  library->destroy((j_common_ptr)&c);

  pixel = 0;
  library->CreateDecompress(&d, JPEG_LIB_VERSION, sizeof d);
  library->mem_src(&d, file, size);
  CHECK(d.src->resync_to_restart == library->resync_to_restart);
  library->read_header(&d, TRUE);
  library->start_decompress(&d);
  sample_calls(library, 8)->read_scanlines(&d, &row, 1);
  library->finish_decompress(&d);
  library->destroy((j_common_ptr)&d);
  free(file);
  CHECK(pixel == 200);
}

/* Leaves workers behind, and an image that they may still be working on. */
static void use_threads(const Library *library) {
  enum { SIDE = 1024 };
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  struct jpeg_error_mgr err;
  unsigned char *file = NULL, samples[SIDE], *row = samples;
  unsigned long size;
  CHECK(!setenv("TINTYPE_THREADS", "4", 1));
  c.err = d.err = library->std_error(&err);
  library->CreateCompress(&c, JPEG_LIB_VERSION, sizeof c);
  library->mem_dest(&c, &file, &size);
  c.image_width = c.image_height = SIDE;
  c.input_components = 1;
  c.in_color_space = JCS_GRAYSCALE;
  library->set_defaults(&c);
  library->start_compress(&c, TRUE);
  while (c.next_scanline < SIDE) {
    for (unsigned x = 0; x < SIDE; x++) samples[x] = (unsigned char)(x * c.next_scanline);
    sample_calls(library, 8)->write_scanlines(&c, &row, 1);
  }
  library->finish_compress(&c);
  library->destroy((j_common_ptr)&c);

  library->CreateDecompress(&d, JPEG_LIB_VERSION, sizeof d);
  library->mem_src(&d, file, size);
  library->read_header(&d, TRUE);
  library->start_decompress(&d);
  sample_calls(library, 8)->read_scanlines(&d, &row, 1);
  free(file);
  CHECK(!unsetenv("TINTYPE_THREADS"));
}

#ifdef _WIN32
/* The library goes when it is freed, unless it has started workers. */
static void *load_use_and_unload(void *unused) {
  static bool is_pinned;
  Library library = load_library(path);
  round_trip(&library);
  CHECK(FreeLibrary(library.handle) && !!GetModuleHandleA(strrchr(path, '/') + 1) == is_pinned);
  library = load_library(path);
  use_threads(&library);
  CHECK(FreeLibrary(library.handle) && GetModuleHandleA(strrchr(path, '/') + 1));
  is_pinned = true;
  return unused;
}
#else
static int count_threads(void) {
  char line[200];
  int count = 0;
  FILE *status = fopen("/proc/self/status", "r");
  while (fgets(line, sizeof line, status)) sscanf(line, "Threads: %d", &count);
  fclose(status);
  return count;
}

/* The thread outlives the library, which must leave it no destructor to run. */
static void *load_use_and_unload(void *unused) {
  Library library = load_library(path);
  bool old = JPEG_LIB_VERSION == 62;
  CHECK(dlvsym(library.handle, "jpeg12_read_scanlines", old ? "LIBJPEG_6.2" : "LIBJPEG_8.0"));
  CHECK(dlvsym(library.handle, "jpeg_mem_src", old ? "LIBJPEGTURBO_6.2" : "LIBJPEG_8.0"));
  round_trip(&library);
  int before = count_threads();
  use_threads(&library);
  CHECK(count_threads() > 2);
  CHECK(!dlclose(library.handle));
  /* The kernel counts a thread for a moment after it has been joined. */
  for (long turn = 0; count_threads() > before; turn++) CHECK(turn < 1000000);
  /* No handler for `fork` may remain. */
  pid_t child = fork();
  if (!child) _exit(0);
  int status;
  CHECK(waitpid(child, &status, 0) == child && !status);
  CHECK(!dlopen(path, RTLD_NOW | RTLD_NOLOAD));
  return unused;
}
#endif

int main(int argc, char **argv) {
  CHECK(argc == 2);
  path = argv[1];
  for (int round = 0; round < 3; round++) {
    pthread_t thread;
    CHECK(!pthread_create(&thread, NULL, load_use_and_unload, NULL) && !pthread_join(thread, NULL));
  }
  puts("1 passed, 0 failed");
  return 0;
}
