/** Internal: the way into the solvers, for both engines. */
@NullMarked
package rankfill.core.internal.fit;

import org.jspecify.annotations.NullMarked;
