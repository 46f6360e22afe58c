package rankfill.core.internal.paper;

/**
 * Algorithm 1's penalty, min(‖column‖ / ν, 1). The adaptive indicator picks the piece that is
 * active before the step, which makes each subproblem convex: shrink short columns, leave the rest.
 */
public final class CappedL1 implements ColumnPenalty {
  @Override
  public double value(double norm, double threshold) {
    return norm == 0 ? 0 : Math.min(1, norm / threshold);
  }

  @Override
  public double prox(
      double stepped, double before, double strength, double threshold, double bound) {
    double kept = before < threshold * (1 - TIE) ? stepped - strength / threshold : stepped;
    return kept > TIE * stepped ? Math.min(kept, bound) : 0;
  }

  @Override
  public double removalLambda(double stepped, double curvature, double threshold) {
    return curvature * threshold * stepped;
  }
}
