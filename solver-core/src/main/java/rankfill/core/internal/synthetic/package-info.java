/** Internal: generated matrices with a known truth. */
@NullMarked
package rankfill.core.internal.synthetic;

import org.jspecify.annotations.NullMarked;
