/* Every callback may leave by longjmp, and every allocation may fail. */

#include "support/heap.h"
#include "support/jobs.h"

static jmp_buf escape;

static void jump(void) { longjmp(escape, 1); }

static bool jumped(int job) {
  if (setjmp(escape)) return true;
  do_job(job);
  return false;
}

static void longjmp_from_every_callback(void) { escape_from_every_callback(jump, jumped); }

static void fail_every_allocation(void) {
  for (int job = prepare_jobs() - 1; job >= 0; job--) {
    unsigned long expected = do_job(job);
    destroy_objects();
    long blocks = live_blocks;
    int failures = 0;
    stage.on_error = jump;
    for (long turn = 1;; turn++) {
      allocations_until_refusal = turn;
      /* libjpeg-turbo survives some refusals, by asking again for less. */
      bool failed = jumped(job), refused = !allocations_until_refusal;
      allocations_until_refusal = 0;
      CHECK_EQUAL(stage.error, failed ? JERR_OUT_OF_MEMORY : 0);
      failures += failed;
      if (stage.encoder.global_state && stage.decoder.global_state) {
        abort_objects();
        CHECK_EQUAL(do_job(job), expected);
      }
      destroy_objects();
      CHECK_EQUAL(live_blocks, blocks);
      if (!refused) break;
    }
    CHECK(failures >= 3);
  }
}

static void fail_to_grow_a_memory_destination(void) {
  struct jpeg_compress_struct c;
  Bytes file;
  open_encoder(&c, &file, JCS_RGB, 3);
  jpeg_start_compress(&c, TRUE);
  allocations_until_refusal = 1;
  CHECK_ERROR(JERR_OUT_OF_MEMORY, c.dest->empty_output_buffer(&c));
  jpeg_destroy_compress(&c);
  free(file.data);
}

int main(void) {
  RUN(longjmp_from_every_callback);
  RUN(fail_every_allocation);
  RUN(fail_to_grow_a_memory_destination);
  return finish_tests();
}
