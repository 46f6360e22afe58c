package rankfill.internal.spark.engine;

import java.io.Serializable;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.Duplicates;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Pass;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;

/**
 * The engine with both sides' rows on the driver, and the blocks in cached RDDs.
 *
 * <pre>
 *   chunks ──shuffle──▶ blocks by user ──shuffle──▶ blocks by item
 * </pre>
 *
 * A pass is one job that maps over a cached RDD, so there is no shuffle in the loop and the lineage
 * never grows.
 */
final class SparkEngine implements Engine {
  private final Workers workers;
  private final CachedBlocks<Block> byUser;
  private final CachedBlocks<Block> byItem;

  /** One side's sorted ids, and their blocks. */
  record Cut(Ids ids, Ranges ranges) implements Serializable {}

  /** The blocks last until the scratch is closed. */
  SparkEngine(
      JavaRDD<Chunk> chunks,
      Cut users,
      Cut items,
      Duplicates duplicates,
      int threads,
      Scratch scratch) {
    Shared<List<Ids>> ids =
        scratch.share(Partitions.context(chunks), List.of(users.ids(), items.ids()));
    Ranges userRanges = users.ranges();
    Ranges itemRanges = items.ranges();
    byUser =
        new CachedBlocks<>(
            scratch.<Chunk, Triples, Block>exchange(
                chunks,
                userRanges.count(),
                (chunk, send) ->
                    deal(
                        chunk.indexed(ids.value().get(0), ids.value().get(1)).split(userRanges),
                        send),
                (block, pieces) -> BlockBuilder.byUser(pieces, userRanges, block, duplicates)),
            block -> block,
            userRanges,
            "blocks by user",
            scratch);
    byItem =
        new CachedBlocks<>(
            scratch.<Block, Triples, Block>exchange(
                byUser.rdd(),
                itemRanges.count(),
                (block, send) -> deal(block.transpose(itemRanges), send),
                (block, pieces) -> BlockBuilder.byItem(pieces, itemRanges, block)),
            block -> block,
            itemRanges,
            "blocks by item",
            scratch);
    if (byUser.fingerprint() != byItem.fingerprint()) {
      throw Failures.changedInput();
    }
    workers = new Workers(threads);
  }

  private static void deal(Triples[] pieces, BiConsumer<Integer, Triples> send) {
    for (int block = 0; block < pieces.length; block++) {
      if (pieces[block].size() > 0) {
        send.accept(block, pieces[block]);
      }
    }
  }

  @Override
  public Ranges ranges(Side side) {
    return (side == Side.USERS ? byUser : byItem).ranges();
  }

  @Override
  public Workers workers() {
    return workers;
  }

  @Override
  public <O, F, R> List<R> run(
      Side side, Slicer<O> own, F fixed, int bytesPerRow, Pass<O, F, R> pass) {
    CachedBlocks<Block> blocks = side == Side.USERS ? byUser : byItem;
    blocks.spreadOverNewExecutors();
    return blocks.run(own, fixed, bytesPerRow, pass, workers);
  }

  @Override
  public void close() {
    workers.close();
  }
}
