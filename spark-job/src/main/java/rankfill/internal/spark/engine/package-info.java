/**
 * Internal: the engines that run a solver's passes on Spark. The package {@code
 * rankfill.core.internal.engine} explains blocks and half steps.
 *
 * <p>{@link Ingest} measures the input, and chooses one of three engines. A small input is brought
 * to the driver's threads. {@code SparkEngine} keeps the blocks on the executors, and both factors
 * on the driver. {@link ShardedEngine} also keeps the longer side's factor on the executors, for
 * when that is too large to pass through the driver in every iteration.
 */
@NullMarked
package rankfill.internal.spark.engine;

import org.jspecify.annotations.NullMarked;
