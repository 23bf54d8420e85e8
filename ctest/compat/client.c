/* The error manager, source and destination of a job. A process runs one job at a time. */

#include "compat.h"

static void on_error(j_common_ptr cinfo) {
  /* libjpeg-turbo refuses too large an MCU when it comes to that scan, Tintype at the start. */
  if (!cinfo->is_decompressor && cinfo->err->msg_code == JERR_BAD_MCU_SIZE) {
    forget_notes();
    ((Listener *)cinfo->err)->message_count = 0;
  }
  note("error", -1, cinfo->err->msg_code);
  longjmp(((Listener *)cinfo->err)->escape, 1);
}

static void on_message(j_common_ptr cinfo, int level) {
  Listener *listener = (Listener *)cinfo->err;
  const Plan *plan = listener->job->plan;
  int code = cinfo->err->msg_code;
  /* libjpeg-turbo notices these two or not, depending on how much input it has at hand. */
  if (code == JWRN_EXTRANEOUS_DATA || code == JWRN_HUFF_BAD_CODE) {
    if (plan->source == IN_MEMORY) note_optional_warning();
    return;
  }
  /* It repeats the traces of a segment in which it suspends. */
  if (level >= 0 && cinfo->is_decompressor && (plan->damage || plan->source == SUSPENDING)) return;
  /* And it warns again each time that it resumes the search for a restart marker. */
  bool resyncing =
      listener->message_count && listener->messages[listener->message_count - 1][0] == code;
  if (code == JWRN_MUST_RESYNC && resyncing && plan->source == SUSPENDING) return;
  if (listener->message_count == COUNT(listener->messages)) return;
  const char *text = cinfo->err->jpeg_message_table[code];
  int *message = listener->messages[listener->message_count++];
  message[0] = code;
  message[1] = level;
  message[2] = 0;
  for (int slot = 0; (text = strchr(text, '%')); slot++, text++)
    message[2] = (int)(31u * (unsigned)message[2] + (unsigned)cinfo->err->msg_parm.i[slot]);
}

struct jpeg_error_mgr *start_listening(Listener *listener, const Job *job) {
  job->library->std_error(&listener->public);
  listener->public.error_exit = on_error;
  listener->public.emit_message = on_message;
  listener->job = job;
  listener->message_count = 0;
  return &listener->public;
}

void note_messages(Listener *listener) {
  for (int index = 0; index < listener->message_count; index++) {
    note("message code", index, listener->messages[index][0]);
    note("message level", index, listener->messages[index][1]);
    note("message parameters", index, listener->messages[index][2]);
  }
}

static struct {
  struct jpeg_source_mgr public;
  const Job *job;
  Random random;
  /* How much of the file has been handed over. */
  size_t released;
  unsigned char *buffer;
} source;

/* Hands over a new buffer: the `kept` bytes that were last released, and some more. The old buffer
 * is spoilt, so that a library which still reads from it shows. */
static void release(size_t kept) {
  size_t more = (size_t)between(&source.random, 1, source.job->plan->piece);
  if (more > source.job->file.size - source.released)
    more = source.job->file.size - source.released;
  unsigned char *buffer = malloc(kept + more + 1);
  memcpy(buffer, source.job->file.data + source.released - kept, kept + more);
  free(source.buffer);
  source.public.next_input_byte = source.buffer = buffer;
  source.public.bytes_in_buffer = kept + more;
  source.released += more;
}

static boolean fill(j_decompress_ptr cinfo) {
  static const JOCTET END[] = {0xFF, JPEG_EOI};
  if (source.released == source.job->file.size) {
    WARNMS(cinfo, JWRN_JPEG_EOF);
    source.public.next_input_byte = END;
    source.public.bytes_in_buffer = sizeof END;
  } else if (source.job->source == SUSPENDING) {
    return FALSE;
  } else {
    release(0);
  }
  return TRUE;
}

static void skip(j_decompress_ptr cinfo, long count) {
  if (count <= 0) return;
  while ((size_t)count > source.public.bytes_in_buffer) {
    count -= (long)source.public.bytes_in_buffer;
    if (!fill(cinfo)) release(0);
  }
  source.public.next_input_byte += count;
  source.public.bytes_in_buffer -= (size_t)count;
}

