package rankfill.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.Fixtures;
import rankfill.core.InvalidInputException;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.Iteration;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.Fitted;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.model.SparkModel;

/** Fits with the longer side on the executors, against the same fits on the driver. */
class LayoutsTest {
  private static final Settings SHORT = Settings.defaults().withMaxIter(5).withMaxRank(6);

  @TempDir Path folder;

  /** The sample in a session that keeps the longer side on the executors. */
  private static Dataset<Row> sharded(String... columns) {
    return Fixtures.in(Fixtures.shardingSession(), Fixtures.ratings()).selectExpr(columns);
  }

  private static Dataset<Row> sharded() {
    return sharded("*");
  }

  private static Fitted<SparkModel> fit(
      Dataset<Row> data, Settings settings, Path checkpoints, Consumer<Iteration> progress) {
    return Fixtures.train(data, settings, EngineKind.SPARK, 3, checkpoints, progress);
  }

  @ParameterizedTest
  @CsvSource({"user, item, SQUARED", "concat(item - 30) user, user item, HUBER"})
  void layoutsAgreeWithinRoundingWhicheverSideIsLonger(String user, String item, LossKind loss) {
    Settings settings = SHORT.withLoss(loss);
    Dataset<Row> data = sharded(user, item, "rating");
    Model found = fit(data, settings, null, step -> {}).model().excerpt();
    Model expected =
        Fixtures.train(
                Fixtures.in(Fixtures.spark(), data),
                settings,
                EngineKind.DRIVER,
                1,
                null,
                step -> {})
            .model()
            .excerpt();
    assertThat(found.rank()).isEqualTo(expected.rank()).isPositive();
    for (Side side : Side.values()) {
      assertThat(found.ids(side).fingerprint()).isEqualTo(expected.ids(side).fingerprint());
    }
    for (int k = 0; k < 60; k++) {
      assertThat(found.predict(k, 59 - k)).isCloseTo(expected.predict(k, 59 - k), within(1e-3));
      assertThat(found.standardDeviation(k, Factors.UNKNOWN))
          .isCloseTo(expected.standardDeviation(k, Factors.UNKNOWN), within(1e-3));
    }
  }

  @Test
  void lostRowsACrashAndRowOrderChangeNoBit() {
    List<Object> expected = Fixtures.outcome(fit(sharded(), SHORT, null, step -> {}));
    List<Integer> numbers = new ArrayList<>();
    Consumer<Iteration> loseRowsOnce =
        step -> {
          numbers.add(step.number());
          if (numbers.size() == 2) {
            rows().forEach(rdd -> rdd.context().unpersistRDD(rdd.id(), true));
          }
        };
    assertThat(Fixtures.outcome(fit(sharded().repartition(3), SHORT, null, loseRowsOnce)))
        .isEqualTo(expected);
    assertThat(numbers).startsWith(1, 2, 1);

    assertThatThrownBy(
            () -> fit(sharded(), SHORT, folder, step -> assertThat(step.number()).isLessThan(3)))
        .isInstanceOf(AssertionError.class);
    numbers.clear();
    assertThat(Fixtures.outcome(fit(sharded(), SHORT, folder, loseRowsOnce))).isEqualTo(expected);
    assertThat(numbers).doesNotContain(1);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void neitherLineageNorScratchGrows() {
    Set<Integer> before = Set.copyOf(context().getPersistentRDDs().keySet());
    List<Integer> kept = new ArrayList<>();
    List<Integer> lineage = new ArrayList<>();
    List<Integer> shuffles = new ArrayList<>();
    fit(
        sharded(),
        SHORT.withRank(3).withMaxIter(12).withTol(0),
        null,
        step -> {
          kept.add(rows().size());
          lineage.add(
              rows().stream()
                  .mapToInt(rdd -> (int) rdd.toDebugString().lines().count())
                  .max()
                  .orElseThrow());
          shuffles.add(
              ((MapOutputTrackerMaster) SparkEnv.get().mapOutputTracker())
                  .shuffleStatuses()
                  .size());
        });
    for (List<Integer> counts : List.of(kept, lineage, shuffles)) {
      assertThat(counts.subList(8, 12))
          .allMatch(count -> count <= Collections.max(counts.subList(0, 6)), counts.toString());
    }
    assertThat(context().getPersistentRDDs().keySet()).isSubsetOf(before);
  }

  @Test
  void aLayoutThatTheSolverLacksIsRefused() {
    assertThatThrownBy(() -> fit(sharded(), SHORT.withSolver(Solver.DIRECT), null, step -> {}))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("adaptive or the implicit solver");
  }

  private static JavaSparkContext context() {
    return EntryColumns.context(Fixtures.spark());
  }

  private static List<JavaRDD<?>> rows() {
    return context().getPersistentRDDs().values().stream()
        .filter(rdd -> "Rankfill rows".equals(rdd.name()))
        .toList();
  }
}
