/** Internal: the entry point of {@code benchmarks/run}, and what its commands share. */
@NullMarked
package rankfill.benchmarks;

import org.jspecify.annotations.NullMarked;
