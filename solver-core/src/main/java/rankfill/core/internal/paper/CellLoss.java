package rankfill.core.internal.paper;

import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Values;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Pass;
import rankfill.core.internal.engine.Sweep;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.loss.Loss;

/**
 * The weighted loss on observed cells. It starts from the entries, with zeros in the gaps.
 *
 * @param center subtracted from every value
 */
public record CellLoss(Engine engine, DataSummary data, Loss loss, double center)
    implements SmoothLoss {
  @Override
  public int size(Side side) {
    return engine.size(side);
  }

  @Override
  public Workers workers() {
    return engine.workers();
  }

  @Override
  public LossAndGradient evaluate(Side side, Matrix own, Matrix fixed) {
    return new GradientPass(loss, center, data.meanWeight()).evaluate(engine, side, own, fixed);
  }

  @Override
  public Matrix startTimes(Side side, Matrix dense) {
    return Matrix.stack(
        engine.run(
            side, dense, Double.BYTES * dense.stride(), new Product(center, data.meanWeight())));
  }

  @Override
  public double startUnit() {
    return data.spreadAbout(center) > 0 ? data.spreadAbout(center) : 1;
  }

  @Override
  public LossScale scale(SpectralStart start) {
    return new LossScale(data.spreadAbout(center), data.entries(), 1);
  }

  /** The weighted, centred entries times a dense matrix. */
  private record Product(double center, double meanWeight)
      implements Pass<Engine.Nothing, Matrix, Matrix> {
    @Override
    public Matrix run(Block block, Engine.Nothing own, Matrix dense) {
      Kernels kernels = KernelChoice.create();
      Matrix product = new Matrix(block.rows(), dense.columns());
      Values values = block.values();
      double[] run = new double[Sweep.RUN];
      double perWeight = 1 / meanWeight;
      new Sweep(block, dense.rows(), Double.BYTES * dense.stride())
          .all(
              (row, from, count) -> {
                for (int e = 0; e < count; e++) {
                  run[e] = values.weight(from + e) * perWeight * (values.value(from + e) - center);
                }
                kernels.combine(
                    run, dense, block.index(), from, count, product.data(), row * product.stride());
              });
      return product;
    }
  }
}
