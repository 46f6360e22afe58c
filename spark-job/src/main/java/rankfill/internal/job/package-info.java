/** Internal: fitting and using a model on DataFrames, shared by the ML API and the command line. */
@NullMarked
package rankfill.internal.job;

import org.jspecify.annotations.NullMarked;