static void ignore(j_decompress_ptr cinfo) { (void)cinfo; }

void attach_source(const Job *job, j_decompress_ptr cinfo) {
  source.job = job;
  source.released = 0;
  source.random = random_for(job->plan->seed, FOR_SPLITS);
  source.public = (struct jpeg_source_mgr){
      NULL, 0, ignore, fill, skip, job->library->resync_to_restart, ignore};
  if (job->source == IN_MEMORY) {
    job->library->mem_src(cinfo, job->file.data, job->file.size);
    source.released = job->file.size;
  } else {
    cinfo->src = &source.public;
  }
}

void resume_source(j_decompress_ptr cinfo) {
  if (source.job->source != SUSPENDING || source.released == source.job->file.size) {
    note("suspended for no reason", -1, 0);
    longjmp(((Listener *)cinfo->err)->escape, 1);
  }
  release(source.public.bytes_in_buffer);
}

long source_position(j_decompress_ptr cinfo) {
  return (long)source.released - (long)cinfo->src->bytes_in_buffer;
}

/* A suspending destination must have room for the headers, and for any one MCU. */
#define SUSPENDING_BUFFER 4096

static struct {
  struct jpeg_destination_mgr public;
  const Job *job;
  Random random;
  bool may_suspend;
  unsigned char buffer[2 * SUSPENDING_BUFFER];
  size_t capacity;
  unsigned char *file;
  unsigned long size;
} destination;

static void offer_buffer(j_compress_ptr cinfo) {
  (void)cinfo;
  destination.capacity = (size_t)between(&destination.random, 1, destination.job->plan->piece);
  if (destination.job->destination == SUSPENDING) destination.capacity += SUSPENDING_BUFFER;
  destination.public.next_output_byte = destination.buffer;
  destination.public.free_in_buffer = destination.capacity;
}

static void keep(j_compress_ptr cinfo, size_t count) {
  destination.file = realloc(destination.file, destination.size + count + 1);
  memcpy(destination.file + destination.size, destination.buffer, count);
  destination.size += count;
  offer_buffer(cinfo);
}

static boolean keep_all(j_compress_ptr cinfo) {
  if (destination.may_suspend) return FALSE;
  keep(cinfo, destination.capacity);
  return TRUE;
}

static void keep_used(j_compress_ptr cinfo) {
  keep(cinfo, destination.capacity - destination.public.free_in_buffer);
}

void attach_destination(const Job *job, j_compress_ptr cinfo) {
  destination.job = job;
  destination.may_suspend = false;
  destination.random = random_for(job->plan->seed, FOR_SPLITS);
  destination.public = (struct jpeg_destination_mgr){NULL, 0, offer_buffer, keep_all, keep_used};
  destination.file = NULL;
  destination.size = 0;
  if (job->destination == IN_MEMORY)
    job->library->mem_dest(cinfo, &destination.file, &destination.size);
  else cinfo->dest = &destination.public;
}

void drain_destination(j_compress_ptr cinfo, bool may_suspend) {
  if (destination.job->destination != SUSPENDING) return;
  keep_used(cinfo);
  destination.may_suspend = may_suspend;
}

Bytes destination_bytes(void) { return (Bytes){destination.file, destination.size}; }

/* Each block starts with a pointer to the one before. */
static void **newest_block;

JSAMPARRAY new_rows(size_t width, int count) {
  size_t stride = (2 * width + 127) / 64 * 64;
  void **block = malloc(sizeof *block + (sizeof(JSAMPROW) + stride) * (size_t)count + 64);
  *block = newest_block, newest_block = block;
  JSAMPARRAY rows = (JSAMPARRAY)(block + 1);
  JSAMPLE *samples = (JSAMPLE *)(rows + count);
  samples = memset(samples + -(uintptr_t)samples % 64, 0x55, stride * (size_t)count);
  for (int row = 0; row < count; row++) rows[row] = samples + (size_t)row * stride;
  return rows;
}

void free_rows(void) {
  for (void **block; (block = newest_block); free(block)) newest_block = *block;
}
