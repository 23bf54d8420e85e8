/* Finds jobs on which two libraries with libjpeg.so.62's interface differ.
 *
 *   compat [-s FIRST_SEED] [-n COUNT] [-o FILE] OURS.so PEER.so    compare the two
 *   compat -r [-n COUNT] PEER.so > DIGESTS                         record what the peer does
 *   compat -d DIGESTS [-n COUNT] OURS.so                           compare with that record
 *
 * -s alone reruns one seed, and -o then saves the file that was decoded. The plan of a failure is
 * printed without its zeros; compat.h names the numbers.
 */

#include <inttypes.h>
#include <unistd.h>
#ifndef _WIN32
#include <malloc.h>
#include <sys/wait.h>
#endif

#include "compat.h"

/* Only a hang takes so long, even under an emulator on a busy machine. */
enum { SECONDS_PER_JOB = 120, FAILURES_SHOWN = 20 };

typedef enum { PASSED, FAILED, UNDEFINED } Verdict;
typedef void Task(const Job *);

static Transcript *our_notes, *peer_notes, *plain_notes;
static const char *saved_file, *digests;
static int tally[3];

#ifdef _WIN32
/* Without `fork`, only a record can be replayed. */
static bool run(Task *task, const Job *job, Transcript *transcript, bool plain) {
  (void)plain;
  if (!digests) fputs("compat: on Windows it needs -d\n", stderr), exit(2);
  begin_transcript(transcript);
  task(job);
  return true;
}
#else
/* A plain run has libjpeg-turbo do without SIMD, and with other bytes in its uninitialised memory. */
static void run_here(Task *task, const Job *job, bool plain) {
  alarm(SECONDS_PER_JOB);
  mallopt(M_PERTURB, plain ? 0x3C : 0xA5);
  if (plain) setenv("JSIMD_FORCENONE", "1", 1);
  task(job);
}

/* Runs a task in a process of its own, so that a crash or a hang counts against one seed. A replay
 * expects neither and stays in this one, which spares an emulator translating the code anew. */
static bool run(Task *task, const Job *job, Transcript *transcript, bool plain) {
  begin_transcript(transcript);
  fflush(stdout);
  if (digests) return run_here(task, job, plain), true;
  pid_t child = fork();
  if (child < 0) abort();
  if (!child) run_here(task, job, plain), _exit(0);
  int status;
  waitpid(child, &status, 0);
  if (status) note("died with status", -1, status);
  return !status;
}
#endif

static Job reference_job(const Library *library, const Plan *plan) {
  return (Job){.library = library, .plan = plan, .source = IN_MEMORY, .destination = IN_MEMORY};
}

static Job planned_job(const Library *library, Job job) {
  job.library = library;
  job.source = job.plan->source;
  job.destination = job.plan->destination;
  /* libjpeg-turbo cannot suspend in arithmetic-coded data, which damage may also bring about, and
   * its block smoothing acts on a scan header that it has only half read. */
  bool trips = job.plan->arithmetic || job.plan->damage == FLIP_ANYWHERE ||
               (job.plan->mode == BUFFERED && job.plan->block_smoothing);
  if (!library->is_tintype && job.source == SUSPENDING && trips) job.source = IN_PIECES;
  return job;
}

/* Gives the job the file in `encoded`, damaged as planned. False if the encoder made none. */
static bool prepare_decoding(Job *job, const Transcript *encoded) {
  Bytes file = noted_bytes(encoded, "file");
  if (!file.data) return false;
  job->file = damage(job->plan, file);
  /* Blocks whose damaged coefficients overflow may hold any pixels. */
  job->pixels_count = !job->plan->damage || (run(inspect_blocks, job, plain_notes, false) &&
                                             *noted_bytes(plain_notes, "tame").data);
  if (saved_file) {
    FILE *stream = fopen(saved_file, "wb");
    if (!stream || !fwrite(job->file.data, job->file.size, 1, stream) || fclose(stream))
      perror(saved_file);
  }
  return true;
}

/* Damage can make a frame header, which version 3 takes or refuses by other rules than version 2.
 */
static bool refused_frame(const Transcript *notes) {
  return was_noted(notes, "error", JERR_SOF_UNSUPPORTED) ||
         was_noted(notes, "error", JERR_SOF_DUPLICATE) ||
         was_noted(notes, "error", JERR_BAD_PRECISION);
}

