package rankfill.core.internal.ranking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.Problems;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ImplicitTerms;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;

class TopKTest {
  @ParameterizedTest
  @CsvSource({
    "0, 5, 0",
    "3, 1, 0",
    "40, 30, 0",
    "300, 400, 0",
    "10, 10, 0.35",
    "70, 3, 0.1",
    "5, 2, 0.9"
  })
  void listsAreThoseOfBruteForce(int rank, int count, double blend) {
    SplittableRandom random = new SplittableRandom(rank);
    int items = 333;
    ItemLists near =
        ItemLists.of(
            Stream.generate(() -> random.ints(0, items).distinct().limit(8).toArray())
                .limit(items)
                .toList());
    ItemLists neighbours =
        new ItemLists(
            near.start(),
            near.items(),
            FloatMatrix.of(1, near.items().length + 8, (i, k) -> random.nextDouble()).data());
    ItemLists histories = near.slice(0, 71);
    Factors users = Factors.exact(Problems.random(71, rank, random)).with(Extra.LISTS, histories);
    Model model =
        Model.numbered(
            users,
            new Factors(
                    Problems.random(items, rank, random),
                    null,
                    random.doubles(items).toArray(),
                    new double[items])
                .with(Extra.LISTS, neighbours),
            new ImplicitTerms(
                new CommonTerms(0, false), new ImplicitWeights(1, 0, blend, 1, 1, true), 1));

    List<TopK.Best> lists = new ArrayList<>();
    TopK.byScore(model)
        .lists(
            users,
            IntStream.range(0, 71).toArray(),
            count,
            user -> ItemFilter.ALL.without(histories.items(user)))
        .forEachRemaining(lists::add);

    assertThat(lists).hasSize(71);
    for (TopK.Best best : lists) {
      int[] history = histories.items(best.query());
      int[] open =
          IntStream.range(0, items)
              .filter(item -> Arrays.stream(history).noneMatch(had -> had == item))
              .toArray();
      double[] sums = new double[items];
      for (int had : history) {
        for (int k = 0; k < 8; k++) {
          sums[neighbours.items(had)[k]] += neighbours.weights(had)[k];
        }
      }
      double top =
          Arrays.stream(open)
              .mapToDouble(item -> model.predict(best.query(), item))
              .max()
              .orElseThrow();
      double topSum = Arrays.stream(open).mapToDouble(item -> sums[item]).max().orElseThrow();
      IntToDoubleFunction score =
          item ->
              blend == 0
                  ? model.predict(best.query(), item)
                  : (1 - blend) * model.predict(best.query(), item) / top
                      + blend * sums[item] / topSum;
      int[] expected =
          Arrays.stream(open)
              .boxed()
              .sorted(Comparator.comparingDouble(item -> -score.applyAsDouble(item)))
              .limit(count)
              .mapToInt(item -> item)
              .toArray();
      assertThat(best.candidates()).isEqualTo(expected);
      assertThat(best.scores())
          .containsExactly(Arrays.stream(expected).mapToDouble(score).toArray(), within(1e-5));
    }
  }

  /** Norms that fall a hundredfold make the search stop early, and repeated items make ties. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 300})
  void thePrunedSearchFindsWhatAFullOneDoes(int queryCount) {
    SplittableRandom random = new SplittableRandom(queryCount);
    Matrix distinct = Problems.random(2500, 8, random);
    FloatMatrix items =
        FloatMatrix.of(5000, 8, (i, k) -> distinct.get(i % 2500, k) / (1 + i % 100));
    FloatMatrix queries = FloatMatrix.of(queryCount, 8, (q, k) -> random.nextGaussian());
    Candidates all = new Candidates(5000, 8, items::get);
    FloatMatrix scores = all.newScores(queryCount);
    all.score(queries, 0, queryCount, scores);
    FilteredBest[] found = new FilteredBest[queryCount];
    Arrays.setAll(found, q -> new FilteredBest(7, ItemFilter.ALL.without(new int[] {100, 2600})));

    new PrunedSearch(items, 8).search(queries, found);

    for (int q = 0; q < queryCount; q++) {
      int row = q;
      assertThat(found[q].best().items())
          .containsExactly(
              IntStream.range(0, 5000)
                  .filter(item -> item % 2500 != 100)
                  .boxed()
                  .sorted(Comparator.comparingDouble(item -> -scores.get(row, item)))
                  .limit(7)
                  .mapToInt(item -> item)
                  .toArray());
    }
  }
}
