/** Internal: the interface that commands are written against, with its requests and results. */
@NullMarked
package rankfill.internal.backend;

import org.jspecify.annotations.NullMarked;
