/** Internal: the rows that commands write, and their CSV form. */
@NullMarked
package rankfill.internal.rows;

import org.jspecify.annotations.NullMarked;
