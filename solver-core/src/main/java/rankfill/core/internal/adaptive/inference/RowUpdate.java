package rankfill.core.internal.adaptive.inference;

import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.ProjectedSteps;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.loss.ResidualHistogram;

/**
 * The arithmetic of a {@link HalfStep} that needs no entries. It takes a group of rows at a time; a
 * slot is a row's place in its group.
 */
final class RowUpdate {
  private static final double TINY = 1e-30;

  private final HalfStep step;
  private final HalfStep.OldRows own;

  private final EntrySums entries;
  private final HalfStep.NewRows result;
  private final int stride;
  private final int columns;
  private final float[] mean;
  private final float[] variance;

  /** σ²·a, and 1 for a column that moves. */
  private final float[] priorRidge;

  private final float[] free;

  // For each slot. The moments are the gradient, Σ Y² and Σ V, one after the other.
  private final EntrySums.Answer moments;
  private final EntrySums.Answer along;
  private final FloatMatrix start;
  private final FloatMatrix direction;

  /**
   * The derivative's size along the direction, and by how much the steps have lowered the row's
   * quadratic.
   */
  private final double[] slope;

  private final double[] decrease;

  RowUpdate(HalfStep step, HalfStep.OldRows own, EntrySums entries) {
    this.step = step;
    this.own = own;

    this.entries = entries;
    int rows = own.mean().rows();
    int group = Math.min(rows, entries.group());
    stride = own.mean().stride();
    columns = step.precision().length;
    long[] histogram = step.residuals().counted() ? ResidualHistogram.noCounts() : new long[0];
    result =
        new HalfStep.NewRows(
            new FactorRows(own.mean().slice(0, rows), new FloatMatrix(rows, stride), own.weights()),
            new float[rows],
            new float[rows],
            new float[rows],
            histogram);
    mean = result.rows().mean().data();
    variance = result.rows().variance().data();
    priorRidge = new float[stride];
    free = new float[stride];
    for (int k = 0; k < columns; k++) {
      priorRidge[k] = (float) (step.noise() * step.precision()[k]);
      free[k] = priorRidge[k] > 0 ? 1 : 0;
    }
    moments =
        new EntrySums.Answer(new FloatMatrix(group, 3 * stride), new double[group], histogram);
    along =
        new EntrySums.Answer(
            new FloatMatrix(step.steps() > 1 || step.nonnegative() ? group : 0, stride),
            new double[group],
            new long[0]);
    start = new FloatMatrix(group, stride);
    direction = new FloatMatrix(group, stride);
    slope = new double[group];
    decrease = new double[group];
  }

  HalfStep.NewRows run() {
    int rows = own.mean().rows();
    for (int first = 0; first < rows; first += start.rows()) {
      int count = Math.min(start.rows(), rows - first);
      System.arraycopy(mean, first * stride, start.data(), 0, count * stride);
      entries.add(
          new EntrySums.Request(ResidualSums.MOMENTS, first, first + count, start),
          moments.cleared());
      for (int slot = 0; slot < count; slot++) {
        begin(first + slot, slot);
      }
      if (step.nonnegative()) {
        projectedSteps(first, count);
      } else {
        conjugateGradients(first, count);
      }
      for (int slot = 0; slot < count; slot++) {
        finish(first + slot, slot);
      }
    }
    return result;
  }

  private void conjugateGradients(int first, int count) {
    for (int taken = 1; taken <= step.steps(); taken++) {
      boolean last = taken == step.steps();
      askAlong(last ? ResidualSums.CURVATURE : ResidualSums.CURVATURE_AND_IMAGE, first, count);
      for (int slot = 0; slot < count; slot++) {
        advance(first + slot, slot, last);
      }
    }
  }

  private void projectedSteps(int first, int count) {
    FloatMatrix sums = moments.vectors();
    FactorRows rows = result.rows();
    ProjectedSteps steps =
        new ProjectedSteps(
            start.slice(0, count),
            FloatMatrix.of(count, stride, sums::get),
            FloatMatrix.of(
                count,
                stride,
                (slot, k) ->
                    rows.variance().get(first + slot, k)
                        * rows.weight(first + slot)
                        / step.noise()),
            direction,
            FactorLayout.FEATURES,
            new float[count]);
    FloatMatrix image = along.vectors();
    for (int taken = 0; taken < step.steps(); taken++) {
      for (int slot = 0; slot < count; slot++) {
        steps.aim(slot, taken == 0);
      }
      askAlong(ResidualSums.CURVATURE_AND_IMAGE, first, count);
      for (int slot = 0; slot < count; slot++) {
        for (int k = 0; k < stride; k++) {
          image.set(
              slot,
              k,
              image.get(slot, k)
                  + (priorRidge[k] / rows.weight(first + slot) + sums.get(slot, 2 * stride + k))
                      * direction.get(slot, k));
        }
        decrease[slot] += steps.advance(slot, image);
      }
    }
    System.arraycopy(steps.point().data(), 0, mean, first * stride, count * stride);
  }

