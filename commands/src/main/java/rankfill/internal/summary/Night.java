package rankfill.internal.summary;

import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The main figures of one model, for the history of a path that is refreshed.
 *
 * @param fitted when, in ISO 8601; null for a model of format 1 or 2
 * @param entries all of the input's, whether or not some were held out
 * @param test null if the model was not tested
 * @param forced whether the model was saved in spite of a check
 */
public record Night(
    @Nullable String fitted,
    long entries,
    long users,
    long items,
    int rank,
    @Nullable Score test,
    boolean forced)
    implements Serializable {
  /**
   * The one figure by which a model is judged, beside that of the simplest baseline.
   *
   * @param measure RMSE, or for implicit feedback such as NDCG@20
   * @param baseline the figure of the mean, or of the most popular items
   */
  public record Score(String measure, TestSet.TestOrigin source, double model, double baseline)
      implements Serializable {
    private static final String RMSE = "RMSE";

    /** Whether lower is better. */
    public boolean isError() {
      return measure.equals(RMSE);
    }

    /** The share of the mean's RMSE that the model saves, or its lead in NDCG. */
    public double gain() {
      return !isError() ? model - baseline : baseline > 0 ? 1 - model / baseline : 0;
    }

    public boolean isComparableTo(@Nullable Score other) {
      return other != null && measure.equals(other.measure) && source == other.source;
    }

    /** The score in an assessment, or null if it lacks the baseline. */
    public static @Nullable Score of(Assessment tested, TestSet.TestOrigin source) {
      Figures.Errors errors = tested.test().errors();
      Figures.Ranking lists = tested.test().ranking();
      Figures mean = tested.baselines().get(Assessment.MEAN);
      Figures popular = tested.baselines().get(Assessment.POPULARITY);
      if (errors != null && mean != null && mean.errors() != null) {
        return new Score(RMSE, source, errors.rmse(), mean.errors().rmse());
      }
      return lists == null || popular == null || popular.ranking() == null
          ? null
          : new Score("NDCG@" + lists.k(), source, lists.ndcg(), popular.ranking().ndcg());
    }
  }

  public static Night of(Summary summary, boolean forced) {
    FitFacts fit = summary.fit();
    Assessment tested = summary.assessment();
    // Formats 1 and 2 do not say how the test was drawn. Their nightly job drew it by the hash.
    TestSet drawn =
        Objects.requireNonNullElse(
            summary.testSet(), new TestSet(TestSet.TestOrigin.HASH, null, null, null, false));
    long heldOut =
        tested == null || drawn.finalFit() || drawn.fraction() == null
            ? 0
            : tested.test().entries();
    return new Night(
        summary.fitted(),
        fit.entries() + heldOut,
        fit.users(),
        fit.items(),
        fit.rank(),
        tested == null ? null : Score.of(tested, drawn.source()),
        forced);
  }
}
