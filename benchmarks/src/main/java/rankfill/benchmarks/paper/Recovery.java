package rankfill.benchmarks.paper;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.core.Completion;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.synthetic.MeasurementSample;
import rankfill.core.internal.synthetic.MeasurementSample.Coefficients;

/** How often linear measurements give back a planted matrix and its rank. */
@Command(
    name = "measurements",
    description = "Recovers 300 × 200 matrices of rank 5 from linear measurements.")
public final class Recovery implements Measurement {
  private static final int ROWS = 300;
  private static final int COLUMNS = 200;
  private static final int RANK = 5;
  private static final int MEASUREMENTS = 8 * RANK * (ROWS + COLUMNS);

  @Option(names = "--seeds", description = "The matrices in each row. Default: 10.")
  private int seeds = 10;

  @Option(names = "--solver", description = "relaxed, direct or palm. Default: none is named.")
  private @Nullable Solver solver;

  @Override
  public void run() {
    require(seeds > 0, "--seeds must be at least 1, not %d.", seeds);
    MarkdownTable table =
        new MarkdownTable(
            "Recovery from linear measurements",
            "Measurement",
            "Noise",
            "Rank 5",
            "Median relative error",
            "Worst",
            "Median seconds");
    for (double noise : new double[] {0, 0.1}) {
      row(table, "5 cells, normal coefficients", 5, Coefficients.NORMAL, noise);
      row(table, "Sum of 3 cells", 3, Coefficients.ONES, noise);
    }
  }

  private void row(MarkdownTable table, String name, int cells, Coefficients kind, double noise) {
    Settings settings =
        solver == null ? Settings.defaults() : Settings.defaults().withSolver(solver);
    double[] errors = new double[seeds];
    double[] seconds = new double[seeds];
    int exact = 0;
    for (int seed = 0; seed < seeds; seed++) {
      MeasurementSample sample =
          MeasurementSample.draw(
              MeasurementSample.planted(ROWS, COLUMNS, RANK, seed),
              MEASUREMENTS,
              cells,
              kind,
              noise,
              seed);
      long began = System.nanoTime();
      Completion fit = Completion.fit(sample.measurements(), settings);
      seconds[seed] = (System.nanoTime() - began) / 1e9;
      errors[seed] = sample.relativeError(fit::predict);
      exact += fit.rank() == RANK ? 1 : 0;
    }
    Arrays.sort(errors);
    Arrays.sort(seconds);
    table.row(
        name,
        MarkdownTable.fixed(100 * noise, 0) + "%",
        exact + " of " + seeds,
        MarkdownTable.error(median(errors)),
        MarkdownTable.error(errors[seeds - 1]),
        MarkdownTable.fixed(median(seconds), 1));
  }

  private static double median(double[] sorted) {
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
