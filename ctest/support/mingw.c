#include "mingw.h"

#ifdef _WIN32

#include <string.h>
#include <windows.h>

/* A module calls an import through a slot, which the loader has filled. A second table, in the same
 * order, has the names. */
static void **slot_of(char *module, const char *name) {
  IMAGE_NT_HEADERS *headers = (void *)(module + ((IMAGE_DOS_HEADER *)module)->e_lfanew);
  DWORD table = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
  for (IMAGE_IMPORT_DESCRIPTOR *from = (void *)(module + table); from->Name; from++) {
    ULONG_PTR *names = (void *)(module + from->OriginalFirstThunk);
    for (int at = 0; names[at]; at++)
      if (!IMAGE_SNAP_BY_ORDINAL(names[at]) &&
          !strcmp((char *)((IMAGE_IMPORT_BY_NAME *)(module + names[at]))->Name, name))
        return (void **)(module + from->FirstThunk) + at;
  }
  return NULL;
}

void *redirect_import(const char *name, void *replacement) {
  static const char *const MODULES[] = {NULL,            "libjpeg-62.dll",   "libtintype-62.dll",
                                        "libjpeg-8.dll", "libtintype-8.dll", "libturbojpeg.dll"};
  void *original = NULL;
  for (size_t at = 0; at < sizeof MODULES / sizeof *MODULES; at++) {
    char *module = (char *)GetModuleHandleA(MODULES[at]);
    void **slot = module ? slot_of(module, name) : NULL;
    DWORD protection;
    if (!slot) continue;
    if (!VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &protection)) abort();
    original = *slot, *slot = replacement;
  }
  return original;
}

#endif
