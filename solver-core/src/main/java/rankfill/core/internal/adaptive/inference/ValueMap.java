package rankfill.core.internal.adaptive.inference;

import java.io.Serializable;
import rankfill.core.internal.Hashing;

/**
 * What is done to values that are not like ratings before the fit sees them: they are capped, or
 * put in each item's own units.
 *
 * @param itemCenters and {@code itemUnits} are empty if all items share their units
 * @param holdsBack whether a tenth of the entries is left out, to judge this map by
 */
public record ValueMap(
    double least, double greatest, double[] itemCenters, double[] itemUnits, boolean holdsBack)
    implements Serializable {
  public static final ValueMap NONE = capping(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  public static final int HELD_BACK_ONE_IN = 10;

  public static ValueMap capping(double least, double greatest) {
    return new ValueMap(least, greatest, new double[0], new double[0], false);
  }

  public boolean caps() {
    return Double.isFinite(least) || Double.isFinite(greatest);
  }

  public boolean hasItemUnits() {
    return itemUnits.length > 0;
  }

  public ValueMap holdingBack() {
    return new ValueMap(least, greatest, itemCenters, itemUnits, true);
  }

  double apply(double value, int item) {
    return hasItemUnits()
        ? (value - itemCenters[item]) / itemUnits[item]
        : Math.max(least, Math.min(greatest, value));
  }

  public static boolean isHeldBack(int user, int item) {
    return Hashing.uniform(Hashing.mix(user, item)) * HELD_BACK_ONE_IN < 1;
  }
}
