/**
 * Internal: a model under Spark. Start at {@link SparkModel}, which hides from the jobs whether the
 * model is whole on the driver or has one side in shards on the executors.
 */
@NullMarked
package rankfill.internal.spark.model;

import org.jspecify.annotations.NullMarked;
