/**
 * Internal: models and checkpoints on Hadoop's file systems. docs/model-format.md gives the
 * formats.
 */
@NullMarked
package rankfill.internal.store;

import org.jspecify.annotations.NullMarked;
