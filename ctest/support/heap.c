#include "heap.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>

__thread long live_blocks, allocations_until_refusal;

static bool refused(void) { return allocations_until_refusal > 0 && !--allocations_until_refusal; }

static void *counted(void *block) {
  live_blocks += block != NULL;
  return block;
}

#ifdef _WIN32

#include <windows.h>

#include "mingw.h"

/* C allocates with `malloc`, and Rust with `HeapAlloc`. Only the first thread is watched, because
 * another would allocate to reach its thread-local variables. */
static DWORD first_thread;
static bool is_watched(void) { return GetCurrentThreadId() == first_thread; }

#define ALLOCATOR(name, is_new, parameters, arguments)                     \
  static __typeof__(name) *real_##name;                                    \
  static void *own_##name parameters {                                     \
    if (!is_watched()) return real_##name arguments;                       \
    if (refused()) return NULL;                                            \
    return (is_new) ? counted(real_##name arguments) : real_##name arguments; \
  }
ALLOCATOR(malloc, true, (size_t size), (size))
ALLOCATOR(calloc, true, (size_t count, size_t size), (count, size))
ALLOCATOR(realloc, !block, (void *block, size_t size), (block, size))
ALLOCATOR(HeapAlloc, true, (HANDLE heap, DWORD flags, SIZE_T size), (heap, flags, size))
ALLOCATOR(HeapReAlloc, false, (HANDLE heap, DWORD flags, void *block, SIZE_T size),
          (heap, flags, block, size))

static __typeof__(free) *real_free;
static void own_free(void *block) {
  if (is_watched()) live_blocks -= block != NULL;
  real_free(block);
}

static __typeof__(HeapFree) *real_HeapFree;
static BOOL own_HeapFree(HANDLE heap, DWORD flags, void *block) {
  if (is_watched()) live_blocks -= block != NULL;
  return real_HeapFree(heap, flags, block);
}

__attribute__((constructor)) static void stand_between(void) {
  live_blocks = allocations_until_refusal = 0;
#define REDIRECT(name) real_##name = redirect_import(#name, own_##name)
  REDIRECT(malloc), REDIRECT(calloc), REDIRECT(realloc), REDIRECT(free);
  REDIRECT(HeapAlloc), REDIRECT(HeapReAlloc), REDIRECT(HeapFree);
  first_thread = GetCurrentThreadId();
}

#else

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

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
