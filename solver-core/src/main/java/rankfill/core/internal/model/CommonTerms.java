package rankfill.core.internal.model;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;

/**
 * The terms that every kind of model has.
 *
 * @param searchedEntries the number of entries when a fit last searched for the rank or the ridge.
 *     It shrinks as those entries go, and is 0 if the search was cut short
 * @param searchedSettings a hash of that search's settings, or 0 if they are not known
 * @param nonnegative whether features must not be negative
 * @param clipMin the least prediction, which may be infinite
 * @param placements for each side whose attributes the fit had, how they place an id without
 *     entries
 */
public record CommonTerms(
    long searchedEntries,
    long searchedSettings,
    boolean nonnegative,
    double clipMin,
    double clipMax,
    Map<Side, Placement> placements)
    implements Serializable {
  /** The terms as a solver leaves them: they do not clip, and place nothing. */
  public CommonTerms(long searchedEntries, boolean nonnegative) {
    this(
        searchedEntries,
        0,
        nonnegative,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        Map.of());
  }

  public CommonTerms searchedOn(long entries, long settings) {
    return new CommonTerms(entries, settings, nonnegative, clipMin, clipMax, placements);
  }

  public double clip(double score) {
    return Math.max(clipMin, Math.min(clipMax, score));
  }

  public CommonTerms clippedTo(double min, double max) {
    return new CommonTerms(searchedEntries, searchedSettings, nonnegative, min, max, placements);
  }

  public @Nullable Placement placement(Side side) {
    return placements.get(side);
  }

  /** With a side's placement, or without one if it is null. */
  public CommonTerms with(Side side, @Nullable Placement placement) {
    Map<Side, Placement> all = new HashMap<>(placements);
    all.compute(side, (key, old) -> placement);
    return new CommonTerms(
        searchedEntries, searchedSettings, nonnegative, clipMin, clipMax, Map.copyOf(all));
  }
}
