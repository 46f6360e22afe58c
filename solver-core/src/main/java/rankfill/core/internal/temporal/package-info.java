/** Internal: the fit with times, which builds the signals and learns how to weigh them. */
@NullMarked
package rankfill.core.internal.temporal;

import org.jspecify.annotations.NullMarked;
