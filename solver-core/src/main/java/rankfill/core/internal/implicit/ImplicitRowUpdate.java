package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.ProjectedSteps;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.kernel.TallProducts;

/**
 * The arithmetic of an {@link ImplicitHalfStep} that needs no entries, for a group of rows at a
 * time; a slot is a row's place in its group. The tables have one shape, so that the loops share an
 * index and the JIT vectorises them.
 */
final class ImplicitRowUpdate {

  private static final float TINY = 1e-30f;

  /**
   * A single step goes so many times as far as would be best, since the other factor will follow. A
   * fit then converges as fast as with two steps, and visits the entries three times, not five.
   */
  private static final float OVERSHOOT = 1.3f;

  private final ImplicitHalfStep step;
  private final CountedRows own;
  private final EntrySums entries;
  private final Kernels kernels = KernelChoice.create();
  private final int stride;
  private final FloatMatrix point;
  private final FloatMatrix gradient;
  private final FloatMatrix inverse;
  private final FloatMatrix direction;

  /** The diagonal part of the curvature that is not the entries', and scratch space. */
  private final FloatMatrix penalty;

  private final FloatMatrix scratch;

  private final EntrySums.Answer moments;
  private final EntrySums.Answer image;

  /** The scalars of the image, without its vectors. */
  private final EntrySums.Answer curvatures;

  private final float[] cellWeight;
  private final double[] objective;
  private int first;
  private int count;

  ImplicitRowUpdate(ImplicitHalfStep step, CountedRows own, EntrySums entries) {
    this.step = step;
    this.own = own;
    this.entries = entries;
    int group = Math.min(own.factor().rows(), entries.group());
    stride = own.factor().stride();
    point = new FloatMatrix(group, stride);
    gradient = new FloatMatrix(group, stride);
    inverse = new FloatMatrix(group, stride);
    direction = new FloatMatrix(group, stride);
    penalty = new FloatMatrix(group, stride);
    scratch = new FloatMatrix(group, stride);
    moments = new EntrySums.Answer(new FloatMatrix(group, stride), new double[group], new long[0]);
    image = new EntrySums.Answer(new FloatMatrix(group, stride), new double[group], new long[0]);
    curvatures = new EntrySums.Answer(new FloatMatrix(0, stride), image.scalars(), new long[0]);
    cellWeight = new float[group];
    objective = new double[group];
  }

  ImplicitHalfStep.SolvedRows run() {
    int rows = own.factor().rows();
    ImplicitHalfStep.SolvedRows result =
        new ImplicitHalfStep.SolvedRows(
            new FloatMatrix(rows, stride), new float[rows], new float[rows]);
    for (first = 0; first < rows; first += point.rows()) {
      count = Math.min(point.rows(), rows - first);
      if (!load()) {
        continue;
      }
      ask(EventSums.GRADIENT, point, moments);
      for (int slot = 0; slot < count; slot++) {
        begin(slot);
      }
      if (step.gram() == null) {
        conjugateGradients();
      } else {
        projectedSteps();
      }
      System.arraycopy(point.data(), 0, result.factor().data(), first * stride, count * stride);
      for (int slot = 0; slot < count; slot++) {
        result.objective()[first + slot] = (float) objective[slot];
        result.misfit()[first + slot] = (float) moments.scalars()[slot];
      }
    }
    return result;
  }

  /** Loads the group's rows, and says whether any has entries. A row without them is zero. */
  private boolean load() {
    FloatMatrix[] eigenvectors = step.eigenvectors();
    if (eigenvectors == null) {
      System.arraycopy(own.factor().data(), first * stride, point.data(), 0, count * stride);
    } else {
      Arrays.fill(point.data(), 0);
      TallProducts.addProduct(kernels, own.factor(), first, first + count, eigenvectors, point, 0);
    }
    boolean any = false;
    for (int slot = 0; slot < count; slot++) {
      if (own.counts().get(first + slot) > 0) {
        any = true;
      } else {
        Arrays.fill(point.data(), slot * stride, (slot + 1) * stride, 0);
      }
    }
    return any;
  }

  private void ask(int round, FloatMatrix vectors, EntrySums.Answer answer) {
    entries.add(new EntrySums.Request(round, first, first + count, vectors), answer.cleared());
  }

