/** Internal: the default solver. docs/method.md derives its arithmetic. */
@NullMarked
package rankfill.core.internal.adaptive;

import org.jspecify.annotations.NullMarked;
