package rankfill.benchmarks.paper;

import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import rankfill.core.Duplicates;
import rankfill.core.Settings;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.loss.SquaredLoss;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.paper.CellLoss;
import rankfill.core.internal.paper.PaperSolver;
import rankfill.core.internal.paper.Problem;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.synthetic.LowRankSample;
import rankfill.core.internal.synthetic.Sampling;

/** One problem on the driver engine, with the measure of an estimate's error. */
final class Instance implements AutoCloseable {
  final Engine engine;
  final DataSummary data;
  private final ToDoubleFunction<Matrix.Cells> error;

  Instance(Triples entries, int rows, int columns, ToDoubleFunction<Matrix.Cells> error) {
    int threads = Runtime.getRuntime().availableProcessors();
    engine = new DriverEngine(List.of(entries), rows, columns, Duplicates.FAIL, threads, threads);
    data = DataSummary.of(engine);
    this.error = error;
  }

  /** An n × n matrix under Scheme 1, measured by relative error. */
  static Instance synthetic(int n, int rank, double ratio, double noise, long seed) {
    LowRankSample sample = LowRankSample.draw(n, n, rank, Sampling.SCHEME1, ratio, noise, 1, seed);
    return new Instance(sample.entries(), n, n, sample::relativeError);
  }

  /** The paper's squared-loss problem, with its start point. */
  Problem problem() {
    return new Problem(
        new CellLoss(engine, data, new SquaredLoss(), 0),
        PaperSolver.width(Math.min(data.users(), data.items()), Settings.defaults()),
        0);
  }

  /** Times a way of fitting, and measures its model. */
  MeasuredFit measure(Supplier<Model> fit) {
    long began = System.nanoTime();
    Model model = fit.get();
    double seconds = (System.nanoTime() - began) / 1e9;
    return new MeasuredFit(error.applyAsDouble(model::predict), model.rank(), seconds);
  }

  MeasuredFit fit(Settings settings) {
    return measure(() -> Fitter.fit(engine, settings, null, Monitor.SILENT).model());
  }

  /** The product of two factors as a model, without the columns that vanish in either. */
  static Model product(Matrix x, Matrix y) {
    int[] kept = PaperSolver.shared(x, y);
    return Model.numbered(
        Factors.exact(x.selectColumns(kept)),
        Factors.exact(y.selectColumns(kept)),
        new RatingTerms(0, Noise.normal(0)));
  }

  @Override
  public void close() {
    engine.close();
  }
}
