package rankfill.core.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.Problems;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ImplicitTerms;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.Reason;
import rankfill.core.internal.ranking.TopK;

/** What a history's items add to a score, against dense algebra and finite differences. */
class ExplainerTest {
  private static final int ITEMS = 60;
  private static final int RANK = 6;
  private static final int[] HISTORY = {3, 8, 21, 34, 55};

  private final SplittableRandom random = new SplittableRandom(7);
  private final Matrix features = Matrix.of(ITEMS, RANK, (i, k) -> random.nextDouble(-0.3, 1));

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.35})
  void becauseHasTheLargestPartOfAnImplicitScore(double blend) {
    Matrix near = Matrix.of(ITEMS, ITEMS, (i, j) -> i == j ? 0 : (float) random.nextDouble());
    Model model = implicit(near, blend);
    FoldIn foldIn = FoldIn.of(model);
    double[] ones = {1, 1, 1, 1, 1};
    Factors user = foldIn.update(model.users(), HISTORY, ones);
    TopK search = TopK.byScore(model);
    TopK.Best list = search.list(user, 0, 20, ItemFilter.ALL.without(HISTORY));
    List<Reason> reasons =
        new Explainer(model, search, () -> foldIn)
            .reasons(list, model.users(), user, HISTORY, ones);

    // Each item weighs 1 in the Gram matrix, since all have the same count.
    Matrix own = Matrix.of(HISTORY.length, RANK, (h, k) -> features.get(HISTORY[h], k));
    double ridge = 0.3 * Math.pow(HISTORY.length, 0.75);
    Matrix normal =
        own.transpose()
            .times(own)
            .plus(0.1 * Math.sqrt(HISTORY.length), features.transpose().times(features))
            .plus(ridge, Matrix.of(RANK, RANK, (i, k) -> i == k ? 1 : 0));
    Matrix ofFactors =
        features.times(Decompositions.inverse(normal).matrix()).times(own.transpose());
    Matrix ofNeighbours = Matrix.of(ITEMS, HISTORY.length, (i, h) -> near.get(HISTORY[h], i));
    Matrix parts =
        blend == 0
            ? ofFactors
            : new Matrix(ITEMS, HISTORY.length)
                .plus((1 - blend) / bestSum(ofFactors), ofFactors)
                .plus(blend / bestSum(ofNeighbours), ofNeighbours);
    for (int place = 0; place < 20; place++) {
      double[] row = parts.row(list.candidates()[place]);
      assertThat(Arrays.stream(row).sum()).isCloseTo(list.scores()[place], within(1e-3));
      assertThat(reasons.get(place).because()).isEqualTo(HISTORY[largest(row)]);
    }
    assertThat(reasons.stream().map(Reason::because).distinct()).hasSizeGreaterThan(2);
  }

  @Test
  void aRatingAddsWhatTheScoreWouldLoseIfItWereAsExpected() {
    double[] offsets = random.doubles(ITEMS, -0.5, 0.5).toArray();
    Model model =
        Model.numbered(
            new Factors(
                Problems.random(30, RANK, random),
                null,
                random.doubles(30).toArray(),
                new double[30]),
            new Factors(features, null, offsets, new double[ITEMS]),
            new RatingTerms(3, Noise.normal(0.5)));
    FoldIn foldIn = FoldIn.of(model);
    Factors nobody = model.users().select(new int[] {Factors.UNKNOWN});
    double[] values = {5, 1, 4, 2, 5};
    Factors user = foldIn.update(nobody, HISTORY, values);
    double[] shares = foldIn.shares(nobody, user, HISTORY, values).of(features.row(40));
    for (int h = 0; h < HISTORY.length; h++) {
      double[] neutral = values.clone();
      neutral[h] = model.predict(Factors.UNKNOWN, HISTORY[h]);
      Factors other = foldIn.update(nobody, HISTORY, neutral);
      double lost =
          IntStream.range(0, RANK)
              .mapToDouble(k -> (user.feature(0, k) - other.feature(0, k)) * features.get(40, k))
              .sum();
      assertThat(shares[h]).isCloseTo(lost, within(2e-3));
    }
  }

  /** A model whose one user has no entries, and in which every item is every other's neighbour. */
  private Model implicit(Matrix near, double blend) {
    ItemLists all = ItemLists.of(Collections.nCopies(ITEMS, IntStream.range(0, ITEMS).toArray()));
    float[] weights =
        FloatMatrix.of(1, ITEMS * ITEMS, (r, e) -> near.get(e / ITEMS, e % ITEMS)).data();
    return Model.numbered(
        Factors.exact(new Matrix(1, RANK)).withCounts(new int[1]),
        Factors.exact(features)
            .withCounts(IntStream.generate(() -> 4).limit(ITEMS).toArray())
            .with(Extra.LISTS, new ItemLists(all.start(), all.items(), weights)),
        new ImplicitTerms(
            new CommonTerms(0, false), new ImplicitWeights(0.3, 0, blend, 0.1, 1, true), 1));
  }

  /** The largest sum of a row, among the items outside the history. */
  private static double bestSum(Matrix parts) {
    return Arrays.stream(ItemFilter.ALL.without(HISTORY).passing(ITEMS))
        .mapToDouble(item -> Arrays.stream(parts.row(item)).sum())
        .max()
        .orElseThrow();
  }

  private static int largest(double[] values) {
    return IntStream.range(0, values.length)
        .reduce((a, b) -> values[b] > values[a] ? b : a)
        .orElseThrow();
  }
}
