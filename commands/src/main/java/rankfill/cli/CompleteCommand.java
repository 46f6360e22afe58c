package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import rankfill.core.Completion;
import rankfill.core.Observations;
import rankfill.core.Settings;
import rankfill.core.internal.Words;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.option.Options;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.Rounding;
import rankfill.internal.read.table.WideTable;
import rankfill.internal.storage.Storage;

/** Fills the gaps of a wide table, in this JVM. */
final class CompleteCommand extends Command {
  private final Flag<String> input =
      flags
          .path(
              "--input MATRIX.csv",
              "A matrix with a row on each line, in a text file or an .xlsx workbook.")
          .required();
  private final Flag<String> output =
      flags
          .path(
              "--output FILLED.csv",
              "The file to write, or - for standard output. A name in .xlsx gives a filled copy of the workbook.")
          .required();
  private final Flag<Boolean> overwrite =
      flags.toggle("--overwrite", "Replace the file that is there.");
  private final SolverOptions solver =
      new SolverOptions(flags, Options.IMPLICIT_PREFS, Options.NEIGHBOURS, Options.DUPLICATES);
  private final InputOptions reading = new InputOptions(flags);

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    Settings settings = solver.toSettings();
    Output target = backend.open(output.get(), overwrite.get());
    ReadOptions options = reading.toReadOptions(InputOptions.Needs.VALUES);
    WideTable table = new WideTable(InputFiles.of(backend.storage(), input.get(), options));
    boolean workbook = output.get().matches("(?i).*\\.xls[xm]");
    require(
        !workbook || table.isWorkbook(),
        "complete writes a workbook only if it has read one. Give --output a name such as filled.csv.");
    double[][] cells = table.cells();
    console.note(table.message());
    table.warnings().forEach(console::warn);
    if (!backend.storage().equals(Storage.LOCAL)) {
      console.note("Completing in this JVM, so Spark's master and executors play no part.");
    }
    Completion completion = Completion.fit(Observations.of(cells), settings);
    completion.warnings().forEach(console::warn);
    long emptyRows =
        Arrays.stream(cells).filter(row -> Arrays.stream(row).allMatch(Double::isNaN)).count();
    long emptyColumns =
        IntStream.range(0, cells[0].length)
            .filter(j -> Arrays.stream(cells).allMatch(row -> Double.isNaN(row[j])))
            .count();
    if (emptyRows + emptyColumns > 0) {
      console.warn(
          "Only averages can fill "
              + Words.count(emptyRows, "row")
              + " and "
              + Words.count(emptyColumns, "column")
              + " without any value.");
    }
    WideTable.Fill fill = rounded(completion, cells);
    target.write(
        workbook ? out -> table.writeWorkbook(out, fill) : out -> table.writeText(out, fill));
    console.note(
        String.format(
            Locale.ROOT,
            "Completed at rank %d (%s after %s).",
            completion.rank(),
            completion.stopReason(),
            Words.count(completion.iterations(), "iteration")));
  }

  private static WideTable.Fill rounded(Completion completion, double[][] cells) {
    Rounding[] columns =
        IntStream.range(0, cells[0].length)
            .mapToObj(
                j -> Rounding.forColumn(Arrays.stream(cells).mapToDouble(row -> row[j]).toArray()))
            .toArray(Rounding[]::new);
    return (row, column) ->
        columns[column].apply(
            completion.predict(row, column), completion.standardDeviation(row, column));
  }
}
