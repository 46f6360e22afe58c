/**
 * Matrix completion without Spark. Start at {@link rankfill.core.Completion}.
 *
 * <p>This package is public API. Everything under {@code rankfill.core.internal} is not, and may
 * change in any release.
 */
@NullMarked
package rankfill.core;

import org.jspecify.annotations.NullMarked;
