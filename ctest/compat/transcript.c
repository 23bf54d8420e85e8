/* Records what a library did, and compares two such records. */

#ifndef _WIN32
#include <sys/mman.h>
#endif

#include "compat.h"

#define MAX_NOTES (1 << 20)
#define MAX_BYTES (1 << 28)

typedef struct {
  /* A string literal, which has the same address in every process of the run. */
  const char *what;
  long index, value;
  size_t first_byte, size;
} Note;

struct Transcript {
  size_t count, used;
  bool warned;
  Note notes[MAX_NOTES];
  unsigned char bytes[MAX_BYTES];
};

static Transcript *current;

Transcript *new_transcript(void) {
#ifdef _WIN32
  void *memory = calloc(1, sizeof(Transcript));
  if (!memory) abort();
#else
  void *memory = mmap(NULL, sizeof(Transcript), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) abort();
#endif
  return memory;
}

void begin_transcript(Transcript *transcript) {
  current = transcript;
  forget_notes();
}

void forget_notes(void) {
  current->count = current->used = 0;
  current->warned = false;
}

void note(const char *what, long index, long value) {
  if (current->count == MAX_NOTES) abort();
  current->notes[current->count++] = (Note){what, index, value, current->used, 0};
}

void note_bytes(const char *what, long index, const void *bytes, size_t size) {
  if (size > MAX_BYTES - current->used) abort();
  note(what, index, (long)size);
  current->notes[current->count - 1].size = size;
  if (size) memcpy(current->bytes + current->used, bytes, size);
  current->used += size;
}

void note_words(const char *what, long index, const void *words, size_t size, size_t word_size) {
  note_bytes(what, index, words, size);
  if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) return;
  for (size_t at = 0; at < size; at++)
    current->bytes[current->used - size + at] = ((const unsigned char *)words)[at ^ (word_size - 1)];
}

void note_optional_warning(void) { current->warned = true; }

Bytes noted_bytes(const Transcript *transcript, const char *what) {
  for (const Note *at = transcript->notes; at < transcript->notes + transcript->count; at++)
    if (!strcmp(at->what, what))
      return (Bytes){(unsigned char *)transcript->bytes + at->first_byte, at->size};
  return (Bytes){NULL, 0};
}

bool was_noted(const Transcript *transcript, const char *what, long value) {
  for (const Note *at = transcript->notes; at < transcript->notes + transcript->count; at++)
    if (at->value == value && !strcmp(at->what, what)) return true;
  return false;
}

static size_t notes_in_common(const Transcript *ours, const Transcript *peers) {
  size_t count = 0;
  for (; count < ours->count && count < peers->count; count++) {
    const Note *a = &ours->notes[count], *b = &peers->notes[count];
    if (a->what != b->what || a->index != b->index || a->value != b->value ||
        memcmp(ours->bytes + a->first_byte, peers->bytes + b->first_byte, a->size))
      break;
  }
  return count;
}

bool transcripts_agree(const Transcript *ours, const Transcript *peers) {
  return ours->count == peers->count && notes_in_common(ours, peers) == ours->count &&
         ours->warned <= peers->warned;
}

static void print_note(const char *who, const Transcript *transcript, size_t place, size_t from) {
  printf("     %s: ", who);
  if (place == transcript->count) {
    printf("nothing more%s\n", transcript->warned ? ", and a warning about the data" : "");
    return;
  }
  const Note *at = &transcript->notes[place];
  printf(at->index < 0 ? "%s" : "%s[%ld]", at->what, at->index);
  printf(at->size ? ", %ld bytes; from byte %zu:" : " = %ld", at->value, from);
  for (size_t byte = from; byte < at->size && byte < from + 12; byte++)
    printf(" %02x", transcript->bytes[at->first_byte + byte]);
  printf("\n");
}

void print_difference(const Transcript *ours, const Transcript *peers) {
  size_t place = notes_in_common(ours, peers), byte = 0;
  if (place < ours->count && place < peers->count) {
    const Note *a = &ours->notes[place], *b = &peers->notes[place];
    while (byte < a->size && byte < b->size &&
           ours->bytes[a->first_byte + byte] == peers->bytes[b->first_byte + byte])
      byte++;
  }
  if (place) print_note("both", peers, place - 1, 0);
  print_note("peer", peers, place, byte);
  print_note("ours", ours, place, byte);
}

static uint64_t mix(uint64_t digest, uint64_t value) {
  return (digest ^ value) * 0x100000001B3u; /* FNV-1a */
}

uint64_t transcript_digest(const Transcript *transcript) {
  uint64_t digest = 0xCBF29CE484222325u;
  for (const Note *at = transcript->notes; at < transcript->notes + transcript->count; at++)
    digest = mix(mix(digest, (uint64_t)at->index), (uint64_t)at->value);
  for (size_t byte = 0; byte < transcript->used; byte++)
    digest = mix(digest, transcript->bytes[byte]);
  return digest;
}
