package rankfill.internal.spark.engine;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rankfill.core.Duplicates;
import rankfill.core.Settings;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.Workers;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.Pass;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.RowPass;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.solver.Monitor;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.IdCuts;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;

/**
 * The engine that keeps one side's ids and rows on the executors, beside their blocks. That side's
 * sorted ids are cut into ranges, so an id has the index that it would have on the driver.
 *
 * <pre>
 *   distributed side's half step   driver ──broadcast the other side──▶ blocks; the result stays there
 *   other side's half step         driver ──broadcast a request──▶ blocks ──{@link PartialSums}──▶ driver
 * </pre>
 *
 * Nothing that passes through the driver grows with the distributed side. An id of the other side
 * that has very many entries has them in every block, so it slows no one task.
 */
public final class ShardedEngine implements Engine {
  private static final Logger LOG = LoggerFactory.getLogger(ShardedEngine.class);

  /** How often a fit starts again before a lost executor ends it. */
  private static final int MOST_RECOVERIES = 5;

  private final JavaSparkContext context;
  private final Side side;
  private final IdCuts cuts;
  private final Ranges otherRange;
  private final CachedBlocks<TwoWayBlock> blocks;
  private final KeptRows kept;
  private final Workers workers;
  private final long idsFingerprint;
  private @Nullable RowCheckpoints checkpoints;
  private @Nullable RowCounts otherCounts;

  /** The blocks last until the scratch is closed. */
  ShardedEngine(
      JavaRDD<Chunk> chunks,
      Side side,
      IdCuts cuts,
      Ids others,
      Settings settings,
      int threads,
      Scratch scratch) {
    this.side = side;
    this.cuts = cuts;
    context = Partitions.context(chunks);
    otherRange = Ranges.of(0, others.size());
    JavaRDD<List<Chunk>> routed = cuts.route(chunks, side, cuts.count(), scratch);
    // A block's first index is known only once the ids of all earlier ones are counted.
    List<long[]> tallies =
        Results.collect(
            routed
                .map(mine -> ids(mine, side, cuts))
                .map(ids -> new long[] {ids.size(), ids.fingerprint()}),
            0);
    long total = tallies.stream().mapToLong(tally -> tally[0]).sum();
    require(
        total < Integer.MAX_VALUE, "There are %,d ids on one side, and the limit is 2^31.", total);
    int[] bounds = new int[tallies.size() + 1];
    long fingerprint = others.fingerprint();
    for (int block = 0; block < tallies.size(); block++) {
      bounds[block + 1] = bounds[block] + (int) tallies.get(block)[0];
      fingerprint = Hashing.mix(fingerprint, tallies.get(block)[1]);
    }
    idsFingerprint = fingerprint;
    Ranges ranges = Ranges.of(bounds);
    Shared<Ids> shared = scratch.share(context, others);
    Duplicates duplicates = settings.duplicates();
    boolean wideRows = settings.implicitPrefs();
    blocks =
        new CachedBlocks<>(
            routed.map(
                mine ->
                    TwoWayBlock.of(
                        mine,
                        side,
                        ids(mine, side, cuts),
                        shared.value(),
                        ranges,
                        TaskContext.getPartitionId(),
                        duplicates,
                        wideRows)),
            TwoWayBlock::block,
            ranges,
            "blocks",
            scratch);
    kept = new KeptRows(side, ranges);
    workers = new Workers(threads);
  }

  private static Ids ids(List<Chunk> chunks, Side side, IdCuts cuts) {
    return IdCuts.union(chunks.stream().map(chunk -> chunk.ids(side)).toList(), cuts.isText());
  }

  public IdCuts cuts() {
    return cuts;
  }

  /** The distributed side's ids, a table for each block. */
  public JavaRDD<Ids> ids() {
    return blocks.rdd().map(TwoWayBlock::ids);
  }

  /** A hash of both sides' ids, and of where the blocks begin. */
  public long idsFingerprint() {
    return idsFingerprint;
  }

  /** Rows of the distributed side, from an RDD with a piece for each block. */
  public <T> Rows<T> rows(JavaRDD<T> pieces) {
    return new ExecutorRows<>(
        kept, Partitions.zip(blocks.rdd(), pieces, (block, piece) -> piece), List.of(), null);
  }

  /** The pieces of rows of the distributed side. They last as long as the engine. */
  public <T> JavaRDD<T> pieces(Rows<T> rows) {
    return ExecutorRows.of(rows).pieces();
  }

