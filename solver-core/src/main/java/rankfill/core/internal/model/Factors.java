package rankfill.core.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.dense.Matrix;

/**
 * One side of a model: for each index its features and offset, and their posterior variances. An
 * {@link #UNKNOWN} index stands for a typical one: mean zero, and the spread of all known ones.
 */
public final class Factors implements Serializable {
  /** The index of an id that the model has not seen. */
  public static final int UNKNOWN = -1;

  private static final long serialVersionUID = 1L;

  private final Matrix features;
  private final Matrix variances;
  private final double[] offsets;
  private final double[] offsetVariances;
  private final double[] prior;
  private final double offsetPrior;

  public Factors(Matrix features, Matrix variances, double[] offsets, double[] offsetVariances) {
    this.features = features;
    this.variances = variances;
    this.offsets = offsets;
    this.offsetVariances = offsetVariances;
    prior = new double[features.columns()];
    double center = Arrays.stream(offsets).average().orElse(0);
    double spread = 0;
    for (int i = 0; i < offsets.length; i++) {
      spread +=
          ((offsets[i] - center) * (offsets[i] - center) + offsetVariances[i]) / offsets.length;
      for (int k = 0; k < prior.length; k++) {
        prior[k] += features.get(i, k) * features.get(i, k) + variances.get(i, k);
      }
    }
    Arrays.setAll(prior, k -> prior[k] / Math.max(1, offsets.length));
    offsetPrior = spread;
  }

  /** Features alone, with no offsets and no uncertainty. */
  public static Factors exact(Matrix features) {
    int count = features.rows();
    return new Factors(
        features, new Matrix(count, features.columns()), new double[count], new double[count]);
  }

  /** The parts' indices, one after the other. */
  public static Factors concat(List<Factors> parts) {
    return new Factors(
        Matrix.stack(parts.stream().map(part -> part.features).toList()),
        Matrix.stack(parts.stream().map(part -> part.variances).toList()),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.offsets)).toArray(),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.offsetVariances)).toArray());
  }

  /** The chosen indices in the given order; any may be {@link #UNKNOWN}. */
  public Factors select(int[] chosen) {
    return new Factors(
        Matrix.of(chosen.length, rank(), (i, k) -> feature(chosen[i], k)),
        Matrix.of(chosen.length, rank(), (i, k) -> variance(chosen[i], k)),
        Arrays.stream(chosen).mapToDouble(this::offset).toArray(),
        Arrays.stream(chosen).mapToDouble(this::offsetVariance).toArray());
  }

  public int count() {
    return offsets.length;
  }

  public int rank() {
    return features.columns();
  }

  public Matrix features() {
    return features;
  }

  public double[] features(int index) {
    return features.row(index);
  }

  public double[] variances(int index) {
    return variances.row(index);
  }

  public double feature(int index, int k) {
    return index == UNKNOWN ? 0 : features.get(index, k);
  }

  public double variance(int index, int k) {
    return index == UNKNOWN ? prior[k] : variances.get(index, k);
  }

  public double offset(int index) {
    return index == UNKNOWN ? 0 : offsets[index];
  }

  public double offsetVariance(int index) {
    return index == UNKNOWN ? offsetPrior : offsetVariances[index];
  }
}
