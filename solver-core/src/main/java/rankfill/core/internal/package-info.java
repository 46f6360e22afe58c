/** Internal: small helpers shared by all of Rankfill. No package below this one is public API. */
@NullMarked
package rankfill.core.internal;

import org.jspecify.annotations.NullMarked;
