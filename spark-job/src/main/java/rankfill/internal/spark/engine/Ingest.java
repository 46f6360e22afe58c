package rankfill.internal.spark.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.Heap;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.fit.Footprint;
import rankfill.core.internal.model.Ids;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;

/**
 * The step before a fit: it measures the entries, chooses the engine and layout that suit their
 * size, gives the ids their indices, and builds the blocks. Those stay until the scratch is closed.
 *
 * @param ids the sorted ids of each side that the driver holds
 * @param warnings about the rows that were left out in reading
 */
public record Ingest(Engine engine, Map<Side, Ids> ids, List<String> warnings) {
  /**
   * Up to so many entries, {@link EngineKind#AUTO} takes the driver engine, because a Spark job
   * would cost more than its pass.
   */
  private static final long SMALL_INPUT = 5_000_000;

  /**
   * From this many ids on, and this many times the other side's, a side is faster on the executors.
   */
  private static final long LONG_SIDE = 500_000;

  private static final int LOPSIDED = 16;

  /**
   * What to build.
   *
   * @param blocks the blocks for each side, or null to choose them from the size
   */
  public record EngineRequest(
      Settings settings, EngineKind kind, Layout layout, @Nullable Integer blocks) {}

  /** Reads the chunks several times, so they should be cached. */
  public static Ingest of(JavaRDD<Chunk> chunks, EngineRequest request, Scratch scratch) {
    InputSize size = InputSize.of(chunks, InputSize.SAMPLED_IDS);
    requireEntries(size, request.settings().implicitPrefs());
    Side distributed = distributedSide(size, request);
    Map<Side, IdCounts> counts = new EnumMap<>(Side.class);
    Map<Side, Ids> ids = new EnumMap<>(Side.class);
    for (Side side : Side.values()) {
      if (side != distributed) {
        IdCounts all = IdCounts.gather(chunks, side, size.ids(side));
        counts.put(side, all);
        ids.put(side, all.ids());
      }
    }
    Engine engine =
        distributed == null
            ? withRowsOnDriver(
                chunks,
                size,
                requireNonNull(counts.get(Side.USERS)),
                requireNonNull(counts.get(Side.ITEMS)),
                request,
                scratch)
            : new ShardedEngine(
                chunks,
                distributed,
                BlockPlan.shards(chunks, size, distributed, request),
                requireNonNull(ids.get(distributed.other())),
                request.settings(),
                threads(chunks),
                scratch);
    scratch.onClose(engine::close);
    return new Ingest(engine, ids, warnings(size, request.settings().implicitPrefs()));
  }

  /** One side's sorted ids, without building any blocks. */
  public static Ids idsOf(JavaRDD<Chunk> chunks, Side side, boolean events, Consumer<String> warn) {
    InputSize size = InputSize.of(chunks, InputSize.SAMPLED_IDS);
    requireEntries(size, events);
    warnings(size, events).forEach(warn);
    return IdCounts.gather(chunks, side, size.ids(side)).ids();
  }

  private static void requireEntries(InputSize size, boolean events) {
    require(
        size.entries() > 0,
        "There are no observed entries to fit%s.",
        size.skipped() == 0
            ? ""
            : events
                ? ": no row has both ids and a positive value"
                : ": every value is null or has weight 0");
  }

  private static List<String> warnings(InputSize size, boolean events) {
    return size.skipped() == 0
        ? List.of()
        : List.of(
            "Skipped "
                + Words.count(size.skipped(), "row")
                + (events
                    ? " with a null id, or without a positive value and weight."
                    : " with a null value or weight 0."));
  }

  /** The ids of a side that the driver holds. */
  public Ids ids(Side side) {
    return requireNonNull(ids.get(side));
  }

  /** The name in the summary. */
  public String engineName() {
    return engine instanceof DriverEngine ? "driver" : "spark";
  }

