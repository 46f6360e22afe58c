package rankfill.core.internal.adaptive;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Values;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Sweep;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.loss.Loss;

/**
 * The working state of one {@link HalfStep} on one block, which it takes a group of rows at a time.
 */
final class RowUpdate {
  private final HalfStep step;
  private final Block block;
  private final Belief fixed;
  private final HalfStep.Part result;
  private final Kernels kernels = KernelChoice.create();
  private final Sweep sweep;
  private final int stride;
  private final float[] mean;
  private final float[] variance;

  /** 1 for a lane that moves, else 0. */
  private final float[] free;

  // For the current run of entries.
  private final float[] run = new float[Sweep.RUN];
  private final float[] runWeights = new float[Sweep.RUN];

  // For each row of the current group. sums holds the gradient, Σ Y² and Σ V, one after the other.
  private final float[] sums;
  private final float[] direction;
  private final float[] curved;
  private final double[] squares;
  private final double[] bend;
  private final double[] descent;
  private final double[] decrease;

  /** Each entry's weight in the current group; null while all are 1. */
  private float @Nullable [] weights;

  private int first;

  RowUpdate(HalfStep step, Block block, FloatMatrix own, Belief fixed) {
    this.step = step;
    this.block = block;
    this.fixed = fixed;
    result = new HalfStep.Part(own, step.histogram());
    stride = own.stride();
    mean = result.belief.mean.data();
    variance = result.belief.variance.data();
    sweep = new Sweep(block, fixed.mean.rows(), 2 * Float.BYTES * stride);
    free = new float[stride];
    for (int k = 0; k < stride; k++) {
      free[k] = step.priorRidge()[k] > 0 ? 1 : 0;
    }
    sums = new float[3 * stride * sweep.group()];
    direction = new float[stride * sweep.group()];
    curved = new float[direction.length];
    squares = new double[sweep.group()];
    bend = new double[sweep.group()];
    descent = new double[sweep.group()];
    decrease = new double[sweep.group()];
    Arrays.fill(runWeights, 1);
  }

  HalfStep.Part run() {
    boolean plain = step.loss() == null && !block.values().weighted() && step.meanWeight() == 1;
    for (first = 0; first < block.rows(); first += sweep.group()) {
      int end = Math.min(block.rows(), first + sweep.group());
      Arrays.fill(sums, 0);
      Arrays.fill(squares, 0);
      weights = plain ? null : new float[block.start(end) - block.start(first)];
      sweep.over(first, end, this::addMoments);
      for (int row = first; row < end; row++) {
        begin(row);
      }
      for (int taken = 1; taken <= step.steps(); taken++) {
        boolean last = taken == step.steps();
        Arrays.fill(bend, 0);
        sweep.over(first, end, last ? this::addBend : this::addBendAndCurvature);
        for (int row = first; row < end; row++) {
          advance(row, last);
        }
      }
      for (int row = first; row < end; row++) {
        finish(row);
      }
    }
    return result;
  }

  private void addMoments(int row, int from, int count) {
    kernels.dots(mean, row * stride, fixed.mean, block.index(), from, count, run);
    Values values = block.values();
    double level = step.level();
    double perUnit = 1 / step.unit();
    for (int e = 0; e < count; e++) {
      run[e] -= (float) ((values.value(from + e) - level) * perUnit);
    }
    if (result.residuals != null) {
      for (int e = 0; e < count; e++) {
        result.residuals.add(run[e]);
      }
    }
    squares[row - first] = addSquares(squares[row - first], from, count, true);
    kernels.moments(
        run,
        runWeights,
        fixed.mean,
        fixed.variance,
        block.index(),
        from,
        count,
        sums,
        3 * stride * (row - first));
  }

  /**
   * Adds the run's weighted squares to a sum, and leaves the run multiplied by its weights. A run
   * of {@code residuals} sets the weights and becomes the loss's slopes.
   */
  private double addSquares(double sum, int from, int count, boolean residuals) {
    double total = sum;
    float[] stored = weights;
    if (stored == null) {
      for (int e = 0; e < count; e++) {
        total += run[e] * run[e];
      }
      return total;
    }
    int at = from - block.start(first);
    Loss loss = step.loss();
    for (int e = 0; e < count; e++) {
      float value = run[e];
      float weight =
          residuals
              ? (float) (block.values().weight(from + e) / step.meanWeight())
              : stored[at + e];
      boolean robust = residuals && loss != null;
      stored[at + e] = robust && loss != null ? (float) (weight * loss.curvature(value)) : weight;
      runWeights[e] = stored[at + e];
      run[e] = robust && loss != null ? (float) (weight * loss.slope(value)) : weight * value;
      total += weight * value * value;
    }
    return total;
  }

