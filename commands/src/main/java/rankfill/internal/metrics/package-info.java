/** Internal: errors and ranking figures, as sums that merge across parts of the data. */
@NullMarked
package rankfill.internal.metrics;

import org.jspecify.annotations.NullMarked;