  /** The side to keep on the executors, if any. What the driver is left with must fit there. */
  private static @Nullable Side distributedSide(InputSize size, EngineRequest request) {
    Settings settings = request.settings();
    long users = size.users().estimatedIds();
    long items = size.items().estimatedIds();
    Side side = users >= items || needsItemsOnDriver(size, request) ? Side.USERS : Side.ITEMS;
    long own = size.ids(side).estimatedIds();
    long others = size.ids(side.other()).estimatedIds();
    boolean possible =
        request.kind() != EngineKind.DRIVER
            && (settings.implicitPrefs() || settings.solver() == Solver.ADAPTIVE);
    require(
        possible || request.layout() != Layout.EXECUTORS,
        "%s=executors needs the adaptive or the implicit solver, and not the driver engine.",
        Layout.SETTING);
    boolean wanted =
        switch (request.layout()) {
          case EXECUTORS -> true;
          case DRIVER -> false;
          // Twice the ids stand for the room that the solver needs to widen the factors.
          case AUTO ->
              !Footprint.fitsDriver(2 * users, 2 * items, settings)
                  || (settings.implicitPrefs() && size.timed() && !hasRoomForEvents(size))
                  || (own >= LONG_SIDE && own >= LOPSIDED * others && !isSmall(size, request));
        };
    if (possible && wanted) {
      // The other side's factor, and the sums for it.
      require(
          Footprint.canStart(Math.min(own, others), others, settings),
          "The factors of about %,d %s need more than the %,d MB on the driver, even with the other side's on the executors. Raise the driver's memory (--driver-memory), or lower maxRank (--max-rank).",
          others,
          side.other().plural(),
          Heap.limit() >> 20);
      return side;
    }
    Footprint.check(users, items, settings);
    return null;
  }

  /**
   * Whether a fit of implicit feedback keeps the items on the driver though they are the longer
   * side. Times, dislikes and neighbours all refer to any item. The first two must be kept, but
   * neighbours are given up if the items have no room, or if the executors' layout was asked for.
   */
  private static boolean needsItemsOnDriver(InputSize size, EngineRequest request) {
    Settings settings = request.settings();
    long items = size.items().estimatedIds();
    boolean keepsNeighbours =
        settings.neighbours()
            && request.layout() == Layout.AUTO
            && Footprint.fitsDriver(size.users().estimatedIds(), items, settings);
    return settings.implicitPrefs() && (size.timed() || size.disliked() || keepsNeighbours);
  }

  /** A model that ranks by time keeps every event with its user, and so wherever the users lie. */
  private static boolean hasRoomForEvents(InputSize size) {
    return heapForDriverEngine(size) <= Heap.limit();
  }

  private static boolean isSmall(InputSize size, EngineRequest request) {
    return request.kind() == EngineKind.AUTO
        && size.entries() <= SMALL_INPUT
        && heapForDriverEngine(size) <= Heap.limit();
  }

  private static long heapForDriverEngine(InputSize size) {
    return Heap.neededFor(
        Heap.RESERVE
            + Heap.ofReadEntries(size.entries(), size.timed())
            + Heap.ofFittedEntries(size.entries(), size.timed()));
  }

  private static Engine withRowsOnDriver(
      JavaRDD<Chunk> chunks,
      InputSize size,
      IdCounts users,
      IdCounts items,
      EngineRequest request,
      Scratch scratch) {
    long entries = size.entries();
    int threads = threads(chunks);
    Duplicates duplicates = request.settings().duplicates();
    if (request.kind() != EngineKind.DRIVER && !isSmall(size, request)) {
      return new SparkEngine(
          chunks,
          BlockPlan.cut(chunks, users, entries, request),
          BlockPlan.cut(chunks, items, entries, request),
          duplicates,
          threads,
          scratch);
    }
    Heap.require(
        heapForDriverEngine(size),
        "With " + Words.count(entries, "entry") + ", the driver engine",
        ", or use the spark engine");
    List<Triples> indexed = new ArrayList<>();
    // A partition may hold all entries, each with ids of its own.
    long bytes = entries * (20 + Math.max(users.bytesPerId(), items.bytesPerId()));
    Results.forEach(
        chunks, bytes, bytes, chunk -> indexed.add(chunk.indexed(users.ids(), items.ids())));
    return new DriverEngine(
        indexed,
        users.size(),
        items.size(),
        duplicates,
        requireNonNullElse(request.blocks(), 2 * threads),
        threads);
  }

  /** The driver's threads. In local mode they are the cores that the master names. */
  public static int threads(JavaRDD<?> chunks) {
    SparkContext context = chunks.context();
    return Math.min(
        Runtime.getRuntime().availableProcessors(),
        context.isLocal() ? context.defaultParallelism() : Integer.MAX_VALUE);
  }
}
