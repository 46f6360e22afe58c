/** Internal: speed, scale and accuracy on Spark, against MLlib's ALS where it has a counterpart. */
@NullMarked
package rankfill.benchmarks.speed;

import org.jspecify.annotations.NullMarked;
