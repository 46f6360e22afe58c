package rankfill.core.internal.ranking;

import java.util.List;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.ItemLists;

/**
 * A number that describes a user, and is near 0 for a typical one. The weight of every {@link
 * Signal} is a linear function of the traits, so that, say, trends can count more for a user with a
 * short history. The model folder stores each signal's coefficients in this order.
 */
public enum Trait {
  /** Always 1. */
  CONSTANT,
  /** How many events the user has. */
  ACTIVITY,
  /** How long ago the user's last event was. */
  IDLENESS,
  /** How popular the user's latest items are. */
  MAINSTREAM,
  /** How often the user's latest items were among the usual successors of the one before. */
  PREDICTABILITY;

  public static final List<Trait> ALL = List.of(values());

  private static final double DECAY = 0.7;
  private static final int USUAL_SUCCESSORS = 20;

  /** The share of usual successors that is assumed of a user without events. */
  private static final double TYPICAL_SHARE = 0.3;

  static double[] of(History history, ItemSignals items, double horizon) {
    WeightedItems recent = history.recentItems(DECAY);
    double[] traits = new double[ALL.size()];
    for (int k = 0; k < traits.length; k++) {
      traits[k] =
          switch (ALL.get(k)) {
            case CONSTANT -> 1;
            case ACTIVITY -> (Math.log(history.size() + 1.0) - 3) / 2;
            case IDLENESS ->
                history.size() == 0
                    ? 0
                    : Math.log(history.ages[history.size() - 1] / horizon + 1 / 16.0) / 2;
            case MAINSTREAM -> mainstream(recent, items);
            case PREDICTABILITY -> predictability(recent, items.links(Extra.SUCCESSORS));
          };
    }
    return traits;
  }

  private static double mainstream(WeightedItems recent, ItemSignals items) {
    double typical = items.typical(Signal.POPULARITY);
    double sum = 0;
    for (int e = 0; e < recent.items().length; e++) {
      sum += recent.weights()[e] * (items.value(recent.items()[e], Signal.POPULARITY) - typical);
    }
    return sum / (recent.total() + 0.5);
  }

  private static double predictability(WeightedItems recent, ItemLists successors) {
    double usual = TYPICAL_SHARE;
    double all = 1;
    for (int e = 1; e < recent.items().length; e++) {
      int first = successors.start()[recent.items()[e - 1]];
      int end = Math.min(first + USUAL_SUCCESSORS, successors.start()[recent.items()[e - 1] + 1]);
      for (int link = first; link < end; link++) {
        usual += successors.items()[link] == recent.items()[e] ? recent.weights()[e] : 0;
      }
      all += recent.weights()[e];
    }
    return 3 * (usual / all - TYPICAL_SHARE);
  }
}
