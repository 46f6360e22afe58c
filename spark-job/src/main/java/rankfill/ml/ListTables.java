package rankfill.ml;

import static rankfill.core.internal.Checks.require;

import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.ItemList;
import rankfill.internal.lists.KnownItems;
import rankfill.internal.lists.ListOptions;
import rankfill.internal.lists.ListOptions.ListKind;
import rankfill.internal.lists.Lister;
import rankfill.internal.spark.frame.Chunker;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SqlTypes;
import rankfill.internal.spark.job.ListJob;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;

/** A model's lists as DataFrames in ALS's shape: an id, and an array of the items listed for it. */
record ListTables(ModelTables tables) {
  /**
   * The DataFrames that shape some lists. Any may be null.
   *
   * @param queries rows with the ids to list for. If null, they are those of the given pairs, or
   *     else all that the model knows
   * @param excluded pairs to leave out
   * @param given the users' candidates, or the baskets' items
   * @param allowed rows with the only items that may be listed
   */
  record ListFrames(
      @Nullable Dataset<?> queries,
      @Nullable Dataset<?> excluded,
      @Nullable Dataset<?> given,
      @Nullable Dataset<?> allowed) {}

  /** The best items for users. */
  Dataset<Row> forUsers(int count, ListFrames frames) {
    ModelParams<?> params = tables.params();
    if (params.getExcludeKnown()) {
      KnownItems.check(tables.model(), "excludeKnown");
    }
    ListOptions options =
        new ListOptions(
            frames.given == null ? ListKind.BEST : ListKind.CANDIDATES,
            count,
            allowed(frames),
            params.getExcludeKnown(),
            params.getExplain());
    Dataset<?> named = frames.queries == null ? frames.given : frames.queries;
    boolean marked = named != null && params.getPopularFallback();
    IdType type = tables.model().type(Side.USERS);
    if (named != null && marked) {
      type = type.widen(SqlTypes.idType(tables.field(named.schema(), Side.USERS)));
    }
    StructType schema = schema(Side.USERS, type, Side.ITEMS, options);
    return ModelTables.frame(
        rows(
            new ListJob(tables.model(), options, ModelTables.context(), new Scratch()),
            ids(frames.queries, Side.USERS),
            tables.pairs(frames.excluded, Side.USERS),
            tables.pairs(frames.given, Side.USERS),
            type,
            marked),
        marked ? schema.add("source", DataTypes.StringType, false) : schema);
  }

  /** The best users for items. */
  Dataset<Row> forItems(int count, @Nullable Dataset<?> items, @Nullable Dataset<?> excluded) {
    require(
        !tables.params().getExcludeKnown() && !tables.params().getExplain(),
        "excludeKnown and explain apply to lists of items, and not to lists of users.");
    ListOptions options = ListOptions.plain(ListKind.BEST, count);
    IdType type = tables.model().type(Side.ITEMS);
    return ModelTables.frame(
        rows(
            new ListJob(tables.model().transposed(), options, ModelTables.context(), new Scratch()),
            ids(items, Side.ITEMS),
            tables.pairs(excluded, Side.ITEMS),
            null,
            type,
            false),
        schema(Side.ITEMS, type, Side.USERS, options));
  }

  /** The items most like each item or, if pairs are given, like each basket. */
  Dataset<Row> similar(int count, ListFrames frames) {
    require(
        tables.model().rank() > 0,
        "This model has rank 0, so its items have no features to compare.");
    Dataset<?> baskets = frames.given;
    ListKind kind = baskets == null ? ListKind.SIMILAR : ListKind.BASKETS;
    ListOptions options = new ListOptions(kind, count, allowed(frames), false, false);
    IdType type = tables.model().type(Side.ITEMS);
    JavaRDD<Chunk> given = null;
    if (baskets != null) {
      // A basket's name is no user's id, so it may have any type.
      String name = tables.name(Side.USERS);
      String item = tables.field(baskets.schema(), Side.ITEMS).name();
      type = SqlTypes.idType(EntryColumns.field(baskets.schema(), name));
      given = Chunker.chunks(baskets, EntryColumns.pairs(name, item));
    }
    return ModelTables.frame(
        rows(
            new ListJob(tables.model(), options, ModelTables.context(), new Scratch()),
            ids(frames.queries, Side.ITEMS),
            null,
            given,
            type,
            false),
        schema(kind.querySide(), type, Side.ITEMS, options));
  }

  /** A query that the model does not know gets a row only if the rows are marked by source. */
  private static JavaRDD<Row> rows(
      ListJob job,
      @Nullable JavaRDD<Chunk> queries,
      @Nullable JavaRDD<Chunk> excluded,
      @Nullable JavaRDD<Chunk> given,
      IdType type,
      boolean marked) {
    JavaRDD<Chunk> named = queries == null ? given : queries;
    JavaRDD<Iterator<Row>> slices =
        job.run(
            named == null ? job.all() : job.only(named),
            excluded,
            given,
            (slice, options, pairs) -> {
              Lister lister = new Lister(slice.model(), slice.ids(), options, pairs);
              Iterator<List<Row>> rows =
                  lister.map(
                      (query, list) -> {
                        if (!marked && lister.index(query) == Factors.UNKNOWN) {
                          return List.of();
                        }
                        Object id = type.box(slice.ids().get(query));
                        Row[] entries = entries(list, slice.model());
                        return List.of(
                            marked
                                ? RowFactory.create(id, entries, list.source())
                                : RowFactory.create(id, entries));
                      });
              return Iterators.flatMap(rows, List::iterator);
            });
    return slices.flatMap(lazily -> lazily);
  }

  private static Row[] entries(ItemList list, Model model) {
    Row[] entries = new Row[list.size()];
    for (int k = 0; k < entries.length; k++) {
      Object id = model.id(Side.ITEMS, list.items()[k]);
      float score = (float) list.scores()[k];
      entries[k] =
          list.reasons() == null
              ? RowFactory.create(id, score)
              : RowFactory.create(id, score, list.because(k, model), list.reason(k));
    }
    return entries;
  }

  private StructType schema(Side queries, IdType type, Side listed, ListOptions options) {
    boolean similar = !options.kind().isForUsers();
    DataType ids = SqlTypes.sqlType(tables.model().type(listed));
    StructType entry =
        new StructType()
            .add(tables.name(listed), ids)
            .add(similar ? "similarity" : "rating", DataTypes.FloatType);
    if (options.explain()) {
      entry = entry.add("because", ids).add("reason", DataTypes.StringType);
    }
    return new StructType()
        .add(tables.name(queries), SqlTypes.sqlType(type), false)
        .add(similar ? "similar" : "recommendations", DataTypes.createArrayType(entry));
  }

  /** Chunks whose "users" are the ids in a side's column. */
  private @Nullable JavaRDD<Chunk> ids(@Nullable Dataset<?> rows, Side side) {
    if (rows == null) {
      return null;
    }
    String name = tables.field(rows.schema(), side).name();
    return Chunker.chunks(rows, EntryColumns.pairs(name, name));
  }

  /** Every task needs all allowed items, so they are read at once and broadcast. */
  private @Nullable Ids allowed(ListFrames frames) {
    JavaRDD<Chunk> chunks = ids(frames.allowed, Side.ITEMS);
    if (chunks == null) {
      return null;
    }
    Ids all = new Ids();
    Results.forEachLarge(chunks.map(chunk -> chunk.users), all::addAll);
    return all;
  }
}