  private void askAlong(int round, int first, int count) {
    FloatMatrix[] tables =
        step.residuals().loss() == null
            ? new FloatMatrix[] {direction}
            : new FloatMatrix[] {direction, start};
    entries.add(new EntrySums.Request(round, first, first + count, tables), along.cleared());
  }

  /** Completes the gradient, sets the variances and takes the first direction. */
  private void begin(int row, int slot) {
    float[] sums = moments.vectors().data();
    float[] heading = direction.data();
    int at = row * stride;
    int gradientAt = 3 * stride * slot;
    float perWeight = 1 / result.rows().weight(row);
    float noise = (float) step.noise() * perWeight;
    decrease[slot] = 2 * pullToPrior(row, gradientAt, true);
    float descent = 0;
    float length = 0;
    float penalty = 0;
    for (int k = 0; k < columns; k++) {
      float ridge = priorRidge[k] * perWeight + sums[gradientAt + 2 * stride + k];
      float gradient = free[k] * (sums[gradientAt + k] + ridge * mean[at + k]);
      float inverse = free[k] / (ridge + sums[gradientAt + stride + k] + (1 - free[k]));
      sums[gradientAt + k] = gradient;
      variance[at + k] = noise * inverse;
      heading[slot * stride + k] = -gradient * inverse;
      descent += gradient * gradient * inverse;
      length += gradient * gradient;
      penalty += free[k] * ridge * mean[at + k] * mean[at + k];
    }
    slope[slot] = descent;
    decrease[slot] -= penalty;
    result.gradientSquares()[row] = length;
  }

  /** Returns (σ²·a∘M)·X, and may take σ²·a∘M from the gradient. */
  private float pullToPrior(int row, int gradientAt, boolean intoGradient) {
    if (own.priorMean().rows() == 0) {
      return 0;
    }
    float perWeight = 1 / result.rows().weight(row);
    float[] sums = moments.vectors().data();
    float[] priorMean = own.priorMean().data();
    float dot = 0;
    for (int k = 0; k < columns; k++) {
      float pull = priorRidge[k] * perWeight * priorMean[row * stride + k];
      dot += pull * mean[row * stride + k];
      sums[gradientAt + k] -= intoGradient ? pull : 0;
    }
    return dot;
  }

  /**
   * Steps to the minimum along the direction and, unless that was all, takes the next direction.
   */
  private void advance(int row, int slot, boolean last) {
    float[] sums = moments.vectors().data();
    float[] heading = direction.data();
    int at = row * stride;
    int gradientAt = 3 * stride * slot;
    int headingAt = slot * stride;
    float perWeight = 1 / result.rows().weight(row);
    float ofRidge = 0;
    for (int k = 0; k < columns; k++) {
      ofRidge +=
          (priorRidge[k] * perWeight + sums[gradientAt + 2 * stride + k])
              * heading[headingAt + k]
              * heading[headingAt + k];
    }
    double curvature = along.scalars()[slot] + ofRidge;
    float length =
        curvature > TINY ? (float) (slope[slot] / curvature) * (last ? step.relaxation() : 1) : 0;
    for (int k = 0; k < columns; k++) {
      mean[at + k] += length * heading[headingAt + k];
    }
    decrease[slot] += length * (2 * slope[slot] - length * curvature);
    if (last) {
      return;
    }
    float[] image = along.vectors().data();
    float perNoise = 1 / ((float) step.noise() * perWeight);
    float descent = 0;
    for (int k = 0; k < columns; k++) {
      float ridge = priorRidge[k] * perWeight + sums[gradientAt + 2 * stride + k];
      sums[gradientAt + k] += length * (image[headingAt + k] + ridge * heading[headingAt + k]);
      descent += sums[gradientAt + k] * sums[gradientAt + k] * (variance[at + k] * perNoise);
    }
    float carry = slope[slot] > TINY ? (float) (descent / slope[slot]) : 0;
    for (int k = 0; k < columns; k++) {
      heading[headingAt + k] =
          carry * heading[headingAt + k] - sums[gradientAt + k] * (variance[at + k] * perNoise);
    }
    slope[slot] = descent;
  }

  /**
   * Works out the row's squared residuals after the step, and what its variances add to them. The
   * steps lowered residuals plus penalty by a known amount, so no further pass over the entries is
   * needed.
   */
  private void finish(int row, int slot) {
    float[] sums = moments.vectors().data();
    int at = row * stride;
    int squaresAt = 3 * stride * slot + stride;
    float weight = result.rows().weight(row);
    float perWeight = 1 / weight;
    float penalty = -2 * pullToPrior(row, 3 * stride * slot, false);
    float uncertainty = 0;
    for (int k = 0; k < columns; k++) {
      float otherVariance = sums[squaresAt + stride + k];
      float square = mean[at + k] * mean[at + k];
      penalty += free[k] * (priorRidge[k] * perWeight + otherVariance) * square;
      uncertainty +=
          (sums[squaresAt + k] + otherVariance) * variance[at + k] + otherVariance * square;
    }
    double before = moments.scalars()[slot];
    result.misfit()[row] =
        weight
            * (float)
                Math.max(
                    0,
                    step.residuals().loss() == null ? before - decrease[slot] - penalty : before);
    result.uncertainty()[row] = weight * uncertainty;
  }
}
