/**
 * Matrix completion as a Spark ML stage, with ALS's names where ALS has one. Start at {@link
 * rankfill.ml.MatrixCompletion}. This package is public API.
 */
@NullMarked
package rankfill.ml;

import org.jspecify.annotations.NullMarked;
