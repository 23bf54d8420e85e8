#include "library.h"

#include <stdlib.h>
#include <string.h>

#include <jerror.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym(handle, name) (void *)GetProcAddress(handle, name)
#define dlerror() "a library or a function is missing"
#else
#include <dlfcn.h>
#endif

static void *find(void *handle, const char *prefix, const char *name) {
  char symbol[64];
  snprintf(symbol, sizeof symbol, "%s_%s", prefix, name);
  return dlsym(handle, symbol);
}

static void *require(void *found) {
  if (!found) {
    fprintf(stderr, "%s\n", dlerror());
    exit(2);
  }
  return found;
}

Library load_library(const char *path) {
  static const char *const PREFIXES[] = {"jpeg", "jpeg12", "jpeg16"};
  Library library = {.handle = require(dlopen(path, RTLD_NOW | RTLD_LOCAL))};
#define BIND(name) library.name = require(find(library.handle, "jpeg", #name));
  LIBRARY_CALLS(BIND)
  for (int depth = 0; depth < 3; depth++) {
#define FIND(name) .name = find(library.handle, PREFIXES[depth], #name)
    library.by_depth[depth] =
        (SampleCalls){FIND(write_scanlines), FIND(write_raw_data), FIND(read_scanlines),
                      FIND(read_raw_data),   FIND(skip_scanlines), FIND(crop_scanline)};
  }
  library.enable_lossless = find(library.handle, "jpeg", "enable_lossless");
  struct jpeg_error_mgr err;
  const char *copyright = library.std_error(&err)->jpeg_message_table[JMSG_COPYRIGHT];
  library.is_tintype = strstr(copyright, "Tintype") != NULL;
  return library;
}

const SampleCalls *sample_calls(const Library *library, int precision) {
  return &library->by_depth[(precision > 8) + (precision > 12)];
}
