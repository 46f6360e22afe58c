package rankfill.internal.spark.job;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.Duplicates;
import rankfill.core.Settings;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.backend.AttributeTables;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.NewIds;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.engine.Ingest;
import rankfill.internal.spark.engine.Layout;
import rankfill.internal.spark.model.ShardedModel;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.model.WholeModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import scala.Tuple2;

/**
 * Adds new users to a model from entries in an RDD, with no refit. Users that it knows stay as they
 * are.
 */
public final class FoldingIn {
  private FoldingIn() {}

  /**
   * The model with the new users, and with the tables' new ids.
   *
   * @param keeper holds the new model's shards, if it has any
   */
  public static SparkModel run(
      SparkModel model,
      JavaRDD<Chunk> entries,
      SparkAttributes attributes,
      Duplicates duplicates,
      Messages messages,
      Scratch keeper) {
    // Items first, so that the entries of those that are placed count.
    SparkModel known = attributes.only(Side.ITEMS).placeIn(model, messages, keeper);
    SparkAttributes ofUsers = attributes.only(Side.USERS);
    try (Scratch scratch = new Scratch()) {
      return Failures.unwrapped(
          () ->
              known instanceof ShardedModel sharded && sharded.side() == Side.USERS
                  ? inShards(sharded, entries, ofUsers, duplicates, messages, scratch, keeper)
                  : onDriver(
                      known, entries, ofUsers.collect(messages), duplicates, messages, scratch));
    }
  }

  private static SparkModel onDriver(
      SparkModel model,
      JavaRDD<Chunk> entries,
      AttributeTables tables,
      Duplicates duplicates,
      Messages messages,
      Scratch scratch) {
    Settings settings =
        Settings.defaults()
            .withDuplicates(duplicates)
            .withImplicitPrefs(model.sample().isImplicit());
    Ingest ingest =
        Ingest.of(
            entries, new Ingest.Request(settings, EngineKind.AUTO, Layout.DRIVER, null), scratch);
    ingest.warnings().forEach(messages::warn);
    Ids items = ingest.ids(Side.ITEMS);
    Model grown =
        NewIds.foldIn(
            model.restrictedTo(Side.ITEMS, items),
            tables,
            ingest.engine(),
            ingest.ids(Side.USERS),
            items,
            duplicates,
            messages);
    return model instanceof ShardedModel sharded
        ? sharded.withSample(sharded.sample().with(Side.USERS, grown.side(Side.USERS)))
        : new WholeModel(grown);
  }

  private static SparkModel inShards(
      ShardedModel model,
      JavaRDD<Chunk> entries,
      SparkAttributes attributes,
      Duplicates duplicates,
      Messages messages,
      Scratch scratch,
      Scratch keeper) {
    Model sample = model.sample();
    boolean implicit = sample.isImplicit();
    if (attributes.has(Side.USERS)) {
      AttributeTables.placement(sample, Side.USERS);
    }
    Ids items = Ingest.idsOf(entries, Side.ITEMS, implicit, messages::warn);
    NewIds.checkItems(items.size(), sample.ids(Side.ITEMS).countKnown(items), implicit, messages);
    JavaRDD<Tuple2<Model, List<Chunk>>> routed =
        model.slices().with(entries, scratch, (shard, mine) -> new Tuple2<>(shard.model(), mine));
    Tally tally =
        Results.reduce(
                routed.map(shard -> Tally.of(shard._1(), shard._2(), duplicates)), 0, Tally::plus)
            .orElseThrow();
    Fitter.noteRepeats(implicit ? 0 : tally.repeats(), duplicates, messages::warn);
    NewIds.noteKnownUsers(tally.fitted(), messages);
    return model.withShards(
        Partitions.zip(
            routed,
            attributes.shares(Side.USERS, model.cuts(), model.context(), scratch),
            (shard, share) ->
                share.placeIn(foldIn(shard._1(), shard._2(), share.tables(), duplicates))),
        keeper);
  }

  /** What there is to warn of in one shard's entries. */
  private record Tally(long repeats, long fitted) implements Serializable {
    static Tally of(Model shard, List<Chunk> entries, Duplicates duplicates) {
      Ids users = Chunk.idsInUse(entries, Side.USERS);
      return new Tally(
          block(entries, users, Chunk.idsInUse(entries, Side.ITEMS), duplicates).repeats(),
          NewIds.countFitted(shard, users));
    }

    Tally plus(Tally other) {
      return new Tally(repeats + other.repeats, fitted + other.fitted);
    }
  }

  private static Model foldIn(
      Model shard, List<Chunk> entries, AttributeTables tables, Duplicates duplicates) {
    if (entries.isEmpty()) {
      return shard;
    }
    Ids users = Chunk.idsInUse(entries, Side.USERS);
    Ids items = Chunk.idsInUse(entries, Side.ITEMS).sorted();
    Factors solved =
        FoldIn.of(shard)
            .solve(
                block(entries, users, items, duplicates),
                shard.ids(Side.ITEMS).locate(items),
                tables.ofUsers(shard, users));
    return NewIds.add(shard, Side.USERS, users, solved);
  }

  private static Block block(List<Chunk> entries, Ids users, Ids items, Duplicates duplicates) {
    return BlockBuilder.byUser(
        entries.stream().map(chunk -> chunk.indexed(users, items)).toList(),
        Ranges.of(0, users.size()),
        0,
        duplicates);
  }
}
