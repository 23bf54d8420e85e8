/* What the files of the `calls` target share. */

#ifndef CALLS_H
#define CALLS_H

#include "choices.h"

/* What to call next, and with which arguments. */
extern Choices script;
#define BELOW(limit) below(&script, limit)

extern struct jpeg_decompress_struct decoder;
extern struct jpeg_compress_struct encoder;
/* Both objects have it, unless the current call takes it away. */
extern struct jpeg_progress_mgr progress;
/* What `jpeg_read_coefficients` gave for the decoder's image, or NULL. */
extern jvirt_barray_ptr *arrays;

/* Every callback calls this, which at times does something unkind. */
void interfere(void *object);
/* Memory that lasts until the next call of the script, with bytes from the file in it. Each
 * allocation is its own, so that AddressSanitizer guards its edges. */
void *scratch(size_t size);
JSAMPARRAY scratch_rows(size_t bytes, int count);

/* The bytes of a row as the fields describe it. Past what any image here needs, no more is made. */
size_t row_size(JDIMENSION width, int samples, int precision);
/* Each component's rows for one row of MCUs, as the fields describe them. */
void *scratch_planes(const jpeg_component_info *components, int count, int precision);

long wild_number(void);
void spoil_decoder(void);
void spoil_encoder(void);
/* A client answers for the length of a script of its own. */
void hold_to_own_script(void);

void open_decoder(const uint8_t *file, size_t size);
void call_decoder(void);
void open_encoder(void);
void call_encoder(void);
void call_tintype(const uint8_t *file, size_t size);

#endif
