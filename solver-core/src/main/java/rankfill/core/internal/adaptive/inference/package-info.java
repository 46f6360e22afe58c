/** Internal: the adaptive solver's estimate, and the iteration that improves it at a given rank. */
@NullMarked
package rankfill.core.internal.adaptive.inference;

import org.jspecify.annotations.NullMarked;
