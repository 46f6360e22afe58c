/** The nightly job, replayed on a log. */
@NullMarked
package rankfill.benchmarks.nightly;

import org.jspecify.annotations.NullMarked;
