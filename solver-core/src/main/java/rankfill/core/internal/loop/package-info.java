/** Internal: the loop that all solvers share, and what a fit reports. */
@NullMarked
package rankfill.core.internal.loop;

import org.jspecify.annotations.NullMarked;
