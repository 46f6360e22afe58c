package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import rankfill.core.Settings;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.table.FilledTable;
import rankfill.core.internal.table.TableFit;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.Rounding;
import rankfill.internal.read.table.WideTable;
import rankfill.internal.report.TableReport;
import rankfill.internal.rows.Csv;
import rankfill.internal.storage.Storage;
import rankfill.internal.summary.TableQuality;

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
  private final Flag<InputOptions.YesOrNo> ordered =
      flags.add(
          "--ordered yes|no",
          InputOptions.YesOrNo.class,
          "Whether the order of the rows means something. Default: hidden cells decide.");
  private final Flag<String> deviations =
      flags.path("--stddev-output FILE.csv", "Also list each fill, with its standard deviation.");
  private final Flag<String> report =
      flags.path(
          "--report FILE.html",
          "Also write a page that shows the gaps, the fills and their errors.");
  private final SolverOptions solver =
      new SolverOptions(flags, Options.IMPLICIT_PREFS, Options.NEIGHBOURS, Options.DUPLICATES);
  private final InputOptions reading = new InputOptions(flags);

  @Override
  void check() {
    List<String> targets =
        Stream.of(output, deviations, report).filter(Flag::isGiven).map(Flag::get).toList();
    require(
        Set.copyOf(targets).size() == targets.size(),
        "--output, --stddev-output and --report must name different files.");
  }

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    Settings settings = solver.toSettings();
    Output target = backend.open(output.get(), overwrite.get());
    ReadOptions options = reading.toReadOptions(InputOptions.Needs.VALUES);
    Output deviationTarget =
        deviations.isGiven() ? backend.open(deviations.get(), overwrite.get()) : null;
    Output reportTarget = report.isGiven() ? backend.open(report.get(), overwrite.get()) : null;
    WideTable table = new WideTable(InputFiles.of(backend.storage(), input.get(), options));
    boolean workbook = output.get().matches("(?i).*\\.xls[xm]");
    if (workbook) {
      table.checkWorkbook();
    }
    console.note(table.message());
    table.warnings().forEach(console::warn);
    if (!backend.storage().equals(Storage.LOCAL)) {
      console.note("Completing in this JVM, so Spark's master and executors play no part.");
    }

    double[][] cells = table.cells();
    Boolean order =
        ordered.isGiven() ? Boolean.valueOf(ordered.get() == InputOptions.YesOrNo.YES) : null;
    FilledTable filled = TableFit.fill(cells, table.times(), order, settings);
    TableQuality quality = new TableQuality(filled, table.fieldNames());
    List<String> warnings = new ArrayList<>(quality.warnings(cells));
    WideTable.Fill fill = rounded(cells, filled);
    target.write(
        workbook
            ? out -> warnings.addAll(table.writeWorkbook(out, fill))
            : out -> table.writeText(out, fill));
    if (deviationTarget != null) {
      deviationTarget.write(out -> writeDeviations(table, filled, fill, out));
    }
    warnings.forEach(console::warn);
    if (reportTarget != null) {
      warnings.addAll(0, table.warnings());
      String page =
          new TableReport(cells, filled, table.rowNames(), table.fieldNames())
              .render(input.get().substring(input.get().lastIndexOf('/') + 1), warnings);
      reportTarget.write(out -> out.write(page.getBytes(StandardCharsets.UTF_8)));
    }
    console.note(quality.describe());
  }

  private static WideTable.Fill rounded(double[][] cells, FilledTable filled) {
    Rounding[] fields = new Rounding[cells[0].length];
    Arrays.setAll(
        fields,
        j ->
            Rounding.forField(
                Arrays.stream(cells).mapToDouble(row -> row[j]).toArray(),
                filled.quality().get(j).ratingScale()));
    return (row, field) ->
        fields[field].apply(filled.values()[row][field], filled.deviations()[row][field]);
  }

  private static void writeDeviations(
      WideTable table, FilledTable filled, WideTable.Fill fill, OutputStream out)
      throws IOException {
    double[][] cells = table.cells();
    List<String> rows = table.rowNames();
    List<String> fields = table.fieldNames();
    out.write("row,field,fill,stddev\n".getBytes(StandardCharsets.UTF_8));
    for (int i = 0; i < cells.length; i++) {
      List<Object[]> gaps = new ArrayList<>();
      for (int j = 0; j < fields.size(); j++) {
        if (Double.isNaN(cells[i][j])) {
          double deviation =
              new BigDecimal(filled.deviations()[i][j], new MathContext(3)).doubleValue();
          gaps.add(
              new Object[] {rows.get(i), fields.get(j), fill.at(i, j).doubleValue(), deviation});
        }
      }
      for (Iterator<Object[]> left = gaps.iterator(); left.hasNext(); ) {
        out.write(Csv.page(left));
      }
    }
  }
}
