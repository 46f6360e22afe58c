package rankfill.internal.local;

import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.Model;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.LocalInput;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.Table;
import rankfill.internal.rows.ResultRows;

/**
 * Tables that a Spark Connect server, or a Python program, reads and writes for this JVM. One to
 * read is given by its files or, if those are null, by a path {@code table:NAME}.
 */
public interface Catalog {
  /** Whether these files are for the server to read, rather than for this JVM. */
  boolean reads(InputFiles files);

  /**
   * Reads entries.
   *
   * @param checkRows hears the number of rows before any is fetched, and may refuse them
   */
  LocalInput entries(
      String path,
      @Nullable InputFiles files,
      ReadOptions options,
      LongConsumer checkRows,
      DoubleConsumer progress);

  /**
   * Reads a table with the id first.
   *
   * @param checkCells hears the number of cells before any is fetched, and may refuse them
   */
  Table table(String path, @Nullable InputFiles files, LongConsumer checkCells);

  /** The model of this path if it is in memory already, so that it need not be read again. */
  default Backend.@Nullable Saved<Model> loaded(String path) {
    return null;
  }

  /** Refuses a table that {@link #write} would refuse. */
  void check(Output output);

  /** Writes one or more sets of rows with the same fields to a table. */
  void write(List<ResultRows> rows, Output output);
}
