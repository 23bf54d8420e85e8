/* transcript FIRST COUNT
 *
 * Makes TurboJPEG calls at random, a scene for each seed, and prints every result. Two libraries
 * must print the same. It writes files to the current folder. */

#include <sys/wait.h>
#include <unistd.h>

#include "transcript.h"

static uint64_t state;
static void *buffers[256];
static tjhandle handles[16];
static int buffer_count, handle_count;

int below(int limit) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (int)((state >> 33) % (unsigned)limit);
}

bool one_in(int count) { return below(count) == 0; }
int or_wrong(int usual, int wrong) { return one_in(60) ? wrong : usual; }
int side(void) { return 1 + below(one_in(3) ? 20 : 130); }

int some_flags(void) {
  static const int flags[] = {TJFLAG_BOTTOMUP,    TJFLAG_FASTUPSAMPLE, TJFLAG_FASTDCT,
                              TJFLAG_ACCURATEDCT, TJFLAG_PROGRESSIVE,  TJFLAG_LIMITSCANS};
  int chosen = 0;
  for (int i = 0; i < 6; i++) chosen |= one_in(4) ? flags[i] : 0;
  return chosen;
}

Bytes adopted(unsigned char *data, size_t size) {
  buffers[buffer_count++] = data;
  return (Bytes){data, size};
}

Bytes room(size_t size) { return adopted(memset(malloc(size + 1), 0xA5, size), size); }

Bytes picture(size_t samples, int precision) {
  Bytes bytes = room(samples * (precision > 8 ? 2 : 1));
  int grain = 1 << (8 + below(7)), slope = below(300);
  for (size_t i = 0; i < samples; i++) {
    unsigned value = (i * slope + below(grain)) % 50000 >> (16 - precision);
    if (precision > 8) {
      ((uint16_t *)bytes.data)[i] = value;
    } else {
      bytes.data[i] = value;
    }
  }
  return bytes;
}

tjhandle handle(int kind) {
  return handles[handle_count++] = tj3Init(one_in(4) ? TJINIT_TRANSFORM : kind);
}

void digest(Bytes bytes) {
  uint64_t hash = 0xCBF29CE484222325;
  for (size_t i = 0; i < bytes.size; i++) hash = (hash ^ bytes.data[i]) * 0x100000001B3;
  printf("  %zu bytes, %016llx\n", bytes.size, (unsigned long long)hash);
}

bool report(tjhandle tj, int status, const char *call) {
  const char *text = status == 0 ? "" : tj3GetErrorStr(tj);
  /* Whether and how stray bytes are counted depends on how far a decoder reads ahead. */
  if (strstr(text, "extraneous bytes")) status = 0;
  printf("%.*s: %d\n", (int)strcspn(call, "("), call, status);
  if (status == 0) return tj3Get(tj, TJPARAM_STOPONWARNING) != 1;
  /* An error after a warning has a warning's code, but leaves no result. In a transform, Tintype
   * gives it an error's. */
  bool is_whole = strstr(text, "Corrupt JPEG") || strstr(text, "Premature end of JPEG");
  bool is_warning =
      tj3GetErrorCode(tj) == TJERR_WARNING && (is_whole || !strstr(call, "Transform("));
  printf("  %s: %s\n", is_warning ? "warning" : "error", text);
  return is_warning && is_whole && tj3Get(tj, TJPARAM_STOPONWARNING) != 1;
}

void set(tjhandle tj, int parameter, int value) {
  printf("parameter %d = %d, ", parameter, value);
  CALL(tj, tj3Set(tj, parameter, value));
}

void set_sometimes(tjhandle tj, int parameter, int value) {
  if (one_in(5)) set(tj, parameter, value);
}

void print_parameters(tjhandle tj) {
  for (int parameter = 0; parameter <= TJPARAM_SAVEMARKERS; parameter++) {
    printf(" %d", tj3Get(tj, parameter));
  }
  printf("\n");
}

int main(int argc, char **argv) {
  static void (*const scenes[])(void) = {encoding,     old_encoding,    conversion,
                                         image_files,  sizes,           decoding,
                                         old_decoding, decoding_planes, transforms};
  if (argc != 3) return fprintf(stderr, "usage: transcript FIRST COUNT\n"), 2;
  for (int seed = atoi(argv[1]), end = seed + atoi(argv[2]); seed < end; seed++) {
    printf("== seed %d\n", seed);
    fflush(stdout);
    /* A process for each scene, so that a crash costs only that one. */
    int status;
    if (fork() != 0) {
      if (wait(&status) < 0 || status != 0) printf("crashed\n");
      continue;
    }
    state = (uint64_t)seed * 0x9E3779B97F4A7C15u;
    scenes[seed % (sizeof scenes / sizeof *scenes)]();
    while (buffer_count > 0) free(buffers[--buffer_count]);
    while (handle_count > 0) tj3Destroy(handles[--handle_count]);
    break;
  }
  return 0;
}
