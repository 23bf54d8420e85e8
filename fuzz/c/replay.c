/* Runs a target in C on the given files, without a fuzzer. */

#include "choices.h"

int main(int argc, char **argv) {
  static uint8_t input[1 << 16];
  for (int at = 1; at < argc; at++) {
    FILE *stream = fopen(argv[at], "rb");
    REQUIRE(stream);
    size_t size = fread(input, 1, sizeof input, stream);
    REQUIRE(feof(stream) && !fclose(stream));
    LLVMFuzzerTestOneInput(input, size);
  }
  printf("%d passed, 0 failed\n", argc - 1);
  return argc < 2;
}
