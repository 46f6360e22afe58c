/** Internal: messages and tables that travel between this JVM and the Python package. */
@NullMarked
package rankfill.internal.pipe;

import org.jspecify.annotations.NullMarked;
