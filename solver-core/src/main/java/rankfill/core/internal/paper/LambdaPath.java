package rankfill.core.internal.paper;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Tuning;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.solver.PathPoint;

/**
 * The paper's strategy for λ: walk down a list of values, and stop where one more column lowers the
 * loss very well (criterion 1) or much worse than the columns before it (criterion 2).
 */
final class LambdaPath {
  /** Solves for one λ, continuing from a checkpoint if there is one. */
  interface Runner {
    Run run(double lambda, @Nullable Snapshot resumed, Consumer<Snapshot> context);
  }

  private final Breakpoints breakpoints;
  private final double[] candidates;
  private final double goodEnough;
  private final double worseBy;
  private final List<PathPoint> points = new ArrayList<>();

  private int position;
  private double columns;
  private double loss;
  private double pendingZeta;

  /** The latest run whose ζ was not zero: criterion 2's answer. */
  private @Nullable Run pending;

  LambdaPath(Breakpoints breakpoints, Tuning tuning, double lossAtZero) {
    this.breakpoints = breakpoints;
    candidates = breakpoints.candidates(tuning == Tuning.REAL ? 50 : 20);
    goodEnough = tuning == Tuning.REAL ? 0.1 : 1;
    worseBy = tuning == Tuning.REAL ? 1 : 3;
    loss = lossAtZero;
  }

  List<PathPoint> points() {
    return List.copyOf(points);
  }

  Run choose(Runner runner, @Nullable Snapshot checkpoint) {
    Snapshot resumed = checkpoint;
    if (resumed != null) {
      restore(resumed.section("path"));
    }
    Run latest = null;
    for (; position < candidates.length; position++) {
      // A λ that would not let one more column through the first step is skipped.
      if (position > 0 && candidates[position] >= breakpoints.beta(Math.max(1, (int) columns))) {
        continue;
      }
      latest =
          runner.run(candidates[position], resumed, snapshot -> save(snapshot.section("path")));
      resumed = null;
      int nonzero = ProximalMethod.nonzero(latest.x()).cardinality();
      double counted =
          position == 0 ? Math.min(0.1 * breakpoints.removal().length, nonzero) : nonzero;
      double scale = latest.loss() * (counted - columns);
      double zeta = scale == 0 ? 0 : Math.abs((latest.loss() - loss) / scale);
      points.add(latest.point(zeta));
      if (zeta > goodEnough || latest.loss() == 0) {
        return latest;
      }
      if (zeta != 0) {
        if (pending != null && pendingZeta / zeta > worseBy) {
          return pending;
        }
        pending = latest;
        pendingZeta = zeta;
      }
      columns = counted;
      loss = latest.loss();
    }
    return requireNonNull(latest);
  }

  private void save(Snapshot snapshot) {
    snapshot.put("position", position);
    snapshot.put("columns", columns);
    snapshot.put("loss", loss);
    snapshot.put(
        "points",
        points.stream()
            .flatMapToDouble(
                p -> DoubleStream.of(p.lambda(), p.rank(), p.loss(), p.zeta(), p.iterations()))
            .toArray());
    if (pending != null) {
      snapshot.put("pendingZeta", pendingZeta);
      pending.save(snapshot.section("pending"));
    }
  }

  private void restore(Snapshot snapshot) {
    position = snapshot.integer("position");
    columns = snapshot.number("columns");
    loss = snapshot.number("loss");
    double[] flat = snapshot.doubles("points");
    for (int at = 0; at < flat.length; at += 5) {
      points.add(
          new PathPoint(
              flat[at], (int) flat[at + 1], flat[at + 2], flat[at + 3], (int) flat[at + 4]));
    }
    if (snapshot.has("pendingZeta")) {
      pendingZeta = snapshot.number("pendingZeta");
      pending = Run.restore(snapshot.section("pending"));
    }
  }
}
