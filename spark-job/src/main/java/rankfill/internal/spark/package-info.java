/**
 * Internal: from a DataFrame to blocks to a model. No package under this one's parent is public
 * API.
 */
@NullMarked
package rankfill.internal.spark;

import org.jspecify.annotations.NullMarked;
