package rankfill.internal.spark.job;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.attributes.AttributeEncoding;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.Iteration;
import rankfill.internal.backend.AttributeTables;
import rankfill.internal.backend.Messages;
import rankfill.internal.read.table.AttributeTable;
import rankfill.internal.read.table.Table;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.spark.engine.ShardedEngine;
import rankfill.internal.spark.input.Tables;
import rankfill.internal.spark.model.ShardedModel;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.model.WholeModel;
import rankfill.internal.spark.rdd.IdCuts;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;

/**
 * The tables of attributes, if any, as RDDs. The table of a side that lies on the executors goes to
 * that side's shards; any other is collected.
 */
public record SparkAttributes(Map<Side, Tables.Distributed> bySide) {
  public static final SparkAttributes NONE = new SparkAttributes(Map.of());

  /** The rows that travel together. */
  private static final int BATCH = 8192;

  /** The most rows from which an encoding is learned when the driver does not hold the table. */
  private static final int SAMPLED_ROWS = 100_000;

  /** Keeps a task's notes to itself, because the driver words them for all shards. */
  private static final Messages SILENT =
      new Messages() {
        @Override
        public void note(String message) {}

        @Override
        public void warn(String message) {}

        @Override
        public void iteration(Iteration step) {}
      };

  /** The rows of one side's table whose ids belong to one shard. */
  record Share(Side side, String path, List<String> fieldNames, List<TableRow> rows) {
    AttributeTables tables() {
      return rows.isEmpty() ? AttributeTables.NONE : new AttributeTables(Map.of(side, table()));
    }

    private AttributeTable table() {
      return AttributeTable.of(new Table(path, "", fieldNames, rows, List.of()));
    }

    /** Each id's cells, or null if the table lacks it. */
    List<String @Nullable []> cells(Ids ids) {
      return rows.isEmpty()
          ? Collections.nCopies(ids.size(), null)
          : AttributeTables.cells(table(), ids);
    }

    /** The shard with the ids that it lacks. */
    Model placeIn(Model shard) {
      return tables().placeIn(shard, SILENT);
    }
  }

  /** From a table for each side, either of which may be null. */
  public static <T> SparkAttributes of(
      @Nullable T users, @Nullable T items, BiFunction<T, Side, Tables.Distributed> open) {
    Map<Side, Tables.Distributed> tables = new EnumMap<>(Side.class);
    for (Side side : Side.values()) {
      T given = side == Side.USERS ? users : items;
      if (given != null) {
        tables.put(side, open.apply(given, side));
      }
    }
    return new SparkAttributes(tables);
  }

  boolean has(Side side) {
    return bySide.containsKey(side);
  }

  SparkAttributes only(Side side) {
    return has(side) ? new SparkAttributes(Map.of(side, table(side))) : NONE;
  }

  private Tables.Distributed table(Side side) {
    return requireNonNull(bySide.get(side));
  }

  /** The tables on the driver. */
  AttributeTables collect(Messages messages) {
    Map<Side, AttributeTable> tables = new EnumMap<>(Side.class);
    bySide.forEach(
        (side, given) -> {
          List<TableRow> rows = new ArrayList<>();
          Results.forEachLarge(batches(given), rows::addAll);
          Table table = new Table(given.path(), given.form(), given.fieldNames(), rows, List.of());
          messages.note(table.message());
          tables.put(side, AttributeTable.of(table));
        });
    return new AttributeTables(tables);
  }

  private static JavaRDD<List<TableRow>> batches(Tables.Distributed table) {
    return table.rows().mapPartitions(rows -> Iterators.batches(rows, SparkAttributes::batch));
  }

  private static List<TableRow> batch(Iterator<TableRow> rows) {
    List<TableRow> batch = new ArrayList<>();
    while (batch.size() < BATCH && rows.hasNext()) {
      batch.add(rows.next());
    }
    return batch;
  }

  /** Each shard's share of a side's table, which is empty if there is no such table. */
  JavaRDD<Share> shares(Side side, IdCuts cuts, JavaSparkContext context, Scratch scratch) {
    if (!has(side)) {
      return Partitions.numbered(context, cuts.count())
          .map(shard -> new Share(side, "", List.of(), List.of()));
    }
    String path = table(side).path();
    List<String> fields = table(side).fieldNames();
    return scratch.<List<TableRow>, List<TableRow>, Share>exchange(
        batches(table(side)),
        cuts.count(),
        (rows, send) ->
            rows.stream()
                .collect(Collectors.groupingBy(row -> cuts.partitionOf(row.id())))
                .forEach(send),
        (shard, parts) ->
            new Share(side, path, fields, parts.stream().flatMap(List::stream).toList()));
  }

  /**
   * The attributes of an engine's distributed side, in an encoding that is learned from its ids'
   * rows.
   */
  JavaRDD<Attributes> encoded(ShardedEngine engine, JavaRDD<Share> shares, Messages messages) {
    Side side = engine.distributedSide();
    Tables.Distributed table = table(side);
    JavaRDD<List<String @Nullable []>> cells =
        Partitions.zip(engine.ids(), shares, (ids, share) -> share.cells(ids));
    long present =
        cells.map(some -> some.stream().filter(Objects::nonNull).count()).fold(0L, Long::sum);
    AttributeTables.checkOverlap(side, table.path(), present, engine.size(side), messages);
    double share = (double) SAMPLED_ROWS / present;
    List<@Nullable String[]> sample = new ArrayList<>();
    Results.forEachLarge(cells.map(some -> sampled(some, share)), sample::addAll);
    AttributeEncoding encoding = AttributeEncoding.learn(table.fieldNames(), sample);
    AttributeTables.announce(table.path(), encoding, messages);
    return cells.map(some -> Attributes.of(encoding, some));
  }

  private static List<@Nullable String[]> sampled(List<String @Nullable []> cells, double share) {
    SplittableRandom random = new SplittableRandom(TaskContext.getPartitionId());
    return cells.stream().filter(row -> row != null && random.nextDouble() < share).toList();
  }

  /**
   * The model with the tables' ids that it lacks, each placed by its attributes.
   *
   * @param keeper holds the new model's shards, if it has any
   */
  public SparkModel placeIn(SparkModel model, Messages messages, Scratch keeper) {
    if (bySide.isEmpty()) {
      return model;
    }
    try (Scratch scratch = new Scratch()) {
      return Failures.unwrapped(
          () -> {
            if (!(model instanceof ShardedModel sharded)) {
              return new WholeModel(collect(messages).placeIn(model.sample(), messages));
            }
            Side side = sharded.side();
            ShardedModel grown =
                sharded.withSample(
                    only(side.other()).collect(messages).placeIn(sharded.sample(), messages));
            return has(side)
                ? placeInShards(
                    grown,
                    shares(side, sharded.cuts(), sharded.context(), scratch),
                    messages,
                    keeper)
                : grown;
          });
    }
  }

  static ShardedModel placeInShards(
      ShardedModel model, JavaRDD<Share> shares, Messages messages, Scratch keeper) {
    Side side = model.side();
    AttributeTables.placement(model.sample(), side);
    ShardedModel grown =
        model.withShards(
            Partitions.zip(
                model.slices().rdd(), shares, (shard, share) -> share.placeIn(shard.model())),
            keeper);
    if (grown.count(side) > model.count(side)) {
      AttributeTables.notePlaced(side, grown.count(side) - model.count(side), messages);
    }
    return grown;
  }
}
