package rankfill.core.internal.paper;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Values;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Pass;
import rankfill.core.internal.engine.Sweep;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.loss.Loss;

/**
 * The loss f(XYᵀ) and its gradient in the factor that belongs to the block's side.
 *
 * @param center subtracted from every value
 * @param meanWeight every weight is divided by it, so that step sizes keep their meaning
 */
public record GradientPass(Loss loss, double center, double meanWeight)
    implements Pass<Matrix, Matrix, GradientPass.GradientRows> {

  /** One block's gradient rows, and the loss of each of its rows. */
  public static final class GradientRows implements Serializable {
    private static final long serialVersionUID = 1L;

    public final Matrix gradient;
    public final double[] losses;

    GradientRows(int rows, int columns) {
      gradient = new Matrix(rows, columns);
      losses = new double[rows];
    }
  }

  /** Evaluates at {@code own} on the given side and {@code fixed} on the other. */
  public SmoothLoss.LossAndGradient evaluate(Engine engine, Side side, Matrix own, Matrix fixed) {
    List<GradientRows> parts =
        engine.run(side, own::slice, fixed, Double.BYTES * (own.stride() + 1), this);
    return new SmoothLoss.LossAndGradient(
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.losses)).sum(),
        Matrix.stack(parts.stream().map(part -> part.gradient).toList()));
  }

  @Override
  public GradientRows run(Block block, Matrix own, Matrix fixed) {
    return run(block, own, fixed, KernelChoice.create());
  }

  public GradientRows run(Block block, Matrix own, Matrix fixed, Kernels kernels) {
    GradientRows part = new GradientRows(block.rows(), own.columns());
    Values values = block.values();
    double[] run = new double[Sweep.RUN];
    double perWeight = 1 / meanWeight;
    new Sweep(block, fixed.rows(), Double.BYTES * fixed.stride())
        .all(
            (row, from, count) -> {
              kernels.dots(own.data(), row * own.stride(), fixed, block.index(), from, count, run);
              double sum = part.losses[row];
              for (int e = 0; e < count; e++) {
                double residual = run[e] - (values.value(from + e) - center);
                double weight = values.weight(from + e) * perWeight;
                sum += weight * loss.value(residual);
                run[e] = weight * loss.slope(residual);
              }
              part.losses[row] = sum;
              kernels.combine(
                  run, fixed, block.index(), from, count, part.gradient.data(), row * own.stride());
            });
    return part;
  }
}
