/** Internal: what decides whether a new model may replace the published one. */
@NullMarked
package rankfill.internal.refresh;

import org.jspecify.annotations.NullMarked;
