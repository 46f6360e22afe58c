package rankfill.internal.spark.engine;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.IdCuts;

/**
 * Decides how many blocks a side gets, and where they begin. Blocks should be many enough to keep
 * every core busy and to fit a task's memory, and no more, since each costs a task in every pass.
 */
final class BlockPlan {
  // With the rows on the driver, a block's result must travel.
  private static final int BLOCK_ENTRIES = 8_000_000;
  private static final int BLOCK_ROWS = 65_536;

  /**
   * A block with fewer entries takes less time than starting its task. So blocks are not made
   * smaller than this for the sake of executors that have yet to arrive.
   */
  private static final int LEAST_ENTRIES = 1_000_000;

  // With the rows on the executors, every block adds a set of partial sums.
  private static final long SHARD_ENTRIES = 4_000_000;
  private static final long MOST_SHARD_ENTRIES = 32_000_000;
  private static final int ENTRIES_PER_PARTIAL_SUM = 32;
  private static final int SHARD_ROWS = 1 << 18;
  private static final int IMPLICIT_SHARD_ROWS = 1 << 16;

  /**
   * The number of shards is a multiple of this, so that they divide among the usual numbers of
   * cores.
   */
  private static final int SHARD_STEP = 8;

  /** Enough sampled ids in a shard to even out their work within about a tenth. */
  private static final int SAMPLED_PER_SHARD = 256;

  private BlockPlan() {}

  /**
   * One block for each core that is there or expected, or a multiple of that if blocks would be too
   * large.
   */
  static SparkEngine.Cut cut(
      JavaRDD<?> chunks, IdCounts side, long entries, Ingest.EngineRequest request) {
    SparkContext context = chunks.context();
    // Threads of one JVM can take any block, so a second round evens out their work.
    long cores =
        Math.max(
            (context.isLocal() ? 2L : 1L) * context.defaultParallelism(),
            Math.min(expectedCores(context), entries / LEAST_ENTRIES));
    long needed = Math.max(entries / BLOCK_ENTRIES, side.size() / BLOCK_ROWS) + 1;
    return new SparkEngine.Cut(
        side.ids(),
        Ranges.balance(
            side.counts(), requireNonNullElse(request.blocks(), (int) roundUp(needed, cores))));
  }

  /** The cores that the application may have once all its executors have arrived. */
  private static long expectedCores(SparkContext context) {
    SparkConf conf = context.getConf();
    long executors =
        conf.getBoolean("spark.dynamicAllocation.enabled", false)
            ? conf.getInt("spark.dynamicAllocation.maxExecutors", Integer.MAX_VALUE)
            : conf.getInt("spark.executor.instances", 0);
    return context.isLocal()
        ? 0
        : Math.max(
            conf.getInt("spark.cores.max", 0), executors * conf.getInt("spark.executor.cores", 1));
  }

  /**
   * Ranges of about equal work, from a sample of the ids. They depend on the entries alone, so a
   * fit rounds alike on any cluster, and a checkpoint suits a cluster of another size.
   */
  static IdCuts shards(
      JavaRDD<Chunk> chunks, InputSize size, Side side, Ingest.EngineRequest request) {
    long entries =
        Math.min(
            MOST_SHARD_ENTRIES,
            Math.max(
                SHARD_ENTRIES, ENTRIES_PER_PARTIAL_SUM * size.ids(side.other()).estimatedIds()));
    long rows = request.settings().implicitPrefs() ? IMPLICIT_SHARD_ROWS : SHARD_ROWS;
    long needed = Math.max(size.entries() / entries, size.ids(side).estimatedIds() / rows) + 1;
    int shards = requireNonNullElse(request.blocks(), (int) roundUp(needed, SHARD_STEP));
    IdSample sample = size.ids(side);
    if (!sample.isComplete() && (long) SAMPLED_PER_SHARD * shards > InputSize.SAMPLED_IDS) {
      sample = InputSize.of(chunks, SAMPLED_PER_SHARD * shards).ids(side);
    }
    IdCounts sorted = sample.sorted();
    // A sampled id stands for many, so one that is very active would distort its range.
    long fairShare = Arrays.stream(sorted.counts()).asLongStream().sum() / shards + 1;
    Ranges ranges =
        Ranges.balance(
            Arrays.stream(sorted.counts())
                .map(count -> (int) Math.min(count, fairShare / 2 + 1))
                .toArray(),
            shards);
    return new IdCuts(
        IntStream.range(0, ranges.count())
            .mapToObj(shard -> sorted.ids().get(ranges.from(shard)))
            .toList());
  }

  private static long roundUp(long number, long step) {
    return (number + step - 1) / step * step;
  }
}
