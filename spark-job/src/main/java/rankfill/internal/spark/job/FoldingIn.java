package rankfill.internal.spark.job;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import rankfill.core.Duplicates;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.NewUsers;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.engine.Ingest;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import scala.Tuple2;

/** Runs {@link NewUsers} in tasks, to add the users of entries in an RDD to a model. */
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
      NewUsers.KnownUsers rule,
      Messages messages,
      Scratch keeper) {
    // Items are placed first, so that their entries count.
    SparkModel known = attributes.only(Side.ITEMS).placeIn(model, messages, keeper);
    SparkAttributes ofUsers = attributes.only(Side.USERS);
    ofUsers.check(known);
    JavaSparkContext context = Partitions.context(entries);
    try (Scratch scratch = new Scratch()) {
      SparkModel grown =
          Failures.unwrapped(
              () -> {
                Ids items = Ingest.idsOf(entries, Side.ITEMS, known.isImplicit(), messages::warn);
                Model against =
                    new Model(
                        known.rowsOf(Side.USERS, new Ids()),
                        known.itemsForFoldIn(items),
                        known.terms());
                Shared<NewUsers> solver =
                    scratch.share(
                        context, new NewUsers(against, items, duplicates, rule, messages));
                Slices slices = known.slices(Side.USERS, context);
                JavaRDD<NewUsers.Solved> solved =
                    scratch.cache(
                        Partitions.zip(
                            slices.with(entries, scratch, Tuple2::new),
                            ofUsers.shares(
                                Side.USERS, slices.router(), slices.count(), context, scratch),
                            (own, share) ->
                                solver
                                    .value()
                                    .solve(
                                        own._1().model().side(Side.USERS),
                                        own._2(),
                                        share.tables(),
                                        1)),
                        "new users");
                Results.reduce(solved.map(NewUsers.Solved::doubts), 0, NewUsers.Doubts::plus)
                    .orElseThrow()
                    .report(duplicates, messages);
                return known.plus(Side.USERS, solved.map(NewUsers.Solved::users), keeper);
              });
      return ofUsers.placeIn(grown, messages, keeper);
    }
  }
}
