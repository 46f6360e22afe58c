/** Internal: what a solver needs of the place where the entries live. */
@NullMarked
package rankfill.core.internal.engine;

import org.jspecify.annotations.NullMarked;
