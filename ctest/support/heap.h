/* Stands between the process and its allocator, to count blocks and to refuse one. It knows glibc's
 * and Windows's. */

#ifndef HEAP_H
#define HEAP_H

#ifdef __cplusplus
extern "C" {
#endif

/* Blocks that this thread has allocated, less those that it has freed. */
extern __thread long live_blocks;
/* Each allocation by this thread lowers this, if positive. The one that makes it 0 is refused. */
extern __thread long allocations_until_refusal;

#ifdef __cplusplus
}
#endif

#endif
