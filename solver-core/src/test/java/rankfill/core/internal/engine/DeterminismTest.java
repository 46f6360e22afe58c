package rankfill.core.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import rankfill.core.Duplicates;
import rankfill.core.LossKind;
import rankfill.core.Observations;
import rankfill.core.Problems;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Tuning;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.synthetic.LowRankSample;
import rankfill.core.internal.synthetic.Sampling;

/** A fit depends on the entries, the settings and the seed, and on nothing else. */
class DeterminismTest {
  private static final LowRankSample SAMPLE = Problems.square(120, 4, 0.4, 0.1, 1);

  static Stream<Settings> solvers() {
    return Stream.concat(
        Stream.of(Solver.values())
            .map(solver -> Settings.defaults().withSolver(solver).withLoss(LossKind.HUBER)),
        Stream.of(Settings.defaults(), Settings.defaults().withImplicitPrefs(true)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("solvers")
  void blocksAndInputOrderChangeNothing(Settings settings) {
    Observations reversed = new Observations(120, 120);
    Triples all = SAMPLE.entries();
    for (int e = all.size() - 1; e >= 0; e--) {
      reversed.add(all.user(e), all.item(e), all.value(e));
    }
    assertSame(
        Problems.fit(reversed, settings, 7, Monitor.SILENT),
        Problems.fit(Problems.observe(SAMPLE), settings, 1, Monitor.SILENT));
  }

  static Stream<Arguments> resumable() {
    return Stream.of(
        Arguments.of(SAMPLE, Settings.defaults()),
        Arguments.of(SAMPLE, Settings.defaults().withPriors(false)),
        Arguments.of(SAMPLE, Settings.defaults().withNonnegative(true).withMaxIter(24)),
        Arguments.of(SAMPLE, Settings.defaults().withImplicitPrefs(true).withMaxRank(20)),
        Arguments.of(
            LowRankSample.draw(120, 120, 4, Sampling.SCHEME1, 0.4, 0, 100, 1), Settings.defaults()),
        Arguments.of(
            Problems.uniform(20, 15, 2, 0.6, 0.1, 1), Settings.defaults().withLoss(LossKind.HUBER)),
        Arguments.of(
            SAMPLE,
            Settings.defaults().withSolver(Solver.RELAXED).withTuning(Tuning.REAL).withMaxRank(12)),
        Arguments.of(
            Problems.square(60, 4, 0.5, 1, 1),
            Settings.defaults().withSolver(Solver.DIRECT).withMaxIter(8)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("resumable")
  void everyCheckpointLeadsToTheSameModel(LowRankSample sample, Settings settings)
      throws IOException {
    Observations known = Problems.observe(sample);
    Recorder whole = new Recorder(null);
    Fit expected = Problems.fit(known, settings, 2, whole);
    assertThat(whole.saved).hasSizeGreaterThan(5);
    for (byte[] checkpoint : whole.saved) {
      Recorder resumed =
          new Recorder(
              Snapshot.read(
                  new DataInputStream(new ByteArrayInputStream(checkpoint)), checkpoint.length));
      assertSame(Problems.fit(known, settings, 3, resumed), expected);
      assertThat(resumed.saved.size()).isLessThan(whole.saved.size());
    }
  }

  @Property(tries = 40, seed = "5")
  void aSweepVisitsEveryEntryOnceAndInOrder(
      @ForAll @IntRange(min = 1, max = 1 << 20) int bytesPerRow, @ForAll long seed) {
    Triples entries = Problems.uniform(30, 900, 1, 0.3, 0, seed).entries();
    Block block =
        BlockBuilder.byUser(List.of(entries), Ranges.balance(new int[30], 1), 0, Duplicates.MEAN);
    int[] next = IntStream.range(0, 30).map(block::start).toArray();
    new Sweep(block, 900, bytesPerRow)
        .all(
            (row, from, count) -> {
              assertThat(from).isEqualTo(next[row]);
              assertThat(count).isBetween(1, Sweep.RUN);
              next[row] += count;
            });
    assertThat(next).containsExactly(IntStream.rangeClosed(1, 30).map(block::start).toArray());
  }

  private static void assertSame(Fit found, Fit expected) {
    assertThat(found.solution().outcome()).isEqualTo(expected.solution().outcome());
    assertThat(found.solution().path()).isEqualTo(expected.solution().path());
    assertThat(found.model().users().features().data())
        .isEqualTo(expected.model().users().features().data());
    assertThat(found.model().predict(3, 5)).isEqualTo(expected.model().predict(3, 5));
  }

  private static final class Recorder implements Monitor {
    final List<byte[]> saved = new ArrayList<>();
    private final Snapshot start;

    Recorder(Snapshot start) {
      this.start = start;
    }

    @Override
    public void progress(Iteration iteration) {}

    @Override
    public Snapshot resume(long fingerprint) {
      return start;
    }

    @Override
    public void checkpoint(Supplier<Snapshot> state) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try {
        state.get().write(new DataOutputStream(bytes));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      saved.add(bytes.toByteArray());
    }
  }
}
