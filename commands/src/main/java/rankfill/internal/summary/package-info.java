/** Internal: what a fit reports about itself, as records that map to summary.json. */
@NullMarked
package rankfill.internal.summary;

import org.jspecify.annotations.NullMarked;
