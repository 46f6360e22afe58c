package rankfill.core.internal.paper;

/** Algorithm 2's penalty: 1 for each nonzero column. */
public final class ColumnCount implements ColumnPenalty {
  @Override
  public double value(double norm, double threshold) {
    return norm == 0 ? 0 : 1;
  }

  /** Thresholding and then projecting, as the paper has it, is exact only inside the ball. */
  @Override
  public double prox(
      double stepped, double before, double strength, double threshold, double bound) {
    double beyond = Math.max(0, stepped - bound);
    return (stepped * stepped - beyond * beyond) / 2 > strength * (1 + TIE)
        ? Math.min(stepped, bound)
        : 0;
  }

  @Override
  public double removalLambda(double stepped, double curvature, double threshold) {
    return curvature * stepped * stepped / 2;
  }
}
