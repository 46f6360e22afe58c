package rankfill.core.internal.ranking;

import static rankfill.core.internal.ranking.Reason.SignalKind.REPEATS;
import static rankfill.core.internal.ranking.Reason.SignalKind.SEQUENCE;
import static rankfill.core.internal.ranking.Reason.SignalKind.TASTE;
import static rankfill.core.internal.ranking.Reason.SignalKind.TREND;

import java.util.List;
import java.util.Locale;
import rankfill.core.internal.ranking.Reason.SignalKind;

/**
 * A number that speaks for or against listing an item for a user. The score of a model with times
 * is a weighted sum of all of them, and docs/ranking.md gives their formulas.
 *
 * <p>Evidence, such as the factors' product, enters twice, through two curves that level off. The
 * WEAK one rises with the first hints, and the STRONG one only with clear evidence, so their two
 * weights let a fit learn the shape of the response.
 *
 * <p>The model folder stores the weights under these names, so a name must never change.
 */
public enum Signal {
  FACTORS_WEAK(TASTE, 1.1),
  FACTORS_STRONG(TASTE, 1.8),
  LIKENESS(TASTE, 0.9),

  // Two for each LinkSum, in its order.
  NEIGHBOURS_WEAK(TASTE, 0.18),
  NEIGHBOURS_STRONG(TASTE, 0.3),
  SUCCESSORS_SHORT_WEAK(SEQUENCE, 0.18),
  SUCCESSORS_SHORT_STRONG(SEQUENCE, 0.3),
  SUCCESSORS_LONG_WEAK(SEQUENCE, 0.3),
  SUCCESSORS_LONG_STRONG(SEQUENCE, 0.5),
  NEXT_SHORT_WEAK(SEQUENCE, 0.2),
  NEXT_SHORT_STRONG(SEQUENCE, 0.3),
  NEXT_LONG_WEAK(SEQUENCE, 0),
  NEXT_LONG_STRONG(SEQUENCE, 0),

  // Products, because two sources that agree may say more, or less, than their sum.
  FACTORS_AND_NEXT(SEQUENCE, 0),
  FACTORS_AND_SUCCESSORS(SEQUENCE, 0),
  SUCCESSORS_AND_NEXT(SEQUENCE, 0),
  LIKENESS_AND_SUCCESSORS(SEQUENCE, 0),

  // These depend on the item alone.
  TREND_SHORTEST(TREND, 0),
  TREND_SHORT(TREND, 0.05),
  TREND_MIDDLE(TREND, 0.25),
  TREND_LONG(TREND, 0.25),
  HIGH_TREND_SHORT(TREND, 0),
  HIGH_TREND_MIDDLE(TREND, 0),
  HIGH_TREND_LONG(TREND, 0),
  TREND_WITH_REPEATS(TREND, 0),
  AMONG_LAST_EVENTS(TREND, 0),
  POPULARITY(TREND, -0.15),
  ITEM_AGE(TREND, 0),
  ITEM_REPEATS(TREND, 0),

  // These are 0 unless the user has had the item.
  KNOWN(REPEATS, 0.7),
  OWN_COUNT(REPEATS, 0.25),
  OWN_SHORTEST(REPEATS, 0),
  OWN_SHORT(REPEATS, 0),
  OWN_LONG(REPEATS, 0.2),
  OWN_LAST(REPEATS, 0.05),
  KNOWN_AND_USER_REPEATS(REPEATS, 0.35),
  KNOWN_AND_ITEM_REPEATS(REPEATS, 0.35),
  KNOWN_AND_TREND(REPEATS, -0.15),
  KNOWN_AND_POPULARITY(REPEATS, 0),
  KNOWN_AND_FACTORS(REPEATS, -0.5),
  KNOWN_AND_NEIGHBOURS(REPEATS, 0),
  KNOWN_AND_SUCCESSORS(REPEATS, 0);

  public static final List<Signal> ALL = List.of(values());

  /** The signals that depend on the item alone. They are consecutive. */
  static final List<Signal> OF_ITEMS = ALL.subList(TREND_SHORTEST.column(), KNOWN.column());

  private final SignalKind kind;
  private final double defaultWeight;

  Signal(SignalKind kind, double defaultWeight) {
    this.kind = kind;
    this.defaultWeight = defaultWeight;
  }

  public SignalKind kind() {
    return kind;
  }

  /** A weight that is typical of public logs. The less data a fit has, the closer it stays. */
  public double defaultWeight() {
    return defaultWeight;
  }

  /** Whether the signal stays within ±1. The others are logarithms, with a far wider range. */
  public boolean bounded() {
    return kind == TASTE
        || kind == SEQUENCE
        || this == KNOWN_AND_NEIGHBOURS
        || this == KNOWN_AND_SUCCESSORS;
  }

  /** The signal's place in a row of values or of weights. */
  @SuppressWarnings("EnumOrdinal") // Such rows are never stored.
  public int column() {
    return ordinal();
  }

  /** The name in the model folder. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
