#include "heap.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>

__thread long live_blocks, allocations_until_refusal;

#ifdef __GLIBC__

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

static bool refused(void) { return allocations_until_refusal > 0 && !--allocations_until_refusal; }

static void *counted(void *block) {
  live_blocks += block != NULL;
  return block;
}

void *malloc(size_t size) { return refused() ? NULL : counted(__libc_malloc(size)); }

void *calloc(size_t count, size_t size) {
  return refused() ? NULL : counted(__libc_calloc(count, size));
}

void *realloc(void *block, size_t size) {
  if (!block) return malloc(size);
  return refused() ? NULL : __libc_realloc(block, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
  *block = refused() ? NULL : counted(__libc_memalign(alignment, size));
  return *block ? 0 : ENOMEM;
}

void free(void *block) {
  live_blocks -= block != NULL;
  __libc_free(block);
}

#endif
