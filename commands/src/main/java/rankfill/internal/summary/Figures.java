package rankfill.internal.summary;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.internal.json.Records;

/**
 * How one model or baseline did on the test entries.
 *
 * @param unseen the entries whose user or item the model does not know
 * @param errors null for events, which have no values to predict
 * @param ranking null unless lists were judged. They leave out the items that a user has had
 * @param withRepeats for a model with times, the figures of lists that may hold such items too
 */
public record Figures(
    long entries,
    long unseen,
    @Nullable Errors errors,
    @Nullable Ranking ranking,
    @Nullable Figures withRepeats)
    implements Serializable {
  public Figures(long entries, long unseen, @Nullable Errors errors, @Nullable Ranking ranking) {
    this(entries, unseen, errors, ranking, null);
  }

  /**
   * Errors of predicted values.
   *
   * @param nmae MAE over the range of the training values, or null if they are all equal
   */
  public record Errors(double rmse, double mae, @Nullable Double nmae)
      implements Records.Inline, Records.WithNulls, Serializable {}

  /**
   * The quality of lists of length {@code k}, as means over the users who have a test entry.
   *
   * @param coverage the share of the model's items that are in any of the lists
   */
  public record Ranking(
      int k, long users, double recall, double ndcg, double precision, double map, double coverage)
      implements Records.Inline, Serializable {}
}
