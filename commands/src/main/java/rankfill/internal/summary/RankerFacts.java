package rankfill.internal.summary;

import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.RankingGoal;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.model.Terms;

/** What a summary says of a ranking by time. The components are those of {@link RankerWeights}. */
public record RankerFacts(
    RankingGoal goal, double horizon, int judgedUsers, Map<String, Double> shares)
    implements Serializable {
  /** Returns null for a model without times. */
  static @Nullable RankerFacts of(Terms terms) {
    if (terms instanceof RankerTerms timed) {
      RankerWeights of = timed.weights();
      return new RankerFacts(of.goal(), of.horizon(), of.judgedUsers(), of.shares());
    }
    return null;
  }
}
