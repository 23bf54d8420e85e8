/* Checks, and the error manager that turns unexpected errors into failures. */

#include "check.h"

__thread Trap trap;

static const char *current_test;
static int tests_passed;
static void **kept;
static size_t kept_count;

void check_equal(const char *file, int line, const char *what, long long got, long long expected) {
  if (got == expected) return;
  fprintf(stderr, "FAIL %s\n     %s:%d: %s gave %lld, not %lld\n", current_test, file, line, what,
          got, expected);
  exit(1);
}

void *keep(void *allocation) {
  kept = realloc(kept, ++kept_count * sizeof *kept);
  CHECK(allocation && kept);
  return kept[kept_count - 1] = allocation;
}

void run_test(const char *name, void (*test)(void)) {
  current_test = name;
  test();
  tests_passed++;
  while (kept_count) free(kept[--kept_count]);
}

int finish_tests(void) {
  free(kept);
  printf("%d passed, 0 failed\n", tests_passed);
  return !tests_passed;
}

static void on_error(j_common_ptr cinfo) {
  if (trap.armed) longjmp(trap.escape, 1);
  char text[JMSG_LENGTH_MAX];
  cinfo->err->format_message(cinfo, text);
  fprintf(stderr, "FAIL %s\n     unexpected error: %s\n", current_test, text);
  exit(1);
}

static void on_message(j_common_ptr cinfo, int level) {
  if (level < 0 && !cinfo->err->num_warnings++) trap.first_warning = cinfo->err->msg_code;
}

struct jpeg_error_mgr *reset_trap(void) {
  jpeg_std_error(&trap.manager);
  trap.manager.error_exit = on_error;
  trap.manager.emit_message = on_message;
  trap.first_warning = 0;
  return &trap.manager;
}

bool is_version3(void) {
  struct jpeg_error_mgr manager;
  return jpeg_std_error(&manager)->last_jpeg_message >= JERR_BAD_RESTART;
}

bool same_bytes(Bytes a, Bytes b) { return a.size == b.size && !memcmp(a.data, b.data, a.size); }

Bytes joined(Bytes a, Bytes b) {
  Bytes both = {keep(malloc(a.size + b.size)), a.size + b.size};
  memcpy(both.data, a.data, a.size);
  memcpy(both.data + a.size, b.data, b.size);
  return both;
}

long find_marker(Bytes file, int code, int nth) {
  for (unsigned long at = 0; at + 1 < file.size; at++)
    if (file.data[at] == 0xFF && file.data[at + 1] == code && !nth--) return (long)at;
  return -1;
}
