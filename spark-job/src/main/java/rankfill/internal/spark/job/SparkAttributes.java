package rankfill.internal.spark.job;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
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
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.backend.AttributeTables;
import rankfill.internal.backend.Messages;
import rankfill.internal.read.table.AttributeTable;
import rankfill.internal.read.table.Table;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.spark.engine.ShardedEngine;
import rankfill.internal.spark.input.Tables;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import scala.Tuple2;

/**
 * The tables of attributes, if any, as RDDs. A table's rows are sent to the tasks that have their
 * ids. Only a fit collects a table, if the driver holds that side's factors.
 */
public record SparkAttributes(Map<Side, Tables.Distributed> bySide) {
  public static final SparkAttributes NONE = new SparkAttributes(Map.of());

  /** The rows that travel together. */
  private static final int BATCH = 8192;

  /** The most rows from which an encoding is learned when the driver does not hold the table. */
  private static final int SAMPLED_ROWS = 100_000;

  /** The rows of one side's table whose ids belong to one shard. */
  record Share(Side side, String path, List<String> fieldNames, List<TableRow> rows) {
    AttributeTables tables() {
      return rows.isEmpty() ? AttributeTables.NONE : new AttributeTables(Map.of(side, table()));
    }

    private AttributeTable table() {
      return AttributeTable.ofShard(new Table(path, "", fieldNames, rows, List.of()));
    }

    /** Each id's cells, or null if the table lacks it. */
    List<String @Nullable []> cells(Ids ids) {
      return rows.isEmpty()
          ? Collections.nCopies(ids.size(), null)
          : AttributeTables.cells(table(), ids);
    }
  }

  /** From a table for each side, either of which may be null. */
  public static <T> SparkAttributes of(
      @Nullable T users, @Nullable T items, BiFunction<T, Side, Tables.Distributed> open) {
    Map<Side, Tables.Distributed> tables = new EnumMap<>(Side.class);
    for (Side side : Side.values()) {
      T given = side == Side.USERS ? users : items;
      if (given != null) {
        tables.put(side, open.apply(given, side).pivoted());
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
    return table
        .rows()
        .mapPartitions(rows -> Iterators.batches(rows, some -> Iterators.take(some, BATCH)));
  }

  /** Each shard's share of a side's table, which is empty if there is no such table. */
  JavaRDD<Share> shares(
      Side side, Router router, int count, JavaSparkContext context, Scratch scratch) {
    if (!has(side)) {
      return Partitions.numbered(context, count)
          .map(shard -> new Share(side, "", List.of(), List.of()));
    }
    String path = table(side).path();
    List<String> fields = table(side).fieldNames();
    return scratch.<List<TableRow>, List<TableRow>, Share>exchange(
        batches(table(side)),
        count,
        (rows, send) ->
            rows.stream()
                .collect(Collectors.groupingBy(row -> router.partitionOf(row.id())))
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
    check(model);
    bySide
        .values()
        .forEach(table -> Failures.unwrapped(() -> describe(table)).ifPresent(messages::note));
    return placeAgain(model, messages, keeper);
  }

  /** Refuses a table of a side whose attributes the model's fit did not have. */
  void check(SparkModel model) {
    bySide.keySet().forEach(side -> AttributeTables.placement(model.terms(), side));
  }

  private static Optional<String> describe(Tables.Distributed table) {
    return Results.reduce(
            batches(table).map(rows -> new Tuple2<>((long) rows.size(), rows.get(0).id())),
            0,
            (a, b) -> new Tuple2<>(a._1() + b._1(), a._2()))
        .map(all -> Table.message(table.path(), table.form(), all._1(), all._2()));
  }

  /** The same as {@link #placeIn}, for tables that a fit has already read and described. */
  SparkModel placeAgain(SparkModel model, Messages messages, Scratch keeper) {
    SparkModel grown = model;
    for (Side side : bySide.keySet()) {
      SparkModel before = grown;
      JavaSparkContext context = Partitions.context(table(side).rows());
      try (Scratch scratch = new Scratch()) {
        Slices slices = before.slices(side, context);
        JavaRDD<ModelSide> placed =
            Partitions.zip(
                slices.rdd(),
                shares(side, slices.router(), slices.count(), context, scratch),
                (slice, share) -> share.tables().placed(slice.model(), side));
        grown = Failures.unwrapped(() -> before.plus(side, placed, keeper));
      }
      AttributeTables.notePlaced(side, grown.count(side) - before.count(side), messages);
    }
    return grown;
  }
}
