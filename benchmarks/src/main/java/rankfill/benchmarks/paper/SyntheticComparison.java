package rankfill.benchmarks.paper;

import java.util.List;
import java.util.stream.Collectors;
import rankfill.benchmarks.Table;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.paper.Problem;

/** The paper's comparison on 18 synthetic settings. */
final class SyntheticComparison {
  private static final int SIZE = 1000;
  private static final double RIDGE = 1e-8;
  private static final double TOLERANCE = 1e-7;
  private static final int BASELINE_ITERATIONS = 100;

  /** Algorithms 1 and 2, AMM, HAMM and the default solver. */
  static List<Outcome> run(int rank, double noise, double ratio, int instances) {
    return Outcome.means(
        instances,
        seed -> Instance.synthetic(SIZE, rank, ratio, noise, seed),
        List.of(
            instance -> instance.fit(Settings.defaults().withSolver(Solver.RELAXED)),
            instance -> instance.fit(Settings.defaults().withSolver(Solver.DIRECT)),
            instance ->
                instance.measure(
                    () -> {
                      Problem problem = instance.problem();
                      return new Amm(
                              problem,
                              problem.start().x(),
                              problem.start().y(),
                              lambda(instance, ratio, AMM_C),
                              RIDGE,
                              TOLERANCE)
                          .solve(BASELINE_ITERATIONS);
                    }),
            instance ->
                instance.measure(
                    () ->
                        Hamm.afterFirstPhase(
                                instance.problem(),
                                lambda(instance, ratio, HAMM_C),
                                RIDGE,
                                TOLERANCE)
                            .solve(BASELINE_ITERATIONS)),
            instance -> instance.fit(Settings.defaults())));
  }

  private static final double AMM_C = Double.parseDouble(System.getProperty("amm", "45"));
  private static final double HAMM_C = Double.parseDouble(System.getProperty("hamm", "10"));

  private SyntheticComparison() {}

  /** The baselines' λ: 10·c·SR·‖observed values‖. */
  private static double lambda(Instance instance, double ratio, double c) {
    return 10
        * c
        * ratio
        * Math.sqrt((double) instance.data.entries())
        * instance.data.spreadAbout(0);
  }

  static void print(int instances, boolean quick) {
    Table table =
        new Table(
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
        List<Outcome> ours =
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
            Table.error(ours.get(4).error()),
            ours.stream().map(Outcome::rankText).collect(Collectors.joining(" ")),
            ours.stream().map(o -> Table.fixed(o.seconds(), 1)).collect(Collectors.joining(" ")));
      }
    }
  }
}
