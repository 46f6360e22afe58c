/** Internal: dense matrices, and their algebra through netlib. */
@NullMarked
package rankfill.core.internal.dense;

import org.jspecify.annotations.NullMarked;
