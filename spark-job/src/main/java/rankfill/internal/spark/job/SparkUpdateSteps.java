package rankfill.internal.spark.job;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import rankfill.core.Duplicates;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.implicit.ImplicitNewItems;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.temporal.UserEvents;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.ModelUpdate;
import rankfill.internal.backend.ModelUpdate.UserCoverage;
import rankfill.internal.backend.NewUsers;
import rankfill.internal.backend.NewUsers.KnownUsers;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.engine.Ingest;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import scala.Tuple2;

/**
 * The steps of a {@link ModelUpdate} from entries in an RDD. The users are solved for in tasks. The
 * new items are solved for on the driver, which must hold their entries.
 *
 * @param keeper holds the new model's shards, if it has any
 */
public record SparkUpdateSteps(
    JavaRDD<Chunk> entries, SparkAttributes attributes, Duplicates duplicates, Scratch keeper)
    implements ModelUpdate.UpdateSteps<SparkModel> {
  @Override
  public Ids items() {
    return Failures.unwrapped(() -> Ingest.idsOf(entries, Side.ITEMS, false, warning -> {}));
  }

  @Override
  public List<Chunk> entriesOf(Ids items) {
    try (Shared<Ids> wanted = new Shared<>(Partitions.context(entries), items)) {
      List<Chunk> found = new ArrayList<>();
      Results.forEachLarge(entries.map(chunk -> chunk.ofItems(wanted.value())), found::add);
      return found;
    }
  }

  @Override
  public UserCoverage coverage(SparkModel model) {
    try (Scratch scratch = new Scratch()) {
      JavaRDD<UserCoverage> parts =
          users(model)
              .with(
                  entries,
                  scratch,
                  (slice, own) -> UserCoverage.of(slice.model().side(Side.USERS), own));
      return Failures.unwrapped(() -> Results.reduce(parts, 0, UserCoverage::plus).orElseThrow());
    }
  }

  @Override
  public ModelSide rowsOf(SparkModel model, Side side, Ids ids) {
    return side == Side.ITEMS ? model.itemsForFoldIn(ids) : model.rowsOf(side, ids);
  }

  @Override
  public Matrix userGram(SparkModel model) {
    JavaRDD<Matrix> parts =
        users(model)
            .rdd()
            .map(
                slice -> {
                  ModelSide own = slice.model().side(Side.USERS).restrictedTo(slice.ids());
                  return ImplicitNewItems.userGram(slice.model().with(Side.USERS, own));
                });
    long bytes = (long) Double.BYTES * model.rank() * model.rank() * parts.getNumPartitions();
    return Results.reduce(parts, bytes, (a, b) -> a.plus(1, b)).orElseThrow();
  }

  @Override
  public <S> S reduceEvents(
      SparkModel model, long bytes, Rows.Task<EventLog, S> task, Rows.Merge<S> merge) {
    JavaRDD<S> parts =
        users(model)
            .rdd()
            .map(
                slice ->
                    UserEvents.run(
                        task, slice.model().side(Side.USERS).restrictedTo(slice.ids()).factors()));
    return Results.reduce(parts, bytes, merge::merge).orElseThrow();
  }

  @Override
  public SparkModel withUsers(SparkModel model, KnownUsers rule, Messages messages) {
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

  @Override
  public SparkModel withItems(SparkModel model, ModelSide items) {
    return model.withItems(items, Partitions.context(entries), keeper);
  }

  @Override
  public SparkModel withTerms(SparkModel model, Terms terms) {
    return model.with(terms);
  }

  private Slices users(SparkModel model) {
    return model.slices(Side.USERS, Partitions.context(entries));
  }
}
