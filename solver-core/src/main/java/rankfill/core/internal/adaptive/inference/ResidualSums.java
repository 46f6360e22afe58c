package rankfill.core.internal.adaptive.inference;

import java.util.Arrays;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Values;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Batch;
import rankfill.core.internal.engine.Batches;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.Sweep;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.loss.ResidualHistogram;

/**
 * The sums over entries that a {@link HalfStep} asks for. ω is an entry's weight, and r its
 * residual at the start.
 */
final class ResidualSums implements EntrySums {
  /** For the start: the vectors Σ ω·r·Y, Σ ω·Y² and Σ ω·V, and the scalar Σ ω·r². */
  static final int MOMENTS = 0;

  /** For a direction D: the scalar Σ ω·(D·Y)². A robust loss needs the start as a second table. */
  static final int CURVATURE = 1;

  /** The same, and the vector Σ ω·(D·Y)·Y. */
  static final int CURVATURE_AND_IMAGE = 2;

  private final Residuals rules;
  private final Batches batches;
  private final Values values;
  private final FactorRows fixed;
  private final int firstMoving;
  private final int firstFixed;
  private final boolean weighted;
  private final boolean mapped;

  /** The index in its side of the current request's first row. */
  private int firstSlot;

  // For each entry of the current batch.
  private final float[] run = new float[Sweep.RUN];
  private final float[] weights = new float[Sweep.RUN];

  /** The moving and the fixed rows start at these indices of their sides. */
  ResidualSums(
      Residuals rules,
      Batches batches,
      Values values,
      int firstMoving,
      FactorRows fixed,
      int firstFixed) {
    this.rules = rules;
    this.batches = batches;
    this.values = values;
    this.firstMoving = firstMoving;
    this.fixed = fixed;
    this.firstFixed = firstFixed;
    weighted =
        rules.loss() != null
            || values.weighted()
            || rules.meanWeight() != 1
            || fixed.weights().length > 0
            || rules.values().holdsBack();
    mapped = rules.values().caps() || rules.values().hasItemUnits();
    Arrays.fill(weights, 1);
  }

  @Override
  public int group() {
    return batches.group();
  }

  @Override
  public void add(Request request, Answer answer) {
    firstSlot = firstMoving + request.first();
    if (request.round() == MOMENTS) {
      batches.forEach(request, batch -> addMoments(request.vectors()[0], batch, answer));
    } else {
      batches.forEach(request, batch -> addCurvature(request, batch, answer));
    }
  }

  private void addMoments(FloatMatrix start, Batch batch, Answer answer) {
    int count = batch.count();
    setResiduals(start, batch);
    setWeights(batch);
    if (rules.counted()) {
      for (int e = 0; e < count; e++) {
        ResidualHistogram.count(answer.tallies(), run[e], weights[e]);
      }
    }
    batch.addSquares(weights, run, answer.scalars());
    Loss loss = rules.loss();
    if (loss == null) {
      weigh(count);
    } else {
      for (int e = 0; e < count; e++) {
        float residual = run[e];
        run[e] = (float) (weights[e] * loss.slope(residual));
        weights[e] = (float) (weights[e] * loss.curvature(residual));
      }
    }
    batch.moments(run, weights, fixed.mean(), fixed.variance(), answer.vectors());
  }

  private void addCurvature(Request request, Batch batch, Answer answer) {
    setWeights(batch);
    Loss loss = rules.loss();
    if (loss != null) {
      setResiduals(request.vectors()[1], batch);
      for (int e = 0; e < batch.count(); e++) {
        weights[e] = (float) (weights[e] * loss.curvature(run[e]));
      }
    }
    batch.dots(request.vectors()[0], fixed.mean(), run);
    batch.addSquares(weights, run, answer.scalars());
    if (request.round() == CURVATURE_AND_IMAGE) {
      weigh(batch.count());
      batch.combine(run, fixed.mean(), answer.vectors());
    }
  }

  private void setResiduals(FloatMatrix start, Batch batch) {
    batch.dots(start, fixed.mean(), run);
    int from = batch.from();
    int count = batch.count();
    double level = rules.level();
    double perUnit = 1 / rules.unit();
    for (int e = 0; e < count; e++) {
      double value =
          mapped
              ? rules.values().apply(values.value(from + e), id(Side.ITEMS, batch, e))
              : values.value(from + e);
      run[e] -= (float) ((value - level) * perUnit);
    }
  }

  private void setWeights(Batch batch) {
    if (!weighted) {
      return;
    }
    int count = batch.count();
    if (fixed.weights().length > 0) {
      batch.gather(fixed.weights(), weights);
    } else {
      Arrays.fill(weights, 1);
    }
    if (values.weighted() || rules.meanWeight() != 1) {
      for (int e = 0; e < count; e++) {
        weights[e] *= (float) (values.weight(batch.from() + e) / rules.meanWeight());
      }
    }
    for (int e = 0; rules.values().holdsBack() && e < count; e++) {
      weights[e] *= ValueMap.isHeldBack(id(Side.USERS, batch, e), id(Side.ITEMS, batch, e)) ? 0 : 1;
    }
  }

  /** The index of an entry's user or item. */
  private int id(Side side, Batch batch, int entry) {
    return side == rules.side()
        ? firstSlot + batch.slot(entry)
        : firstFixed + batch.fixedRow(entry);
  }

  private void weigh(int count) {
    if (weighted) {
      for (int e = 0; e < count; e++) {
        run[e] *= weights[e];
      }
    }
  }
}