  /**
   * The monitor for a fit with these checkpoints, beside which the executors then keep their rows.
   */
  public Monitor checkpointing(Checkpoints ofDriver) {
    checkpoints = new RowCheckpoints(ofDriver, idsFingerprint);
    kept.saveTo(checkpoints);
    return checkpoints;
  }

  /** Deletes what the executors wrote beside the checkpoints. The engine may be closed. */
  public void clearCheckpoints(Consumer<String> notes) {
    if (checkpoints != null) {
      checkpoints.clear(notes);
    }
  }

  /**
   * Runs a fit, and runs it again if an executor is lost with rows that only it had. A fit is
   * deterministic, so from its last checkpoint or its start it reaches the same model.
   */
  public <T> T recovering(Supplier<T> fit, Consumer<String> notes) {
    for (int recoveries = 0; ; recoveries++) {
      try {
        return fit.get();
      } catch (Exception e) { // Spark throws checked exceptions without declaring them.
        if (recoveries == MOST_RECOVERIES || !KeptRows.wereLost(e)) {
          throw e;
        }
        LOG.info("Rows were lost", e);
        notes.accept(
            "An executor was lost with its part of the factors. The fit goes back to its "
                + (checkpoints == null
                    ? "start; a checkpoint folder would spare that."
                    : "last checkpoint."));
        kept.releaseAll();
      }
    }
  }

  @Override
  public Side distributedSide() {
    return side;
  }

  @Override
  public Ranges ranges(Side of) {
    return of == side ? blocks.ranges() : otherRange;
  }

  @Override
  public Workers workers() {
    return workers;
  }

  @Override
  public <O, F, R> List<R> run(
      Side of, Slicer<O> own, F fixed, int bytesPerRow, Pass<O, F, R> pass) {
    requireDistributed(of);
    return blocks.run(own, fixed, bytesPerRow, pass, workers);
  }

  @Override
  public Rows<RowCounts> counts(Side of) {
    if (of == side) {
      return new ExecutorRows<>(
          kept, blocks.rdd().map(both -> RowCounts.of(both.block())), List.of(), null);
    }
    if (otherCounts == null) {
      otherCounts = PartialSums.counts(blocks.rdd(), otherRange.size());
    }
    return hold(of, otherCounts);
  }

  @Override
  public <F, R extends RowData<R>> Rows<R> scan(
      Side of, F shared, int bytesPerRow, Pass<Nothing, F, R> pass) {
    requireDistributed(of);
    Shared<F> sent = new Shared<>(context, shared);
    JavaRDD<R> results =
        blocks.rdd().map(both -> pass.run(both.block(), Nothing.NOTHING, sent.value()));
    return new ExecutorRows<>(kept, results, List.of(kept.broadcast(sent)), null).kept();
  }

  @Override
  public <O extends RowData<O>, F, R extends RowData<R>> Rows<R> update(
      Rows<O> own, Rows<F> fixed, int bytesPerRow, RowPass<O, F, R> pass) {
    if (own.side() != side) {
      EntrySums sums = new PartialSums<>(blocks.rdd(), pieces(fixed), pass, own.count());
      return hold(own.side(), pass.solve(own.whole(), 0, sums));
    }
    ExecutorRows<O> moving = ExecutorRows.of(own);
    Shared<F> other = new Shared<>(context, fixed.whole());
    JavaRDD<R> results =
        Partitions.zip(
            blocks.rdd(),
            moving.pieces(),
            (both, rows) ->
                pass.solve(rows, both.block().firstRow(), pass.sums(both.block(), other.value())));
    return moving.derived(results, List.of(kept.broadcast(other))).kept();
  }

  @Override
  public <T> Rows<T> hold(Side of, T whole) {
    if (of == side) {
      throw new IllegalStateException("The driver cannot hold the distributed side's rows.");
    }
    return Engine.super.hold(of, whole);
  }

  @Override
  public <T> Rows<T> restore(Side of, Snapshot snapshot, Rows.Restorer<T> restorer) {
    if (of != side) {
      return Engine.super.restore(of, snapshot, restorer);
    }
    return requireNonNull(checkpoints).restore(this, snapshot, restorer);
  }

  @Override
  public void releaseAllBut(List<Rows<?>> live) {
    kept.releaseAllBut(live);
    blocks.spreadOverNewExecutors();
  }

  @Override
  public void close() {
    workers.close();
    kept.releaseAll();
  }

  private void requireDistributed(Side of) {
    if (of != side) {
      throw new IllegalStateException("No block has all entries of a row of the driver's side.");
    }
  }
}
