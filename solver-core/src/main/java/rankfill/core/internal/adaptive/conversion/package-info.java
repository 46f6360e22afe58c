/** Internal: the conversions between the adaptive solver's estimate and a model. */
@NullMarked
package rankfill.core.internal.adaptive.conversion;

import org.jspecify.annotations.NullMarked;
