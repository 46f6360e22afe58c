package rankfill.internal.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Pass;
import rankfill.internal.spark.rdd.Cleanup;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.spark.rdd.LocalTasks;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Resident;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;

/**
 * Blocks in a cached RDD, one to a partition. A lost block is rebuilt from the lineage, and must
 * then have its old fingerprint.
 *
 * @param <T> a block, or a block with what belongs to it
 */
final class CachedBlocks<T> {
  /** Blocks move once the executors have grown by this factor. */
  private static final double GROWTH = 1.25;

  private final JavaSparkContext context;
  private final JavaRDD<Envelope<T>> cached;
  private final JavaRDD<T> checked;
  private final BlockGetter<T> part;
  private final Ranges ranges;
  private final long[] fingerprints;
  private final Resident<T> resident;
  private int executors;

  /** Finds the block in an element. */
  interface BlockGetter<T> extends Serializable {
    Block of(T element);
  }

  /** Builds and caches the blocks, in one job. */
  CachedBlocks(
      JavaRDD<T> elements, BlockGetter<T> part, Ranges ranges, String name, Scratch scratch) {
    this.part = part;
    this.ranges = ranges;
    resident = new Resident<>(ranges.count());
    context = Partitions.context(elements);
    JavaRDD<Envelope<T>> sealed = Envelope.cache(elements, name);
    cached = sealed;
    scratch.onClose(() -> Cleanup.uncache(sealed));
    executors = Partitions.executors(context.sc());
    long[] expected = Results.numbers(sealed.map(element -> part.of(element.open()).fingerprint()));
    fingerprints = expected;
    checked =
        sealed.map(
            element -> {
              if (part.of(element.open()).fingerprint() != expected[TaskContext.getPartitionId()]) {
                throw Failures.changedInput();
              }
              return element.open();
            });
  }

  Ranges ranges() {
    return ranges;
  }

  long fingerprint() {
    return Arrays.stream(fingerprints).sum();
  }

  JavaRDD<T> rdd() {
    return checked;
  }

  /**
   * Builds the blocks anew if executors have arrived. Tasks follow their cached blocks, so the new
   * executors would otherwise get only those tasks that Spark has tired of waiting with.
   */
  void spreadOverNewExecutors() {
    int now = Partitions.executors(context.sc());
    if (now >= GROWTH * executors && executors < ranges.count()) {
      // An executor's first task also fetches the jar and loads Spark. Were that a block's, the
      // others would take most of the blocks meanwhile.
      Partitions.numbered(context, context.defaultParallelism()).map(Envelope::new).count();
      Cleanup.uncache(cached);
      cached.persist(StorageLevel.MEMORY_AND_DISK()).count();
      executors = now;
    }
    executors = Math.min(executors, now);
  }

  /** {@link Engine#run}. */
  <O, F, R> List<R> run(
      Engine.Slicer<O> own, F fixed, int bytesPerRow, Pass<O, F, R> pass, Workers workers) {
    BiFunction<Integer, T, R> work =
        (block, element) ->
            pass.run(part.of(element), own.slice(ranges.from(block), ranges.to(block)), fixed);
    return resident
        .all()
        .map(all -> workers.map(all.size(), block -> work.apply(block, all.get(block))))
        .or(
            () ->
                LocalTasks.map(
                    checked,
                    element -> {
                      resident.saw(TaskContext.getPartitionId(), element);
                      return work.apply(TaskContext.getPartitionId(), element);
                    }))
        .orElseGet(() -> runOnExecutors(own, fixed, bytesPerRow, pass, workers));
  }

  /** Each block's own rows are a broadcast of their own, so a task fetches only what it needs. */
  private <O, F, R> List<R> runOnExecutors(
      Engine.Slicer<O> own, F fixed, int bytesPerRow, Pass<O, F, R> pass, Workers workers) {
    List<Shared<O>> slices = new ArrayList<>(Collections.nCopies(ranges.count(), null));
    List<Shared<F>> whole = new ArrayList<>();
    try {
      workers.forEach(
          ranges.count() + 1,
          task -> {
            if (task == 0) {
              whole.add(new Shared<>(context, fixed));
            } else {
              slices.set(
                  task - 1,
                  new Shared<>(context, own.slice(ranges.from(task - 1), ranges.to(task - 1))));
            }
          });
      Shared<F> shared = whole.get(0);
      BlockGetter<T> block = part;
      return Results.collect(
          rdd()
              .map(
                  element ->
                      pass.run(
                          block.of(element),
                          slices.get(TaskContext.getPartitionId()).value(),
                          shared.value())),
          (long) bytesPerRow * ranges.size());
    } finally {
      Stream.concat(whole.stream(), slices.stream())
          .filter(Objects::nonNull)
          .forEach(Shared::close);
    }
  }
}
