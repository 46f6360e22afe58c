/** The quality and the cost of ranking by time. */
@NullMarked
package rankfill.benchmarks.timed;

import org.jspecify.annotations.NullMarked;
