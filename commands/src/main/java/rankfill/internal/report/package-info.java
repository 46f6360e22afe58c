/** Internal: the page that shows a fit. */
@NullMarked
package rankfill.internal.report;

import org.jspecify.annotations.NullMarked;
