package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Heap;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.Workers;
import rankfill.core.internal.model.IdType;
import rankfill.internal.json.Records;
import rankfill.internal.parquet.ParquetField;
import rankfill.internal.parquet.ParquetField.ValueType;
import rankfill.internal.parquet.ParquetReader;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.storage.Location;

/**
 * The Parquet files of one table, read by Rankfill's own decoder, on threads or in Spark's tasks.
 * Damage is refused here. Only what is valid and unsupported is left to Spark SQL: other formats, a
 * needed field that is nested or raw bytes, and row groups too large to decode at once.
 */
public final class ParquetFiles {
  /** Footers are fetched in parallel, since that waits on storage and not on processors. */
  private static final int FOOTER_THREADS = 16;

  /** A decoded cell takes up to this much, with the page that it came from. */
  private static final int BYTES_PER_CELL = 32;

  private static final class Unsupported extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  /**
   * One row group: the work of one task.
   *
   * @param fromFolders the values of the partitions that its file lies in
   */
  public record FileGroup(
      Location file, int index, int rows, Map<String, @Nullable Object> fromFolders)
      implements Serializable {
    /** Its rows, with the cells of these fields. A list is a {@link List}. */
    public Iterator<@Nullable Object[]> read(List<String> names) {
      return read(names, rows);
    }

    private Iterator<@Nullable Object[]> read(List<String> names, int most) {
      int count = Math.min(rows, most);
      List<List<@Nullable Object>> fields = new ArrayList<>();
      try (ParquetReader reader = new ParquetReader(file)) {
        for (String name : names) {
          ParquetField field = find(reader.fields(), name);
          fields.add(
              field == null || field.type() == ValueType.OTHER
                  ? Collections.nCopies(count, fromFolders.get(name))
                  : reader.cells(index, field, count));
        }
      } catch (IOException e) {
        throw failure(file, e);
      }
      return Iterators.range(
          0,
          count,
          row -> {
            @Nullable Object[] cells = new Object[fields.size()];
            for (int k = 0; k < cells.length; k++) {
              cells[k] = fields.get(k).get(row);
            }
            return cells;
          });
    }
  }

  private record Footer(
      Location file, List<ParquetField> fields, int[] rows, @Nullable String pandas) {}

  private final InputFiles input;
  private final List<Footer> footers;
  private final PartitionFields partitions;
  private final List<String> indexFields;
  private final List<String> names;
  private final List<FileGroup> groups = new ArrayList<>();

  private ParquetFiles(InputFiles input) {
    this.input = input;
    List<Location.Status> files = input.files();
    try (Workers workers = new Workers(Math.min(files.size(), FOOTER_THREADS))) {
      footers = workers.map(files.size(), f -> footer(files.get(f).location()));
    }
    partitions = PartitionFields.of(files);
    Footer first = footers.get(0);
    indexFields = pandasIndex(first);
    Set<String> ordered = new LinkedHashSet<>(indexFields);
    first.fields.forEach(field -> ordered.add(field.name()));
    ordered.addAll(partitions.keys());
    names = List.copyOf(ordered);
    require(!names.isEmpty(), "%s has no columns.", first.file);
    List<List<@Nullable Object>> values = new ArrayList<>();
    for (int key = 0; key < partitions.keys().size(); key++) {
      values.add(partitions.values(key));
    }
    for (int f = 0; f < files.size(); f++) {
      Map<String, @Nullable Object> fromFolders = new HashMap<>();
      for (int key = 0; key < values.size(); key++) {
        fromFolders.put(partitions.keys().get(key), values.get(key).get(f));
      }
      int[] rows = footers.get(f).rows;
      for (int index = 0; index < rows.length; index++) {
        if (rows[index] > 0) {
          groups.add(new FileGroup(footers.get(f).file, index, rows[index], fromFolders));
        }
      }
    }
    require(!groups.isEmpty(), "%s has no entries: it is Parquet without any rows.", input.path());
  }

