package rankfill.core.internal.implicit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import rankfill.core.Settings;
import rankfill.core.internal.implicit.SearchRules.Attempt;
import rankfill.core.internal.implicit.SearchRules.Change;
import rankfill.core.internal.implicit.SearchRules.Proposal;

/** Each rule of the search, on made-up figures. A trial that is not kept stands in brackets. */
class SearchRulesTest {
  private static final SearchRules FREE = new SearchRules(256, false, false, 100_000);
  private static final SearchRules FIXED_RIDGE = new SearchRules(256, false, true, 100_000);
  private static final SearchRules FIXED_RANK = new SearchRules(32, true, false, 100_000);

  @Test
  void widensUpToTheLimitWhileThatGains() {
    SearchRules rules = new SearchRules(200, false, true, 100_000);
    List<Attempt> path = search(rules, Proposal::rank, Proposal::rank);
    assertThat(ranks(path)).isEqualTo("32 64 128 200");
    assertThat(rules.isHeldDownByLimit(path)).isTrue();
  }

  @Test
  void sparesACostlyDoublingAfterASmallGain() {
    ToDoubleFunction<Proposal> slowly = at -> Math.pow(at.rank(), 0.02);
    List<Attempt> path = search(FIXED_RIDGE, slowly, slowly);
    assertThat(ranks(path)).isEqualTo("32 64 128");
    assertThat(FIXED_RIDGE.isHeldDownByLimit(path)).isFalse();
  }

  @Test
  void fewEntriesNeedALargerGain() {
    ToDoubleFunction<Proposal> slowly = at -> Math.pow(at.rank(), 0.02);
    assertThat(ranks(search(new SearchRules(256, false, true, 1000), slowly, slowly)))
        .isEqualTo("32 (64)");
  }

  @Test
  void neighboursDoNotHideColumnsFromTheSearch() {
    assertThat(ranks(search(FIXED_RIDGE, at -> 1, at -> Math.min(at.rank(), 45))))
        .isEqualTo("32 64 (128)");
  }

  @Test
  void cutsOnlyAtGapsAndOnlyIfThatLosesNoMoreThanChance() {
    assertThat(SearchRules.cuts(new double[] {30, 11, 10, 9, 3, 2.9}, 0)).containsExactly(1, 4);
    assertThat(SearchRules.cuts(new double[] {11, 10, 3, 2.9}, 2)).isEmpty();
    assertThat(SearchRules.cuts(new double[] {11, 10, 9}, 0)).isEmpty();
    List<Attempt> flat = search(FIXED_RIDGE, at -> 0.1, at -> 0.1);
    assertThat(FIXED_RIDGE.endsWithCuts(flat)).isTrue();
    assertThat(SearchRules.keepsCut(flat, 0.0975, () -> 0.001)).isTrue();
    assertThat(SearchRules.keepsCut(flat, 0.0965, () -> 0.001)).isFalse();
    assertThat(FIXED_RIDGE.endsWithCuts(search(FIXED_RIDGE, Proposal::rank, Proposal::rank)))
        .isFalse();
  }

  @Test
  void nonnegativeFactorsStartAtTheirLimit() {
    assertThat(SearchRules.startRank(200, Settings.defaults())).isEqualTo(32);
    assertThat(SearchRules.startRank(200, Settings.defaults().withNonnegative(true)))
        .isEqualTo(200);
  }

  @Test
  void theRidgeFallsWhileThatGains() {
    assertThat(ridges(at -> 1 - Math.abs(at.ridge() - 0.28))).isEqualTo("0.50 0.38 0.28 (0.21)");
    assertThat(ridges(at -> 1 - at.ridge())).endsWith("0.05 0.04");
  }

  @Test
  void theRidgeRisesOnlyAfterAClearLoss() {
    assertThat(ridges(at -> 2 - Math.abs(at.ridge() - 0.9)))
        .isEqualTo("0.50 (0.38) 0.67 0.89 (1.19)");
    assertThat(ridges(at -> 10 - Math.abs(at.ridge() - 0.9))).isEqualTo("0.50 (0.38)");
    assertThat(ridges(Proposal::ridge)).endsWith("4.99 6.66");
  }

  @Test
  void eachDoublingIsFollowedByOneStepOfTheRidge() {
    ToDoubleFunction<Proposal> both = at -> at.rank() * (1 - Math.abs(at.ridge() - 0.28));
    assertThat(search(FREE, both, both).stream().map(at -> at.tried().change()).limit(5))
        .containsExactly(
            Change.START, Change.WIDER, Change.LOWER_RIDGE, Change.WIDER, Change.LOWER_RIDGE);
  }

  @Test
  void aRidgeThatFellForLittleWaitsUntilTheRankIsFound() {
    ToDoubleFunction<Proposal> both = at -> at.rank() * (1 - 0.1 * at.ridge());
    assertThat(shown(search(FREE, both, both), "%.2f", Proposal::ridge))
        .isEqualTo("0.50 0.50 0.38 0.38 0.38 0.28");
  }

  private static List<Attempt> search(
      SearchRules rules, ToDoubleFunction<Proposal> ndcg, ToDoubleFunction<Proposal> ofFactors) {
    List<Attempt> path = new ArrayList<>();
    for (Proposal next = new Proposal(Change.START, 32, 0.5);
        next != null;
        next = rules.next(path)) {
      double blended = ndcg.applyAsDouble(next);
      double plain = ofFactors.applyAsDouble(next);
      path.add(
          new Attempt(
              next, 0, 0, blended, plain, rules.keeps(path, next.change(), blended, plain)));
    }
    return path;
  }

  private static String ranks(List<Attempt> path) {
    return shown(path, "%.0f", Proposal::rank);
  }

  private static String ridges(ToDoubleFunction<Proposal> ndcg) {
    return shown(search(FIXED_RANK, ndcg, ndcg), "%.2f", Proposal::ridge);
  }

  private static String shown(
      List<Attempt> path, String format, ToDoubleFunction<Proposal> figure) {
    return String.join(
        " ",
        path.stream()
            .map(
                at ->
                    String.format(
                        Locale.ROOT,
                        at.kept() ? format : "(" + format + ")",
                        figure.applyAsDouble(at.tried())))
            .toList());
  }
}
