/** Internal: the loops over observed entries, in a vector and a scalar version. */
@NullMarked
package rankfill.core.internal.kernel;

import org.jspecify.annotations.NullMarked;
