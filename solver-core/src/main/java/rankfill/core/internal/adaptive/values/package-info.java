/**
 * Internal: the treatment of values that are unlike ratings, which comes before an adaptive fit.
 */
@NullMarked
package rankfill.core.internal.adaptive.values;

import org.jspecify.annotations.NullMarked;
