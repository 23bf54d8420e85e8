/* What the scenes of the transcript share. */

#ifndef TRANSCRIPT_H
#define TRANSCRIPT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <turbojpeg.h>

/* The transcript keeps to what version 3.1 has. */
#undef tj3Init
enum { SUBSAMPLINGS = TJSAMP_441 + 1 };

typedef struct {
  unsigned char *data;
  size_t size;
} Bytes;

int below(int limit);
bool one_in(int count);
/* Mostly `usual`, and now and then a value that the call must refuse. */
int or_wrong(int usual, int wrong);
/* A width or a height. */
int side(void);
/* Any of the TJFLAG flags. */
int some_flags(void);

/* Both last until the end of the scene. Room is filled with one value, and so shows every write. */
Bytes room(size_t size);
Bytes picture(size_t samples, int precision);
/* Takes a buffer of the library's. */
Bytes adopted(unsigned char *data, size_t size);
tjhandle handle(int kind);

void digest(Bytes bytes);
/* Prints a call's outcome, and says whether it has left a result. */
bool report(tjhandle tj, int status, const char *call);
#define CALL(tj, call) report(tj, call, #call)
void set(tjhandle tj, int parameter, int value);
void set_sometimes(tjhandle tj, int parameter, int value);
void print_parameters(tjhandle tj);

/* Compresses a picture with parameters of any kind. The file is empty if that fails. */
Bytes any_file(bool wide_too);
Bytes damaged(Bytes file);

void encoding(void), old_encoding(void), conversion(void), image_files(void), sizes(void);
void decoding(void), old_decoding(void), decoding_planes(void), transforms(void);

#endif
