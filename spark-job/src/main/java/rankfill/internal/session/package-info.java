/** Finds or starts the Spark session in which a command runs. */
@NullMarked
package rankfill.internal.session;

import org.jspecify.annotations.NullMarked;