static Verdict compare(const char *name, Task *task, const Job *job, const Library *ours) {
  if (!run(task, job, peer_notes, false)) return UNDEFINED;
  Job our_job = planned_job(ours, *job);
  bool survived = run(task, &our_job, our_notes, false);
  if (transcripts_agree(our_notes, peer_notes)) return PASSED;
  if (survived && !job->library->enable_lossless && refused_frame(peer_notes)) return UNDEFINED;
  /* Where the peer's own two paths disagree, as they do on overflow, either will do. */
  run(task, job, plain_notes, true);
  bool ambiguous = !transcripts_agree(plain_notes, peer_notes);
  if (survived && ambiguous &&
      ((task == decode && job->plan->damage) || transcripts_agree(our_notes, plain_notes)))
    return UNDEFINED;
  if (tally[FAILED] < FAILURES_SHOWN) {
    printf("FAIL -s %d: %s%s\n", job->plan->seed, name,
           ambiguous ? " (the peer differs without SIMD)" : "");
    print_plan(job->plan);
    print_difference(our_notes, peer_notes);
  }
  return FAILED;
}

static void compare_seed(int seed, const Library *ours, const Library *peer) {
  Plan plan = draw_plan(seed, peer->enable_lossless != NULL);
  Job job = reference_job(peer, &plan);
  tally[compare("encoding", encode, &job, ours)]++;
  if (prepare_decoding(&job, peer_notes)) tally[compare("decoding", decode, &job, ours)]++;
  free(job.file.data);
}

/* The digest of what `library` does for a seed, or 0 if it dies. */
static uint64_t digest_seed(int seed, const Library *library, bool as_planned, bool plain) {
  Plan plan = draw_plan(seed, true);
  Job job = reference_job(library, &plan), used = as_planned ? planned_job(library, job) : job;
  if (!run(encode, &used, our_notes, plain)) return 0;
  uint64_t digest = transcript_digest(our_notes);
  if (!prepare_decoding(&job, our_notes)) return digest;
  used = as_planned ? planned_job(library, job) : job;
  bool survived = run(decode, &used, our_notes, plain);
  free(job.file.data);
  return survived ? digest * 3 + transcript_digest(our_notes) : 0;
}

static void record(int seed, const Library *peer) {
  uint64_t digest = digest_seed(seed, peer, false, false);
  if (digest && digest == digest_seed(seed, peer, false, true))
    printf("%d %016" PRIx64 "\n", seed, digest);
}

static void replay(const Library *ours, int count) {
  FILE *stream = fopen(digests, "r");
  if (!stream) return perror(digests);
  int seed;
  for (uint64_t digest; count-- && fscanf(stream, "%d %" SCNx64, &seed, &digest) == 2;) {
    bool same = digest_seed(seed, ours, true, false) == digest;
    if (!same && tally[FAILED] < FAILURES_SHOWN) printf("FAIL -s %d: not as recorded\n", seed);
    tally[same ? PASSED : FAILED]++;
    free_rows();
  }
  fclose(stream);
}

int main(int argc, char **argv) {
  int first = -1, count = -1;
  bool recording = false;
  for (int option; (option = getopt(argc, argv, "s:n:o:rd:")) != -1;) {
    if (option == 's') first = atoi(optarg);
    else if (option == 'n') count = atoi(optarg);
    else if (option == 'o') saved_file = optarg;
    else if (option == 'r') recording = true;
    else if (option == 'd') digests = optarg;
    else return 2;
  }
  if (argc - optind != (recording || digests ? 1 : 2)) {
    fputs("usage: compat [-s FIRST_SEED] [-n COUNT] [-o FILE] OURS.so PEER.so\n", stderr);
    return 2;
  }
  if (count < 0 && !digests) count = first < 0 ? 1000 : 1;
  if (first < 0) first = 1;
  Library ours = load_library(argv[optind]), peer = load_library(argv[argc - 1]);
  if (!digests && peer.is_tintype) return fputs("compat: the peer is Tintype itself\n", stderr), 2;
  our_notes = new_transcript(), peer_notes = new_transcript(), plain_notes = new_transcript();

  if (digests) replay(&ours, count);
  for (int seed = first; !digests && seed < first + count; seed++) {
    if (recording) record(seed, &peer);
    else compare_seed(seed, &ours, &peer);
  }
  if (recording) return 0;
  printf("compat: %d passed, %d failed, %d skipped\n", tally[PASSED], tally[FAILED],
         tally[UNDEFINED]);
  return tally[FAILED] || !tally[PASSED];
}
