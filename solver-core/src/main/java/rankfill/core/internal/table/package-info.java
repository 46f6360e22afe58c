/**
 * Fills the gaps of a table. Several methods each estimate every gap, and known cells that were
 * hidden from them decide how much each one counts. {@link TableFit} has the steps.
 */
@NullMarked
package rankfill.core.internal.table;

import org.jspecify.annotations.NullMarked;
