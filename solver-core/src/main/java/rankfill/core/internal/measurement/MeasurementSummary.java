package rankfill.core.internal.measurement;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Moments;

/** The sizes and spreads of all measurements, from one pass. Means are weighted. */
public final class MeasurementSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  /** More distinct values than a rating scale has. */
  private static final int MOST_DISTINCT = 64;

  /** Below this mean squared norm, the fit's squares underflow. */
  private static final double LEAST_SQUARED_NORM = 1e-40;

  private final int[] userTerms;
  private final int[] itemTerms;
  private final Moments values = new Moments();
  private final Moments centred = new Moments();
  private final Set<Double> distinct = new HashSet<>();
  private long count;
  private long terms;
  private long heldOut;
  private long fingerprint;
  private double squaredNorms;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private boolean plainCells = true;

  private MeasurementSummary(int users, int items) {
    userTerms = new int[users];
    itemTerms = new int[items];
  }

  /** Refuses measurements that say nothing of any cell. */
  public static MeasurementSummary of(MeasurementEngine engine, double center, long seed) {
    int users = engine.size(Side.USERS);
    int items = engine.size(Side.ITEMS);
    MeasurementSummary all =
        engine.reduce(
            Engine.Nothing.NOTHING,
            Integer.BYTES * ((long) users + items),
            (block, nothing) ->
                new MeasurementSummary(users, items).add(block, center, Subset.heldOut(seed)),
            MeasurementSummary::merge);
    require(all.count > 0, "There are no measurements to fit.");
    require(
        all.meanSquaredNorm() >= LEAST_SQUARED_NORM,
        "The measurements' coefficients are all 0, or about 1e-20 or smaller.");
    return all;
  }

  private MeasurementSummary add(MeasurementBlock block, double center, Subset held) {
    count = block.size();
    terms = block.terms();
    fingerprint = block.fingerprint();
    for (int i = 0; i < block.size(); i++) {
      double value = block.values()[i];
      double weight = block.weights()[i];
      values.add(weight, value, 0);
      centred.add(weight, block.centred(i, center), 0);
      min = Math.min(min, value);
      max = Math.max(max, value);
      if (distinct.size() < MOST_DISTINCT) {
        distinct.add(value + 0.0);
      }
      heldOut += held.has(block.keys()[i]) ? 1 : 0;
      int from = block.start()[i];
      int to = block.start()[i + 1];
      plainCells &= to == from + 1 && block.coefficients()[from] == 1;
      for (int t = from; t < to; t++) {
        squaredNorms += weight * block.coefficients()[t] * block.coefficients()[t];
        userTerms[block.rows()[t]]++;
        itemTerms[block.columns()[t]]++;
      }
    }
    return this;
  }

  private MeasurementSummary merge(MeasurementSummary other) {
    for (Side side : Side.values()) {
      int[] mine = terms(side);
      Arrays.setAll(
          mine, i -> (int) Math.min(Integer.MAX_VALUE, (long) mine[i] + other.terms(side)[i]));
    }
    values.add(other.values.weight, other.values.mean, other.values.squares);
    centred.add(other.centred.weight, other.centred.mean, other.centred.squares);
    other.distinct.stream()
        .limit(distinct.size() < MOST_DISTINCT ? MOST_DISTINCT : 0)
        .forEach(distinct::add);
    count += other.count;
    terms += other.terms;
    heldOut += other.heldOut;
    fingerprint += other.fingerprint;
    squaredNorms += other.squaredNorms;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    plainCells &= other.plainCells;
    return this;
  }

  /**
   * The measurements as entries. Their values are a rating scale only if they are those of cells.
   */
  public DataSummary data() {
    return new DataSummary(
        userTerms.length,
        itemTerms.length,
        count,
        0,
        meanWeight(),
        values.mean,
        values.deviation(),
        min,
        max,
        plainCells ? distinct.size() : 0,
        fingerprint);
  }

  /** The terms of all measurements together. */
  public long terms() {
    return terms;
  }

  /** How many terms each row of a side is in. Not a copy. */
  public int[] terms(Side side) {
    return side == Side.USERS ? userTerms : itemTerms;
  }

  long count() {
    return count;
  }

  long heldOut() {
    return heldOut;
  }

  double meanWeight() {
    return values.weight / count;
  }

  /** The mean of Σ coefficient² over the measurements. */
  double meanSquaredNorm() {
    return squaredNorms / values.weight;
  }

  double centredMean() {
    return centred.mean;
  }

  double centredDeviation() {
    return centred.deviation();
  }

  /** The root mean square of the centred values. */
  double spread() {
    return Math.hypot(centred.deviation(), centred.mean);
  }

  /** Whether these could be the entries of an ordinary fit. */
  boolean couldBeEntries() {
    return plainCells && count <= (long) userTerms.length * itemTerms.length;
  }
}