  private static Footer footer(Location file) {
    try (ParquetReader reader = new ParquetReader(file)) {
      int[] rows = new int[reader.rowGroups()];
      for (int group = 0; group < rows.length; group++) {
        rows[group] = reader.rows(group);
      }
      return new Footer(file, reader.fields(), rows, reader.metadata("pandas"));
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  /** pandas stores the named levels of a frame's index last, but shows them first, as in CSV. */
  private static List<String> pandasIndex(Footer footer) {
    if (footer.pandas == null || !footer.pandas.contains("\"index_columns\": [\"")) {
      return List.of();
    }
    try {
      return Records.parse(footer.pandas) instanceof Map<?, ?> json
              && json.get("index_columns") instanceof List<?> levels
          ? levels.stream()
              .map(String::valueOf)
              .filter(
                  name -> !name.startsWith("__index_level_") && find(footer.fields, name) != null)
              .toList()
          : List.of();
    } catch (IOException e) {
      throw new InvalidInputException(
          footer.file + " is damaged: its pandas metadata is not JSON.", e);
    }
  }

  /** Reads the footers; the result is empty if the files are not Parquet. */
  public static Optional<ParquetFiles> open(InputFiles input) {
    return input.columnar() == Format.PARQUET
        ? Optional.of(new ParquetFiles(input))
        : Optional.empty();
  }

  /** Works on the files; the result is empty if they need Spark SQL. */
  public <R> Optional<R> apply(Function<ParquetFiles, R> work) {
    try {
      return Optional.of(work.apply(this));
    } catch (Unsupported e) {
      return Optional.empty();
    }
  }

  /** Opens the files and works on them. */
  public static <R> Optional<R> read(InputFiles input, Function<ParquetFiles, R> work) {
    return open(input).flatMap(files -> files.apply(work));
  }

  /** Reads entries on threads; the result is empty if the files need Spark SQL. */
  public static Optional<LocalInput> entries(
      InputFiles input, int threads, DoubleConsumer progress) {
    return read(input, files -> files.readEntries(threads, progress));
  }

  private LocalInput readEntries(int threads, DoubleConsumer progress) {
    TypedRows reader = reader();
    List<String> used = namesOf(reader);
    List<FileGroup> work = groups(used, Heap.limit());
    List<EntryBatch> batches = new ArrayList<>();
    AtomicInteger finished = new AtomicInteger();
    try (Workers workers = new Workers(threads)) {
      workers
          .map(
              work.size(),
              g -> {
                List<EntryBatch> found =
                    Iterators.toList(Iterators.batches(work.get(g).read(used), reader::batch));
                progress.accept(finished.incrementAndGet() / (double) work.size());
                return found;
              })
          .forEach(batches::addAll);
    }
    return LocalInput.of(batches, reader, place -> idType(used.get(place)));
  }

  /** All fields: a data frame's index, the first file's other fields, and the partitions' keys. */
  public List<String> names() {
    return names;
  }

  /** The row groups of the file that has most. */
  public int mostGroupsInAFile() {
    return footers.stream().mapToInt(footer -> footer.rows.length).max().orElse(0);
  }

  /** Gives the fields their roles. */
  public TypedRows reader() {
    return new TypedRows(input.path(), "Parquet", names, this::sample, input.options());
  }

  /** The fields that a reader needs. */
  public List<String> namesOf(TypedRows reader) {
    return Arrays.stream(reader.fields()).mapToObj(names::get).toList();
  }

  /**
   * The row groups in order, once it is sure that each has these fields in a form that can be read.
   *
   * @param room the bytes that one group may take while it is decoded
   */
  public List<FileGroup> groups(List<String> used, long room) {
    boolean readable = true;
    for (Footer footer : footers) {
      for (String name : footer.rows.length == 0 ? List.<String>of() : used) {
        ParquetField field = find(footer.fields, name);
        require(
            field != null || partitions.keys().contains(name),
            "%s has no column %s, which %s has; its columns are %s. Choose files that are alike with a glob.",
            footer.file,
            Excerpt.of(name),
            footers.get(0).file,
            field != null
                ? ""
                : Excerpt.list(footer.fields.stream().map(ParquetField::name).toList()));
        readable &= field == null || field.type() != ValueType.OTHER;
      }
    }
    long largest = groups.stream().mapToLong(FileGroup::rows).max().orElse(0);
    // Spark SQL knows nothing of a data frame's index, and would give the fields other roles.
    if (!readable || (largest * used.size() * BYTES_PER_CELL > room && indexFields.isEmpty())) {
      throw new Unsupported();
    }
    return groups;
  }

  /** The narrowest type for ids that a field's types allow. Its values may need a wider one. */
  public IdType idType(String name) {
    IdType type = IdType.INT;
    for (Footer footer : footers) {
      ParquetField field = find(footer.fields, name);
      ValueType stored = field == null ? ValueType.INT : field.type();
      type =
          type.widen(
              stored == ValueType.INT
                  ? IdType.INT
                  : stored == ValueType.STRING ? IdType.STRING : IdType.LONG);
    }
    return type;
  }

  private List<@Nullable Object[]> sample() {
    List<@Nullable Object[]> sample = new ArrayList<>();
    for (int g = 0; g < groups.size() && sample.size() < TypedRows.SAMPLE_ROWS; g++) {
      groups
          .get(g)
          .read(names, TypedRows.SAMPLE_ROWS - sample.size())
          .forEachRemaining(sample::add);
    }
    return sample;
  }

  private static @Nullable ParquetField find(List<ParquetField> fields, String name) {
    for (ParquetField field : fields) {
      if (field.name().equals(name)) {
        return field;
      }
    }
    return null;
  }

  private static RuntimeException failure(Location file, IOException e) {
    return e instanceof ParquetReader.MalformedException damage
        ? new InvalidInputException(
            file + " is not a whole Parquet file: " + damage.reason + ".", e)
        : new UncheckedIOException(e);
  }
}