  /**
   * Sets the penalty, the preconditioner, and the gradient but for a full G. The preconditioner
   * leaves out the row's entries: all cells together weigh far more, so they would hardly change
   * it.
   */
  private void begin(int slot) {
    int at = slot * stride;
    int entryCount = own.counts().get(first + slot);
    float weight = step.weighting().cellWeight(entryCount);
    float ridge = (float) step.ridge() * step.weighting().ridge(entryCount) + TINY;
    float ofGram = step.gram() == null ? weight : 0;
    float[] diagonal = penalty.data();
    float[] inverses = inverse.data();
    System.arraycopy(step.diagonal(), 0, diagonal, at, stride);
    System.arraycopy(moments.vectors().data(), at, gradient.data(), at, stride);
    for (int k = at; k < at + stride; k++) {
      inverses[k] = 1 / (weight * diagonal[k] + ridge);
      diagonal[k] = ofGram * diagonal[k] + ridge;
    }
    cellWeight[slot] = weight;
    objective[slot] = moments.scalars()[slot] + addPenalty(slot, point, gradient);
  }

  /** Adds the diagonal penalty times a vector to a sum, and returns its quadratic form. */
  private float addPenalty(int slot, FloatMatrix vector, FloatMatrix sum) {
    multiply(slot, penalty, vector);
    add(slot, 1, scratch, sum);
    return dot(slot, scratch, vector);
  }

  private void conjugateGradients() {
    float overshoot = step.steps() == 1 ? OVERSHOOT : 1;
    float[] slopes = new float[count];
    for (int taken = 1; taken <= step.steps(); taken++) {
      for (int slot = 0; slot < count; slot++) {
        multiply(slot, inverse, gradient);
        float slope = dot(slot, scratch, gradient);
        turn(slot, slopes[slot] > TINY ? slope / slopes[slot] : 0);
        slopes[slot] = slope;
      }
      // No step follows the last, so it needs no new gradient, and no vectors have to travel.
      boolean last = taken == step.steps();
      ask(last ? EventSums.CURVATURE : EventSums.IMAGE, direction, last ? curvatures : image);
      for (int slot = 0; slot < count; slot++) {
        double curvature = image.scalars()[slot] + addPenalty(slot, direction, image.vectors());
        float length = curvature > TINY ? (float) (slopes[slot] / curvature) : 0;
        add(slot, overshoot * length, direction, point);
        if (!last) {
          add(slot, length, image.vectors(), gradient);
        }
        objective[slot] -= overshoot * (2 - overshoot) * length * slopes[slot];
      }
    }
  }

  private void projectedSteps() {
    timesGram(point);
    for (int slot = 0; slot < count; slot++) {
      add(slot, cellWeight[slot], scratch, gradient);
      objective[slot] += cellWeight[slot] * dot(slot, scratch, point);
    }
    ProjectedSteps steps =
        new ProjectedSteps(point, gradient, inverse, direction, 0, new float[count]);
    for (int taken = 0; taken < step.steps(); taken++) {
      for (int slot = 0; slot < count; slot++) {
        steps.aim(slot, taken == 0);
      }
      ask(EventSums.IMAGE, direction, image);
      timesGram(direction);
      for (int slot = 0; slot < count; slot++) {
        add(slot, cellWeight[slot], scratch, image.vectors());
        addPenalty(slot, direction, image.vectors());
        objective[slot] -= steps.advance(slot, image.vectors());
      }
    }
  }

  /** scratch = vectors · G. */
  private void timesGram(FloatMatrix vectors) {
    Arrays.fill(scratch.data(), 0);
    TallProducts.addProduct(
        kernels, vectors, 0, count, requireNonNull(step.gram()), scratch.data(), 0, stride);
  }

  /** scratch = a∘b. */
  private void multiply(int slot, FloatMatrix a, FloatMatrix b) {
    float[] left = a.data();
    float[] right = b.data();
    float[] product = scratch.data();
    for (int k = slot * stride; k < (slot + 1) * stride; k++) {
      product[k] = left[k] * right[k];
    }
  }

  /** direction = carry·direction − scratch. */
  private void turn(int slot, float carry) {
    float[] heading = direction.data();
    float[] scaled = scratch.data();
    for (int k = slot * stride; k < (slot + 1) * stride; k++) {
      heading[k] = carry * heading[k] - scaled[k];
    }
  }

  private void add(int slot, float factor, FloatMatrix vector, FloatMatrix sum) {
    float[] from = vector.data();
    float[] to = sum.data();
    for (int k = slot * stride; k < (slot + 1) * stride; k++) {
      to[k] += factor * from[k];
    }
  }

  private float dot(int slot, FloatMatrix a, FloatMatrix b) {
    return kernels.dot(a.data(), slot * stride, b.data(), slot * stride, stride);
  }
}
