/* What the files of the `calls` target share. */

#ifndef CALLS_H
#define CALLS_H

#include "choices.h"

/* What to call next, and with which arguments. */
extern Choices script;
#define BELOW(limit) below(&script, limit)

extern struct jpeg_decompress_struct decoder;
extern struct jpeg_compress_struct encoder;
/* What `jpeg_read_coefficients` gave for the decoder's image, or NULL. */
extern jvirt_barray_ptr *arrays;

/* Every callback calls this, which at times does something unkind. */
void interfere(void *object);
/* Memory that lasts until the next call of the script, with bytes from the file in it. Each
 * allocation is its own, so that AddressSanitizer guards its edges. */
void *scratch(size_t size);
JSAMPARRAY scratch_rows(size_t bytes, int count);

void open_decoder(const uint8_t *file, size_t size);
void call_decoder(void);
void open_encoder(void);
void call_encoder(void);
void call_tintype(const uint8_t *file, size_t size);

#endif
