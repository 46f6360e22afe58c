package rankfill.core.internal.model;

import java.io.Serializable;
import java.util.Map;
import rankfill.core.RankingGoal;

/**
 * What a fit with times learned about ranking. The components' names are keys of the model folder's
 * metadata.
 *
 * @param horizon the share of the events that took as long as lists must serve. The half-lives of
 *     the signals are multiples of it
 * @param meanWeight the mean weight of an event, which every weight is divided by
 * @param signals for each signal by name, its weight for an average user, followed by what each of
 *     a user's traits adds to that
 * @param shares for each kind of signal by name, its share in the scores of the listed items
 * @param judgedUsers the users from whose latest events the weights were learned; 0 if they are the
 *     default ones
 */
public record RankerWeights(
    RankingGoal goal,
    double horizon,
    double meanWeight,
    EventAges ages,
    Map<String, double[]> signals,
    Map<String, Double> shares,
    int judgedUsers)
    implements Serializable {
  /** The same weights, for a model of other events. */
  public RankerWeights on(double otherMeanWeight, EventAges otherAges) {
    return new RankerWeights(
        goal, horizon, otherMeanWeight, otherAges, signals, shares, judgedUsers);
  }

  /** With the weights that were learned from so many users. */
  public RankerWeights learned(
      Map<String, double[]> weights, Map<String, Double> kinds, int users) {
    return new RankerWeights(goal, horizon, meanWeight, ages, weights, kinds, users);
  }
}
