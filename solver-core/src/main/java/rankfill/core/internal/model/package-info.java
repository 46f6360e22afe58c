/** Internal: a fitted model in the units of the values, whichever solver made it. */
@NullMarked
package rankfill.core.internal.model;

import org.jspecify.annotations.NullMarked;