  /** Completes the gradient, sets the variances and takes the first direction. */
  private void begin(int row) {
    int slot = row - first;
    int at = row * stride;
    int gradientAt = 3 * stride * slot;
    float[] priorRidge = step.priorRidge();
    float noise = step.noise();
    float slope = 0;
    float length = 0;
    float blurred = 0;
    for (int k = 0; k < stride; k++) {
      float blur = sums[gradientAt + 2 * stride + k];
      float ridge = priorRidge[k] + blur;
      float gradient = free[k] * (sums[gradientAt + k] + ridge * mean[at + k]);
      float inverse = free[k] / (ridge + sums[gradientAt + stride + k] + (1 - free[k]));
      sums[gradientAt + k] = gradient;
      variance[at + k] = noise * inverse;
      direction[slot * stride + k] = -gradient * inverse;
      slope += gradient * gradient * inverse;
      length += gradient * gradient;
      blurred += free[k] * ridge * mean[at + k] * mean[at + k];
    }
    descent[slot] = slope;
    decrease[slot] = -blurred;
    result.gradientSquares[row] = length;
  }

  private void addBend(int row, int from, int count) {
    kernels.dots(direction, (row - first) * stride, fixed.mean, block.index(), from, count, run);
    bend[row - first] = addSquares(bend[row - first], from, count, false);
  }

  private void addBendAndCurvature(int row, int from, int count) {
    addBend(row, from, count);
    kernels.combine(run, fixed.mean, block.index(), from, count, curved, (row - first) * stride);
  }

  /**
   * Steps to the minimum along the direction and, unless that was all, takes the next direction.
   */
  private void advance(int row, boolean last) {
    int slot = row - first;
    int at = row * stride;
    int gradientAt = 3 * stride * slot;
    int directionAt = slot * stride;
    float[] priorRidge = step.priorRidge();
    float ridgeBend = 0;
    for (int k = 0; k < stride; k++) {
      ridgeBend +=
          (priorRidge[k] + sums[gradientAt + 2 * stride + k])
              * direction[directionAt + k]
              * direction[directionAt + k];
    }
    double totalBend = bend[slot] + ridgeBend;
    float length =
        totalBend > 1e-30
            ? (float) (descent[slot] / totalBend) * (last ? step.relaxation() : 1)
            : 0;
    for (int k = 0; k < stride; k++) {
      mean[at + k] += length * direction[directionAt + k];
    }
    decrease[slot] += length * (2 * descent[slot] - length * totalBend);
    if (last) {
      return;
    }
    float perNoise = 1 / step.noise();
    float slope = 0;
    for (int k = 0; k < stride; k++) {
      float ridge = priorRidge[k] + sums[gradientAt + 2 * stride + k];
      sums[gradientAt + k] +=
          length * (curved[directionAt + k] + ridge * direction[directionAt + k]);
      slope += sums[gradientAt + k] * sums[gradientAt + k] * (variance[at + k] * perNoise);
      curved[directionAt + k] = 0;
    }
    float carry = descent[slot] > 1e-30 ? (float) (slope / descent[slot]) : 0;
    for (int k = 0; k < stride; k++) {
      direction[directionAt + k] =
          carry * direction[directionAt + k] - sums[gradientAt + k] * (variance[at + k] * perNoise);
    }
    descent[slot] = slope;
  }

  /**
   * The steps lowered squares + ridge by a known amount, which spares a third walk for the misfit.
   */
  private void finish(int row) {
    int slot = row - first;
    int at = row * stride;
    int energyAt = 3 * stride * slot + stride;
    float blurred = 0;
    float doubt = 0;
    for (int k = 0; k < stride; k++) {
      float blur = sums[energyAt + stride + k];
      float square = mean[at + k] * mean[at + k];
      blurred += free[k] * (step.priorRidge()[k] + blur) * square;
      doubt += (sums[energyAt + k] + blur) * variance[at + k] + blur * square;
    }
    double misfit = step.loss() == null ? squares[slot] - decrease[slot] - blurred : squares[slot];
    result.misfit[row] = (float) Math.max(0, misfit);
    result.doubt[row] = doubt;
  }
}
