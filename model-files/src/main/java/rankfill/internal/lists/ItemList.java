package rankfill.internal.lists;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.Reason;
import rankfill.core.internal.ranking.TopK;

/**
 * One finished list, by the items' indices in a model.
 *
 * @param fallBack whether the model knew nothing of the user, and listed what it lists for anyone
 * @param reasons one for each item, or null if none were asked for
 */
public record ItemList(
    int[] items, double[] scores, boolean fallBack, @Nullable List<Reason> reasons) {
  public static ItemList of(TopK.Best best, @Nullable List<Reason> reasons) {
    return new ItemList(best.candidates(), best.scores(), best.query() == Factors.UNKNOWN, reasons);
  }

  public int size() {
    return items.length;
  }

  /** The word that tells users whose list this is. */
  public String source() {
    return fallBack ? "popular" : "model";
  }

  /** The word for the reason of the item at a place. Reasons must have been asked for. */
  public String reason(int place) {
    return requireNonNull(reasons).get(place).kind().label();
  }

  /** The id of the history's item that adds most to the item at a place, or null if none does. */
  public @Nullable Object because(int place, Model model) {
    int item = requireNonNull(reasons).get(place).because();
    return item == Factors.UNKNOWN ? null : model.id(Side.ITEMS, item);
  }
}
