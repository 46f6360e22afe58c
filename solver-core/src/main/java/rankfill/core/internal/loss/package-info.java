/** Internal: the losses. */
@NullMarked
package rankfill.core.internal.loss;

import org.jspecify.annotations.NullMarked;
