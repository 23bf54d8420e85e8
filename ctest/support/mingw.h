/* What the tests need on Windows in place of POSIX and its dynamic linker. */

#if defined(_WIN32) && !defined(SUPPORT_MINGW_H)
#define SUPPORT_MINGW_H

#include <stdlib.h>

static inline int setenv(const char *name, const char *value, int overwrite) {
  return overwrite || !getenv(name) ? _putenv_s(name, value) : 0;
}

static inline int unsetenv(const char *name) { return _putenv_s(name, ""); }

/* Has the program and the libraries under test call `replacement` for a function that they import.
 * Gives that function. */
void *redirect_import(const char *name, void *replacement);

#endif
