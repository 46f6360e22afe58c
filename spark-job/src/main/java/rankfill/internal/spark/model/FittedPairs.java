package rankfill.internal.spark.model;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.Heap;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.modelfolder.ModelFolder;
import rankfill.internal.parquet.FieldValues;
import rankfill.internal.parquet.ParquetReader;
import rankfill.internal.parquet.RowWriter;
import rankfill.internal.rows.Field;
import rankfill.internal.rows.ParquetRows;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.input.SparkTable;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import rankfill.internal.storage.Location;

/**
 * The (user, item) pairs that a model was fitted on, for lists that leave them out. Their table may
 * change after the fit, so they are kept in one of three ways:
 *
 * <ul>
 *   <li>If they are few, the driver has a copy.
 *   <li>Otherwise the executors have one, if the pairs were known to be needed.
 *   <li>Otherwise they are read again when they are needed, and refused if they have changed.
 * </ul>
 */
public final class FittedPairs {
  /** The driver's copy may take this share of its heap, because a search holds several models. */
  private static final double HEAP_SHARE = 1.0 / 32;

  private static final String USER = "user";
  private static final String ITEM = "item";

  private final BySide<IdType> types;
  private final List<Chunk> onDriver;
  private final @Nullable JavaRDD<Chunk> distributed;
  private final Digest digest;

  /** The number of pairs, and a hash of them that does not depend on their order. */
  private record Digest(long count, long hash) implements Serializable {
    static Digest of(JavaRDD<Chunk> chunks) {
      return Failures.unwrapped(() -> Results.reduce(chunks.map(Digest::of), 0, Digest::plus))
          .orElse(new Digest(0, 0));
    }

    private static Digest of(Chunk chunk) {
      BySide<long[]> hashes =
          BySide.of(
              side -> {
                Ids ids = chunk.ids(side);
                return IntStream.range(0, ids.size())
                    .mapToLong(i -> Router.hash(ids.get(i)))
                    .toArray();
              });
      long hash = 0;
      for (int e = 0; e < chunk.entries.size(); e++) {
        hash +=
            Hashing.mix(
                hashes.users()[chunk.entries.user(e)], hashes.items()[chunk.entries.item(e)]);
      }
      return new Digest(chunk.entries.size(), hash);
    }

    private Digest plus(Digest other) {
      return new Digest(count + other.count, hash + other.hash);
    }
  }

  private FittedPairs(
      BySide<IdType> types,
      List<Chunk> onDriver,
      @Nullable JavaRDD<Chunk> distributed,
      Digest digest) {
    this.types = types;
    this.onDriver = onDriver;
    this.distributed = distributed;
    this.digest = digest;
  }

  /**
   * Takes note of the entries that are about to be fitted.
   *
   * @param needed whether lists are sure to ask for them
   */
  public static FittedPairs of(SparkEntries entries, boolean needed) {
    return of(entries, needed, (long) (HEAP_SHARE * Heap.limit()));
  }

  static FittedPairs of(SparkEntries entries, boolean needed, long driverBytes) {
    JavaRDD<Chunk> chunks = entries.chunks();
    BySide<IdType> types = entries.types();
    Digest digest = Digest.of(chunks);
    long bytes = Heap.ofReadEntries(digest.count, false);
    if (bytes > driverBytes) {
      return new FittedPairs(
          types,
          List.of(),
          needed ? new Scratch().replicate(chunks, "fitted pairs") : chunks,
          digest);
    }
    List<Chunk> copy = new ArrayList<>();
    // Long ids may take several times the room of the entries.
    Results.forEach(chunks, 4 * bytes, 4 * bytes, copy::add);
    return new FittedPairs(types, copy, null, digest);
  }

  /** The pairs in a model folder, or null if it has none. They then no longer need the folder. */
  public static @Nullable FittedPairs read(SparkSession spark, ModelFolder folder)
      throws IOException {
    Location file = folder.file(ModelFolder.FITTED_PAIRS);
    if (file == null) {
      return null;
    }
    BySide<IdType> types = BySide.of(folder.metadata()::type);
    // The driver reads what it can hold, since a Spark Connect server keeps models on its own disk.
    try (ParquetReader reader = new ParquetReader(file)) {
      long rows = 0;
      for (int group = 0; group < reader.rowGroups(); group++) {
        rows += reader.rows(group);
      }
      if (Heap.ofReadEntries(rows, false) <= HEAP_SHARE * Heap.limit()) {
        return new FittedPairs(types, chunks(reader), null, new Digest(rows, 0));
      }
    }
    try (Scratch scratch = new Scratch()) {
      Dataset<Row> table =
          spark.read().options(SparkTable.NO_CHECKSUM_FILES).parquet(file.qualified());
      return of(SparkEntries.of(table, EntryColumns.pairs(USER, ITEM), scratch), true);
    }
  }

  private static List<Chunk> chunks(ParquetReader reader) throws IOException {
    List<Chunk> chunks = new ArrayList<>();
    for (int group = 0; group < reader.rowGroups(); group++) {
      FieldValues users = reader.read(group, reader.fields().get(0));
      FieldValues items = reader.read(group, reader.fields().get(1));
      Chunk chunk = new Chunk();
      for (int row = 0; row < users.rows(); row++) {
        chunk.add(requireNonNull(users.get(row)), requireNonNull(items.get(row)), 1, 1);
      }
      chunks.add(chunk);
    }
    return chunks;
  }

  /** Writes the pairs into a model's folder. */
  public void write(Location folder) throws IOException {
    List<Field> fields =
        List.of(Field.ofIds(USER, types.users()), Field.ofIds(ITEM, types.items()));
    try (RowWriter writer = ParquetRows.writer(folder.child(ModelFolder.FITTED_PAIRS), fields)) {
      onDriver.forEach(chunk -> write(chunk, writer));
      if (distributed != null) {
        Results.forEachLarge(checked(distributed), chunk -> write(chunk, writer));
      }
    }
  }

  private void write(Chunk chunk, RowWriter writer) {
    try {
      for (int e = 0; e < chunk.entries.size(); e++) {
        writer.add(
            new Object[] {
              types.users().box(chunk.users.get(chunk.entries.user(e))),
              types.items().box(chunk.items.get(chunk.entries.item(e)))
            });
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether the driver has the copy, so that it is cheap to write. */
  public boolean isOnDriver() {
    return distributed == null;
  }

  public long driverBytes() {
    return isOnDriver() ? Heap.ofReadEntries(digest.count, false) : 0;
  }

  public JavaRDD<Chunk> chunks(JavaSparkContext context) {
    if (distributed != null) {
      return checked(distributed);
    }
    Shared<List<Chunk>> shared = new Shared<>(context, onDriver);
    return Partitions.numbered(context, onDriver.size()).map(index -> shared.value().get(index));
  }

  private JavaRDD<Chunk> checked(JavaRDD<Chunk> chunks) {
    require(
        Digest.of(chunks).equals(digest),
        "rankingLength leaves out the pairs that were fitted, but their table has changed since, and they were too many to copy unasked. Set rankingLength before the fit, or call rankingLists with the pairs.");
    return chunks;
  }
}
