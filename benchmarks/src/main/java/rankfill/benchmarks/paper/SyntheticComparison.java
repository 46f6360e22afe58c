package rankfill.benchmarks.paper;

import java.util.List;
import java.util.stream.Collectors;
import rankfill.benchmarks.MarkdownTable;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.paper.Problem;

/** The paper's comparison on 18 synthetic settings. */
final class SyntheticComparison {
  private static final int SIZE = 1000;
  private static final double RIDGE = 1e-8;
  private static final double TOLERANCE = 1e-7;
  private static final int BASELINE_ITERATIONS = 100;

  private SyntheticComparison() {}

  /** A baseline at one λ, ready for its last phase. */
  private interface Baseline {
    Amm start(Problem problem, double lambda);
  }

  /** Algorithms 1 and 2, AMM, HAMM and the default solver. */
  static List<MeasuredFit> run(int rank, double noise, double ratio, int instances) {
    Baseline amm =
        (problem, lambda) ->
            new Amm(problem, problem.start().x(), problem.start().y(), lambda, RIDGE, TOLERANCE);
    Baseline hamm = (problem, lambda) -> Hamm.afterFirstPhase(problem, lambda, RIDGE, TOLERANCE);
    return MeasuredFit.means(
        instances,
        seed -> Instance.synthetic(SIZE, rank, ratio, noise, seed),
        List.of(
            instance -> instance.fit(Settings.defaults().withSolver(Solver.RELAXED)),
            instance -> instance.fit(Settings.defaults().withSolver(Solver.DIRECT)),
            instance -> atTrueRank(instance, amm, rank, ratio),
            instance -> atTrueRank(instance, hamm, rank, ratio),
            instance -> instance.fit(Settings.defaults())));
  }

  /**
   * Runs a baseline at λ = 10·c·SR·‖observed values‖. No one c gives the reconstructions the true
   * rank in all settings, so c is bisected until a few iterations do. That search is not timed.
   */
  private static MeasuredFit atTrueRank(
      Instance instance, Baseline baseline, int rank, double ratio) {
    double unit =
        10 * ratio * Math.sqrt((double) instance.data.entries()) * instance.data.spreadAbout(0);
    Problem problem = instance.problem();
    double low = 3;
    double high = 50;
    for (int round = 0; round < 10; round++) {
      double c = Math.sqrt(low * high);
      int found = baseline.start(problem, c * unit).solve(8).rank();
      if (found == rank) {
        break;
      }
      low = found > rank ? c : low;
      high = found < rank ? c : high;
    }
    double lambda = Math.sqrt(low * high) * unit;
    return instance.measure(
        () -> baseline.start(instance.problem(), lambda).solve(BASELINE_ITERATIONS));
  }

  static void print(int instances, boolean quick) {
    MarkdownTable table =
        new MarkdownTable(
            "Synthetic comparison, n = 1000: relative error (the paper's)",
            "Rank",
            "Noise",
            "SR",
            "Algorithm 1",
            "Algorithm 2",
            "AMM, reconstructed",
            "HAMM, reconstructed",
            "Default solver",
            "Ranks found",
            "Seconds");
    for (List<String> row : Published.table("synthetic")) {
      if (!quick || (row.get(0).equals("13") && row.get(2).equals("0.15"))) {
        List<MeasuredFit> ours =
            run(
                Integer.parseInt(row.get(0)),
                Double.parseDouble(row.get(1)),
                Double.parseDouble(row.get(2)),
                instances);
        table.row(
            row.get(0),
            row.get(1),
            row.get(2),
            ours.get(0).beside(row.get(3)),
            ours.get(1).beside(row.get(4)),
            ours.get(2).beside(row.get(5)),
            ours.get(3).beside(row.get(6)),
            MarkdownTable.error(ours.get(4).error()),
            ours.stream().map(MeasuredFit::rankText).collect(Collectors.joining(" ")),
            ours.stream()
                .map(o -> MarkdownTable.fixed(o.seconds(), 1))
                .collect(Collectors.joining(" ")));
      }
    }
  }
}
