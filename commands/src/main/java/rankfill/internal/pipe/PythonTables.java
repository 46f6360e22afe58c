package rankfill.internal.pipe;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.local.Catalog;
import rankfill.internal.read.EntryBatch;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.LocalInput;
import rankfill.internal.read.TypedRows;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.IdField;
import rankfill.internal.read.table.Table;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.rows.Field;
import rankfill.internal.rows.ResultRows;

/**
 * A Python program's data frames, as the tables of one command. Only the fields that the command
 * uses are fetched.
 *
 * @param shapes what the program has said of its frames, by their names
 * @param unwanted the fields of the results that need not be sent
 * @param models gives a model that is in memory by its path
 */
public record PythonTables(
    Pipe pipe,
    Map<String, FrameShape> shapes,
    List<String> unwanted,
    Function<String, Backend.@Nullable Saved<Model>> models)
    implements Catalog {
  private static final String KIND = "a data frame";
  private static final int FACTORS_PER_BATCH = 1 << 14;

  /** What is known of a frame before any of it is fetched. */
  public record FrameShape(List<String> names, long rows) {}

  /**
   * Asks for the first rows of some fields.
   *
   * @param ids how many of those fields, from the first, hold ids
   */
  public record Fetch(String table, int[] fields, int ids, long rows) {}

  @Override
  public boolean reads(InputFiles files) {
    return false;
  }

  @Override
  public Backend.@Nullable Saved<Model> loaded(String path) {
    return models.apply(path);
  }

  @Override
  public LocalInput entries(
      String path,
      @Nullable InputFiles files,
      ReadOptions options,
      LongConsumer checkRows,
      DoubleConsumer progress) {
    require(options.format == null || !options.strict, "--format does not apply to %s.", KIND);
    FrameShape shape = shape(path);
    TypedRows reader = new TypedRows(path, KIND, shape.names, () -> sample(path), options);
    checkRows.accept(shape.rows);
    ColumnBatch all = fetch(path, reader.fields(), 2, shape.rows);
    List<EntryBatch> batches = Iterators.toList(Iterators.batches(all.rows(), reader::batch));
    return LocalInput.of(batches, reader, all::idType);
  }

  private List<@Nullable Object[]> sample(String path) {
    return Iterators.toList(fetch(path, allFields(path), 0, TypedRows.SAMPLE_ROWS).rows());
  }

  @Override
  public Table table(String path, @Nullable InputFiles files, LongConsumer checkCells) {
    FrameShape shape = shape(path);
    require(!shape.names.isEmpty(), "%s has no columns.", path);
    checkCells.accept(shape.rows * shape.names.size());
    List<TableRow> rows = new ArrayList<>();
    IdField id = IdField.among(shape.names);
    fetch(path, allFields(path), 1, shape.rows)
        .rows()
        .forEachRemaining(cells -> rows.add(id.row(path, cells)));
    return new Table(path, id.describe(KIND), id.others(), rows, List.of());
  }

  private FrameShape shape(String path) {
    FrameShape shape = shapes.get(path.substring(Output.TABLE.length()));
    if (shape == null) {
      throw new InvalidInputException(path + " is a catalog's table, which needs Spark.");
    }
    return shape;
  }

  private int[] allFields(String path) {
    return IntStream.range(0, shape(path).names.size()).toArray();
  }

  private ColumnBatch fetch(String path, int[] fields, int ids, long rows) {
    pipe.send("fetch", new Fetch(path.substring(Output.TABLE.length()), fields, ids, rows));
    try {
      return ColumnBatch.receive(pipe);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A result goes to a new frame, so there is nothing that it could overwrite. */
  @Override
  public void check(Output output) {}

  @Override
  public void write(List<ResultRows> all, Output output) {
    List<@Nullable String> names = new ArrayList<>();
    for (Field field : all.get(0).fields()) {
      names.add(unwanted.contains(field.name()) ? null : field.name());
    }
    // An empty result has its fields too.
    ColumnBatch.of(output.table(), names, List.of()).send(pipe);
    try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      int round = 4 * workers.threads();
      for (ResultRows rows : all) {
        for (int done = 0; done < rows.parts(); done += round) {
          int first = done;
          workers
              .map(
                  Math.min(round, rows.parts() - first),
                  part -> pack(output.table(), names, rows.part().make(first + part)))
              .forEach(batch -> batch.send(pipe));
        }
      }
    }
  }

  private static ColumnBatch pack(
      String table, List<@Nullable String> names, Iterator<Object[]> rows) {
    return ColumnBatch.of(table, names, Iterators.toList(rows));
  }

  /** Sends a side's factors as a result. A last row without an id is for any unknown id. */
  public void sendFactors(String table, Model model, Side side) {
    List<@Nullable String> names =
        List.of("id", "features", "offset", "variances", "offsetVariance", "noiseScale");
    Factors factors = model.factors(side);
    for (int from = 0; from <= factors.count(); from += FACTORS_PER_BATCH) {
      int to = Math.min(factors.count() + 1, from + FACTORS_PER_BATCH);
      pack(table, names, Iterators.range(from, to, row -> factorRow(model, side, row))).send(pipe);
    }
  }

  private static double[] vector(int length, IntToDoubleFunction cells) {
    double[] vector = new double[length];
    Arrays.setAll(vector, cells);
    return vector;
  }

  private static @Nullable Object[] factorRow(Model model, Side side, int row) {
    Factors factors = model.factors(side);
    int index = row < factors.count() ? row : Factors.UNKNOWN;
    return new @Nullable Object[] {
      index == Factors.UNKNOWN ? null : model.id(side, index),
      vector(factors.rank(), k -> factors.feature(index, k)),
      factors.offset(index),
      vector(factors.rank(), k -> factors.variance(index, k)),
      factors.offsetVariance(index),
      factors.noiseScale(index)
    };
  }
}
