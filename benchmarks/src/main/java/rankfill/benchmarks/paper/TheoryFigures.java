package rankfill.benchmarks.paper;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Stationarity;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.paper.PaperSolver;
import rankfill.core.internal.paper.Problem;
import rankfill.core.internal.paper.ProximalMethod;
import rankfill.core.internal.paper.Variant;
import rankfill.core.internal.solver.SolverLoop;

/** The paper's three figures, at n = 1000, noise 0.1 and λ = β(true rank). */
final class TheoryFigures {
  private static final List<Solver> ALGORITHMS = List.of(Solver.RELAXED, Solver.DIRECT);

  /** What is plotted of one iterate. Its factors keep their zero columns. */
  private record Point(double[] normsX, double[] normsY, long rank, Stationarity stationarity) {}

  private TheoryFigures() {}

  static void write(Path folder) throws IOException {
    Files.createDirectories(folder);
    List<Plot> norms = new ArrayList<>();
    List<Plot> counts = new ArrayList<>();
    List<Plot> gradients = new ArrayList<>();
    for (Solver solver : ALGORITHMS) {
      String name = "Algorithm " + (ALGORITHMS.indexOf(solver) + 1);
      norms.add(norms(name + ", rank 10, SR 0.1", trace(solver, 10, 0.1, 30)));
      List<Point> dense = trace(solver, 10, 0.25, 30);
      norms.add(norms(name + ", rank 10, SR 0.25", dense));
      counts.add(counts(name + ", rank 10, SR 0.25", dense.subList(0, 11)));
      Plot plot = new Plot(name + ", rank 5; solid X, dashed Y", "projected gradient norm", true);
      double[] ratios = {0.1, 0.15, 0.2, 0.25};
      for (int k = 0; k < ratios.length; k++) {
        List<Point> points = trace(solver, 5, ratios[k], 1000);
        plot.add(
            "SR " + ratios[k],
            k,
            false,
            line(points, point -> point.stationarity.rowGradientNorm()));
        plot.add(
            "SR " + ratios[k],
            k,
            true,
            line(points, point -> point.stationarity.columnGradientNorm()));
      }
      gradients.add(plot);
    }
    Plot.write(norms, folder.resolve("column-norms.png"));
    Plot.write(counts, folder.resolve("rank.png"));
    Plot.write(gradients, folder.resolve("gradients.png"));
  }

  private static Plot norms(String title, List<Point> points) {
    Plot plot = new Plot(title, "column norm", false);
    for (int column = 0; column < points.get(0).normsX.length; column++) {
      int k = column;
      plot.add("columns of X", 0, false, line(points, point -> point.normsX[k]));
      plot.add("columns of Y", 1, true, line(points, point -> point.normsY[k]));
    }
    return plot;
  }

  private static Plot counts(String title, List<Point> points) {
    Plot plot = new Plot(title, "count", false);
    // The three lines coincide, so each is thicker than the one drawn over it.
    plot.add("rank of the product", 2, true, line(points, Point::rank));
    plot.add(
        "nonzero columns of X",
        0,
        false,
        4,
        line(points, point -> Arrays.stream(point.normsX).filter(norm -> norm > 0).count()));
    plot.add(
        "nonzero columns of Y",
        1,
        false,
        8,
        line(points, point -> Arrays.stream(point.normsY).filter(norm -> norm > 0).count()));
    return plot;
  }

  private static double[] line(List<Point> points, ToDoubleFunction<Point> value) {
    return points.stream().mapToDouble(value).toArray();
  }

  private static List<Point> trace(Solver solver, int rank, double ratio, int limit) {
    try (Instance instance = Instance.synthetic(1000, rank, ratio, 0.1, 0)) {
      Problem problem = instance.problem();
      Variant variant =
          Variant.of(Settings.defaults().withSolver(solver).withDimensionReduction(false));
      double lambda = problem.breakpoints(variant).beta(rank);
      ProximalMethod method = new ProximalMethod(problem, variant, lambda, 1e-15);
      List<Point> points = new ArrayList<>(List.of(point(problem, method, lambda)));
      SolverLoop.run(
          method, limit, step -> points.add(point(problem, method, lambda)), null, snapshot -> {});
      return points;
    }
  }

  private static Point point(Problem problem, ProximalMethod method, double lambda) {
    int[] kept = PaperSolver.shared(method.x(), method.y());
    double[] singularValues =
        Balance.of(
                method.x().selectColumns(kept).gram(problem.workers()),
                method.y().selectColumns(kept).gram(problem.workers()))
            .singularValues();
    return new Point(
        method.x().columnNorms(),
        method.y().columnNorms(),
        Arrays.stream(singularValues).filter(s -> s > 0).count(),
        PaperSolver.stationarity(problem, method.x(), method.y(), lambda));
  }
}
