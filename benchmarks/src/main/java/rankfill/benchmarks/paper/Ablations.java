package rankfill.benchmarks.paper;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import rankfill.benchmarks.MarkdownTable;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.paper.CappedL1;
import rankfill.core.internal.paper.Problem;
import rankfill.core.internal.paper.ProximalMethod;
import rankfill.core.internal.paper.Variant;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.solver.SolverLoop;

/**
 * What dimension reduction and the line search are worth, at SR 0.1, noise 0.1 and λ = β(true
 * rank).
 */
final class Ablations {
  /** The paper states no limit here. Variants that keep spurious columns reach this one. */
  private static final int MAX_ITERATIONS = 200;

  private static final Variant RELAXED = Variant.of(Settings.defaults().withSolver(Solver.RELAXED));
  private static final Variant DIRECT = Variant.of(Settings.defaults().withSolver(Solver.DIRECT));

  /** In the order of the published rows. The paper's PALM has no dimension reduction. */
  private static final List<Variant> VARIANTS =
      List.of(
          RELAXED,
          RELAXED.withDimensionReduction(false),
          RELAXED.withFixedStep(0.5),
          RELAXED.withFixedStep(1),
          DIRECT,
          DIRECT.withDimensionReduction(false),
          DIRECT.withFixedStep(0.5),
          Variant.palm(0.5).withDimensionReduction(false),
          Variant.palm(1).withDimensionReduction(false));

  private Ablations() {}

  static void print(int instances, boolean quick) {
    Map<List<String>, List<List<String>>> settings =
        Published.table("ablation").stream()
            .collect(
                Collectors.groupingBy(
                    row -> row.subList(0, 2), LinkedHashMap::new, Collectors.toList()));
    MarkdownTable table =
        new MarkdownTable(
            "Ablations: ours (the paper's); times include the start point",
            "n, rank",
            "Variant",
            "Rank",
            "Relative error",
            "Seconds",
            "Time ÷ the full algorithm's");
    settings.forEach(
        (setting, rows) -> {
          int n = Integer.parseInt(setting.get(0));
          int rank = Integer.parseInt(setting.get(1));
          if (!quick || rank == 10) {
            List<Function<Instance, MeasuredFit>> ways = new ArrayList<>();
            VARIANTS.forEach(variant -> ways.add(instance -> solve(instance, variant, rank)));
            ways.add(instance -> instance.fit(Settings.defaults()));
            List<MeasuredFit> ours =
                MeasuredFit.means(
                    instances, seed -> Instance.synthetic(n, rank, 0.1, 0.1, seed), ways);
            for (int k = 0; k < rows.size(); k++) {
              List<String> row = rows.get(k);
              int full = k < VARIANTS.indexOf(DIRECT) ? 0 : VARIANTS.indexOf(DIRECT);
              double published =
                  Double.parseDouble(row.get(5)) / Double.parseDouble(rows.get(full).get(5));
              table.row(
                  n + ", " + rank,
                  row.get(2),
                  ours.get(k).rankText() + " (" + row.get(3) + ")",
                  ours.get(k).beside(row.get(4)),
                  MarkdownTable.fixed(ours.get(k).seconds(), 2),
                  MarkdownTable.fixed(ours.get(k).seconds() / ours.get(full).seconds(), 1)
                      + " ("
                      + MarkdownTable.fixed(published, 1)
                      + ")");
            }
            MeasuredFit adaptive = ours.get(rows.size());
            table.row(
                n + ", " + rank,
                "Default solver",
                adaptive.rankText(),
                MarkdownTable.error(adaptive.error()),
                MarkdownTable.fixed(adaptive.seconds(), 2),
                "");
          }
        });
  }

  private static MeasuredFit solve(Instance instance, Variant variant, int rank) {
    return instance.measure(
        () -> {
          Problem problem = instance.problem();
          // Every variant gets the λ of its full algorithm, as in the paper.
          double lambda =
              problem
                  .breakpoints(variant.penalty() instanceof CappedL1 ? RELAXED : DIRECT)
                  .beta(rank);
          ProximalMethod method = new ProximalMethod(problem, variant, lambda, 1e-7);
          SolverLoop.run(method, MAX_ITERATIONS, Monitor.SILENT, null, snapshot -> {});
          return Instance.product(method.x(), method.y());
        });
  }
}
