package rankfill.internal.spark.engine;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.measurement.MeasurementBlock;
import rankfill.core.internal.measurement.MeasurementEngine;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;

/**
 * The engine with the measurements in a cached RDD, a block to a partition. A pass is one job, with
 * no shuffle. A lost block is rebuilt from the lineage, and must then have its old fingerprint.
 */
public final class SparkMeasurements implements MeasurementEngine {
  private final JavaRDD<MeasurementBlock> blocks;
  private final int users;
  private final int items;
  private final Workers workers;

  private record Cached(MeasurementBlock block, long fingerprint) implements Serializable {}

  /** Builds the blocks, which last until the scratch is closed. */
  public SparkMeasurements(
      JavaRDD<MeasurementBlock> built, int users, int items, Workers workers, Scratch scratch) {
    this.users = users;
    this.items = items;
    this.workers = workers;
    JavaRDD<Cached> cached =
        scratch.cache(
            built.map(block -> new Cached(block, block.fingerprint())), "blocks of measurements");
    List<Long> expected = Results.collect(cached.map(Cached::fingerprint), 0);
    blocks =
        cached.map(
            element -> {
              if (element.fingerprint() != expected.get(TaskContext.getPartitionId())) {
                throw Failures.changedInput();
              }
              return element.block();
            });
  }

  @Override
  public int size(Side side) {
    return side == Side.USERS ? users : items;
  }

  @Override
  public Workers workers() {
    return workers;
  }

  @Override
  public <F, R> R reduce(F shared, long bytes, BlockTask<F, R> task, Rows.Merge<R> merge) {
    AtomicReference<R> sum = new AtomicReference<>();
    try (Shared<F> sent = new Shared<>(Partitions.context(blocks), shared)) {
      Results.forEach(
          blocks.map(block -> task.run(block, sent.value())),
          bytes * blocks.getNumPartitions(),
          bytes,
          part -> sum.set(sum.get() == null ? part : merge.merge(sum.get(), part)));
    }
    return requireNonNull(sum.get());
  }
}
