/** Internal: the HTTP server of the serve command. */
@NullMarked
package rankfill.server;

import org.jspecify.annotations.NullMarked;
