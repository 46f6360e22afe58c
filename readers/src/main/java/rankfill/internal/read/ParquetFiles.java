package rankfill.internal.read;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.Workers;
import rankfill.core.internal.model.IdType;
import rankfill.internal.parquet.FieldValues;
import rankfill.internal.parquet.ParquetField;
import rankfill.internal.parquet.ParquetReader;
import rankfill.internal.read.option.Format;
import rankfill.internal.storage.Location;

/**
 * Parquet files of one flat schema, read in this JVM. All else is left to Spark: ORC, partitions,
 * other types of fields, and files that seem damaged, on which it has the last word.
 */
public final class ParquetFiles {
  private static final class Unsupported extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private record FileGroup(Location file, int index) {}

  private final List<FileGroup> groups = new ArrayList<>();
  private List<ParquetField> fields = List.of();

  private ParquetFiles(InputFiles input) {
    for (Location.Status file : input.files()) {
      Location folder = file.location().parent();
      check(input.columnar() == Format.PARQUET && (folder == null || !folder.name().contains("=")));
      try (ParquetReader reader = new ParquetReader(file.location())) {
        check(fields.isEmpty() || fields.equals(reader.fields()));
        fields = reader.fields();
        IntStream.range(0, reader.rowGroups())
            .forEach(g -> groups.add(new FileGroup(file.location(), g)));
      } catch (IOException e) {
        throw failure(e);
      }
    }
    check(!groups.isEmpty());
  }

  /** Works on the files; the result is empty if they need Spark. */
  public static <R> Optional<R> read(InputFiles input, Function<ParquetFiles, R> work) {
    try {
      return Optional.of(work.apply(new ParquetFiles(input)));
    } catch (Unsupported e) {
      return Optional.empty();
    }
  }

  /** Reads entries; the result is empty if the files need Spark. */
  public static Optional<LocalInput> entries(
      InputFiles input, int threads, DoubleConsumer progress) {
    return read(input, files -> files.readEntries(input, threads, progress));
  }

  private LocalInput readEntries(InputFiles input, int threads, DoubleConsumer progress) {
    TypedRows reader =
        new TypedRows(input.path(), "Parquet", names(), this::sample, input.options());
    int[] used = reader.fields();
    List<EntryBatch> batches = new ArrayList<>();
    AtomicInteger finished = new AtomicInteger();
    try (Workers workers = new Workers(threads)) {
      workers
          .map(
              groups.size(),
              g -> {
                List<EntryBatch> found = new ArrayList<>();
                Iterators.batches(rows(groups.get(g), used), reader::batch)
                    .forEachRemaining(found::add);
                progress.accept(finished.incrementAndGet() / (double) groups.size());
                return found;
              })
          .forEach(batches::addAll);
    }
    return LocalInput.of(batches, reader, place -> idType(used[place]));
  }

  private IdType idType(int field) {
    return switch (fields.get(field).type()) {
      case INT -> IdType.INT;
      case STRING -> IdType.STRING;
      default -> IdType.LONG;
    };
  }

  public List<String> names() {
    return fields.stream().map(ParquetField::name).toList();
  }

  /** All rows, with all fields. A list is a {@link List}. */
  public Iterator<@Nullable Object[]> rows() {
    return Iterators.flatMap(
        groups.iterator(), group -> rows(group, IntStream.range(0, fields.size()).toArray()));
  }

  private List<@Nullable Object[]> sample() {
    List<@Nullable Object[]> sample = new ArrayList<>();
    int[] known =
        IntStream.range(0, fields.size())
            .filter(field -> fields.get(field).type() != ParquetField.ValueType.OTHER)
            .toArray();
    check(known.length > 0);
    for (Iterator<@Nullable Object[]> rows =
            Iterators.flatMap(groups.iterator(), group -> rows(group, known));
        rows.hasNext() && sample.size() < TypedRows.SAMPLE_ROWS; ) {
      @Nullable Object[] found = rows.next();
      @Nullable Object[] row = new Object[fields.size()];
      for (int k = 0; k < known.length; k++) {
        row[known[k]] = found[k];
      }
      sample.add(row);
    }
    return sample;
  }

  private Iterator<@Nullable Object[]> rows(FileGroup group, int[] used) {
    FieldValues[] values = new FieldValues[used.length];
    try (ParquetReader reader = new ParquetReader(group.file)) {
      for (int k = 0; k < used.length; k++) {
        check(fields.get(used[k]).type() != ParquetField.ValueType.OTHER);
        values[k] = reader.read(group.index, fields.get(used[k]));
      }
    } catch (IOException e) {
      throw failure(e);
    }
    return Iterators.range(
        0,
        values[0].rows(),
        row -> {
          @Nullable Object[] cells = new Object[used.length];
          for (int k = 0; k < used.length; k++) {
            cells[k] = fields.get(used[k]).isList() ? list(values[k], row) : values[k].get(row);
          }
          return cells;
        });
  }

  private static List<Object> list(FieldValues values, int row) {
    return IntStream.range(values.start(row), values.start(row + 1))
        .mapToObj(at -> Array.get(values.array(), at))
        .toList();
  }

  private static void check(boolean supported) {
    if (!supported) {
      throw new Unsupported();
    }
  }

  private static RuntimeException failure(IOException e) {
    return e instanceof ParquetReader.MalformedException
        ? new Unsupported()
        : new UncheckedIOException(e);
  }
}
