/**
 * Internal: the adaptive solver's search for the rank, which decides what each iteration starts
 * from.
 */
@NullMarked
package rankfill.core.internal.adaptive.search;

import org.jspecify.annotations.NullMarked;
