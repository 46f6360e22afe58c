package rankfill.core.internal.measurement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.Workers;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.paper.SpectralStart;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.synthetic.MeasurementSample;
import rankfill.core.internal.synthetic.MeasurementSample.Coefficients;
import rankfill.core.internal.synthetic.MeasurementSample.Sum;

class MeasurementLossTest {
  private static final int ROWS = 9;
  private static final int COLUMNS = 7;
  private static final double CENTER = 0.3;

  /** The matrix is so small that many measurements name a cell twice. */
  private final List<Sum> sums =
      MeasurementSample.draw(
              MeasurementSample.planted(ROWS, COLUMNS, 2, 1), 300, 6, Coefficients.NORMAL, 0.1, 1)
          .sums();

  private final Workers workers = new Workers(2);

  @AfterEach
  void close() {
    workers.close();
  }

  /** 1, 2 or 3, so the mean is 2. */
  private static float weight(int measurement) {
    return 1 + measurement % 3;
  }

  private MeasurementEngine engine() {
    MeasurementBlock.BlockAssembler builder = new MeasurementBlock.BlockAssembler();
    for (int i = 0; i < sums.size(); i++) {
      Sum sum = sums.get(i);
      builder.add(
          MeasurementBlock.key(i),
          IntStream.range(0, 6)
              .mapToObj(
                  t ->
                      new MeasurementBlock.Term(
                          sum.rows()[t], sum.columns()[t], sum.coefficients()[t]))
              .toList(),
          sum.value(),
          weight(i));
    }
    MeasurementBlock all = builder.build();
    return new DriverMeasurements(
        List.of(all.slice(0, 70), all.slice(70, 70), all.slice(70, 300)), ROWS, COLUMNS, workers);
  }

  private MeasurementLoss loss(Loss loss) {
    return new MeasurementLoss(
        engine(), MeasurementSummary.of(engine(), CENTER, 0), loss, CENTER, Subset.ALL);
  }

  private static double residual(Sum sum, Matrix z) {
    return IntStream.range(0, 6)
            .mapToDouble(
                t -> sum.coefficients()[t] * (CENTER + z.get(sum.rows()[t], sum.columns()[t])))
            .sum()
        - sum.value();
  }

  private double dense(Loss loss, Matrix x, Matrix y) {
    Matrix z = x.times(y.transpose());
    return IntStream.range(0, sums.size())
        .mapToDouble(i -> weight(i) / 2 * loss.value(residual(sums.get(i), z)))
        .sum();
  }

  @ParameterizedTest
  @EnumSource(LossKind.class)
  void gradientsMatchFiniteDifferencesOfTheDenseLoss(LossKind kind) {
    Loss loss = Loss.of(kind, 2, 0.8);
    SplittableRandom random = new SplittableRandom(2);
    Matrix x = Matrix.of(ROWS, 3, (i, k) -> random.nextGaussian());
    Matrix y = Matrix.of(COLUMNS, 3, (j, k) -> random.nextGaussian());
    for (Side side : Side.values()) {
      Matrix own = side == Side.USERS ? x : y;
      var found = loss(loss).evaluate(side, own, side == Side.USERS ? y : x);
      assertThat(found.loss()).isCloseTo(dense(loss, x, y), within(1e-8));
      for (int i = 0; i < own.rows(); i++) {
        for (int k = 0; k < 3; k++) {
          double before = own.get(i, k);
          own.set(i, k, before + 1e-5);
          double above = dense(loss, x, y);
          own.set(i, k, before - 1e-5);
          double below = dense(loss, x, y);
          own.set(i, k, before);
          assertThat(found.gradient().get(i, k)).isCloseTo((above - below) / 2e-5, within(1e-4));
        }
      }
    }
  }

  @Test
  void theStartIsTheSvdOfTheAdjointOfTheValues() {
    Matrix adjoint = new Matrix(ROWS, COLUMNS);
    for (int i = 0; i < sums.size(); i++) {
      Sum sum = sums.get(i);
      double value = -weight(i) / 2 * residual(sum, new Matrix(ROWS, COLUMNS));
      for (int t = 0; t < 6; t++) {
        adjoint.set(
            sum.rows()[t],
            sum.columns()[t],
            adjoint.get(sum.rows()[t], sum.columns()[t]) + value * sum.coefficients()[t]);
      }
    }
    SpectralStart start = SpectralStart.of(loss(Loss.of(LossKind.HUBER, 1, 0.5)), COLUMNS, 0);
    assertThat(start.x().times(start.y().transpose()).data())
        .containsExactly(adjoint.data(), within(1e-7));
    assertThat(
            start.singularValues()[0]
                * start.singularValues()[0]
                / Decompositions.largestEigenvalue(adjoint.gram(workers)))
        .isCloseTo(1, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void checkpointsOfTheSearchAndOfTheLastRunResumeToTheSameModel(boolean named) {
    Settings settings =
        (named ? Settings.defaults().withSolver(Solver.RELAXED) : Settings.defaults())
            .withMaxRank(4)
            .withMaxIter(8);
    Recorder first = new Recorder(null);
    MeasurementFitter.FitWithFacts whole = MeasurementFitter.fit(engine(), settings, first);
    assertThat(whole.facts().ranksTried()).hasSize(5);
    for (int at = 0; at < first.kept.size(); at++) {
      Recorder again = new Recorder(first.kept.get(at));
      MeasurementFitter.FitWithFacts resumed = MeasurementFitter.fit(engine(), settings, again);
      assertThat(again.kept).hasSize(first.kept.size() - at - 1);
      assertThat(resumed.facts()).isEqualTo(whole.facts());
      assertThat(resumed.fit().solution().outcome()).isEqualTo(whole.fit().solution().outcome());
      assertThat(resumed.fit().model().users().features().data())
          .isEqualTo(whole.fit().model().users().features().data());
    }
  }

  /** Keeps every checkpoint as bytes. */
  private static final class Recorder implements Monitor {
    final List<byte[]> kept = new ArrayList<>();
    private final byte[] start;

    Recorder(byte[] start) {
      this.start = start;
    }

    @Override
    public void progress(Iteration iteration) {}

    @Override
    public Snapshot resume(long fingerprint) {
      try {
        return start == null
            ? null
            : Snapshot.read(new DataInputStream(new ByteArrayInputStream(start)), start.length);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void checkpoint(Supplier<Snapshot> state) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try {
        state.get().write(new DataOutputStream(bytes));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      kept.add(bytes.toByteArray());
    }
  }
}
