/** Internal: turns two tables into linear measurements and fits them, without Spark. */
@NullMarked
package rankfill.internal.measurements;

import org.jspecify.annotations.NullMarked;
