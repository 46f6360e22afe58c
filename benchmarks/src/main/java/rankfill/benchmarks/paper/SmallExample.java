package rankfill.benchmarks.paper;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rankfill.benchmarks.MarkdownTable;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.paper.Problem;

/** The paper's fully observed 4 × 4 example, whose global minimiser is known. */
final class SmallExample {
  private static final double[][] TARGET = {
    {-1, 0, 0, 0}, {0, 3, 0, -1}, {0, 0, 1, 0}, {0, 1, 0, 3}
  };
  private static final double[][] OPTIMUM = {
    {0, 0, 0, 0}, {0, 3, 0, -1}, {0, 0, 0, 0}, {0, 1, 0, 3}
  };

  /** The example charges 1 for each unit of rank, which is one column in each of two factors. */
  private static final double LAMBDA = 0.5;

  private static final int ITERATIONS = 300;

  private SmallExample() {}

  /** The example, measured by the Frobenius distance from the minimiser. */
  static Instance instance() {
    Triples entries = new Triples(16);
    IntStream.range(0, 16)
        .forEach(cell -> entries.add(cell / 4, cell % 4, TARGET[cell / 4][cell % 4], 1));
    return new Instance(
        entries,
        4,
        4,
        estimate ->
            Math.sqrt(Matrix.of(4, 4, (i, j) -> estimate.at(i, j) - OPTIMUM[i][j]).squaredNorm()));
  }

  static double error(Instance instance, Solver solver) {
    return instance.fit(Settings.defaults().withSolver(solver).withLambda(LAMBDA)).error();
  }

  /** The errors of AMM and HAMM. */
  static double[] baselineErrors(Instance instance, double ridge) {
    Problem problem = instance.problem();
    return Stream.of(
            new Amm(problem, problem.start().x(), problem.start().y(), LAMBDA, ridge, 0),
            Hamm.afterFirstPhase(problem, LAMBDA, ridge, 0))
        .mapToDouble(method -> instance.measure(() -> method.solve(ITERATIONS)).error())
        .toArray();
  }

  static void print() {
    try (Instance instance = instance()) {
      List<String> exact = Published.table("example").get(0);
      new MarkdownTable(
              "The 4 × 4 example: distance from the global minimiser (the paper's)",
              "Algorithm 1",
              "Algorithm 2",
              "Default solver")
          .row(
              MarkdownTable.error(error(instance, Solver.RELAXED)) + " (" + exact.get(0) + ")",
              MarkdownTable.error(error(instance, Solver.DIRECT)) + " (" + exact.get(1) + ")",
              MarkdownTable.error(instance.fit(Settings.defaults()).error()));
      MarkdownTable table =
          new MarkdownTable(
              "The 4 × 4 example: the baselines against their ridge μ",
              "μ",
              "AMM, reconstructed",
              "HAMM, reconstructed",
              "The paper, both");
      for (List<String> row : Published.table("ridge")) {
        double[] errors = baselineErrors(instance, Double.parseDouble(row.get(0)));
        table.row(
            row.get(0), MarkdownTable.error(errors[0]), MarkdownTable.error(errors[1]), row.get(1));
      }
    }
  }
}
