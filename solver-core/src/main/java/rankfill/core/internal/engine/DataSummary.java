package rankfill.core.internal.engine;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Values;

/**
 * The size and spread of the observed entries. Means are weighted.
 *
 * @param repeats entries that were merged away because they repeated a pair
 * @param distinct the number of distinct values, counted only up to a few dozen
 * @param fingerprint a hash of all entries, whatever their order
 */
public record DataSummary(
    int users,
    int items,
    long entries,
    long repeats,
    double meanWeight,
    double mean,
    double deviation,
    double min,
    double max,
    int distinct,
    long fingerprint) {
  private static final int SCALE_STEPS = 25;
  private static final int USES_PER_STEP = 5;

  /** Whether the values look like a rating scale: a few distinct ones, each used often. */
  public boolean ratingScale() {
    return isRatingScale(distinct, entries);
  }

  public static boolean isRatingScale(int distinct, long entries) {
    return distinct > 1 && distinct <= SCALE_STEPS && entries >= (long) USES_PER_STEP * distinct;
  }

  /**
   * The summary of the same entries after their values have been transformed, or some have been
   * left out.
   */
  public DataSummary withMoments(long newEntries, double newMean, double newDeviation) {
    return new DataSummary(
        users,
        items,
        newEntries,
        repeats,
        meanWeight,
        newMean,
        newDeviation,
        min,
        max,
        distinct,
        fingerprint);
  }

  /** The root mean square of the values about a point. */
  public double spreadAbout(double center) {
    return Math.hypot(deviation, mean - center);
  }

  /**
   * Takes one pass. Rows are summed in order, so where the driver holds both sides the result is
   * the same for any block count.
   */
  public static DataSummary of(Engine engine) {
    boolean folded = engine.distributedSide() != null;
    List<BlockSummary> parts =
        engine.run(
            engine.undividedSide(),
            Engine.Nothing.NOTHING,
            folded ? 0 : 3 * Double.BYTES,
            (block, own, fixed) ->
                folded ? new BlockSummary(block).folded() : new BlockSummary(block));
    Moments moments = new Moments();
    parts.forEach(part -> part.addTo(moments));

    long entries = parts.stream().mapToLong(part -> part.entries).sum();
    require(entries > 0, "There are no observed entries to fit.");
    return new DataSummary(
        engine.size(Side.USERS),
        engine.size(Side.ITEMS),
        entries,
        parts.stream().mapToLong(part -> part.repeats).sum(),
        moments.weight / entries,
        moments.mean,
        moments.deviation(),
        parts.stream().mapToDouble(part -> part.min).min().orElseThrow(),
        parts.stream().mapToDouble(part -> part.max).max().orElseThrow(),
        (int)
            parts.stream()
                .flatMapToDouble(part -> Arrays.stream(part.seen, 0, part.distinct))
                .distinct()
                .limit(SCALE_STEPS + 1)
                .count(),
        parts.stream().mapToLong(part -> part.fingerprint).sum());
  }

  /** One block's share. */
  private static final class BlockSummary implements Serializable {
    private static final long serialVersionUID = 1L;

    double[] weight;
    double[] mean;
    double[] squares;
    final double[] seen = new double[SCALE_STEPS + 1];
    final long entries;
    final long repeats;
    final long fingerprint;
    int distinct;
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;

    BlockSummary(Block block) {
      weight = new double[block.rows()];
      mean = new double[block.rows()];
      squares = new double[block.rows()];
      entries = block.entries();
      repeats = block.repeats();
      fingerprint = block.fingerprint();
      double[] recent = new double[256];
      Arrays.fill(recent, Double.NaN);
      for (int row = 0; row < block.rows(); row++) {
        if (block.start(row) < block.start(row + 1)) {
          addRow(block.values(), row, block.start(row), block.start(row + 1), recent);
        }
      }
    }

    /**
     * Merges each row into the running totals: the weight, the mean, and the sum of squares about
     * that mean.
     */
    void addTo(Moments moments) {
      for (int row = 0; row < weight.length; row++) {
        moments.add(weight[row], mean[row], squares[row]);
      }
    }

    /** Merges the rows here, so that what travels to the driver does not grow with their number. */
    BlockSummary folded() {
      Moments moments = new Moments();
      addTo(moments);
      weight = new double[] {moments.weight};
      mean = new double[] {moments.mean};
      squares = new double[] {moments.squares};
      return this;
    }

    private void addRow(Values values, int row, int from, int to, double[] recent) {
      double origin = values.value(from);
      double total = 0;
      double sum = 0;
      double sumOfSquares = 0;
      for (int e = from; e < to; e++) {
        double value = values.value(e);
        total += values.weight(e);
        sum += values.weight(e) * (value - origin);
        sumOfSquares += values.weight(e) * (value - origin) * (value - origin);
        // On a rating scale nearly every value is in this small cache, which spares the search.
        int slot = (int) ((Double.doubleToRawLongBits(value) * 0x9E3779B97F4A7C15L) >>> 56);
        if (recent[slot] != value) {
          recent[slot] = value;
          note(value + 0.0);
        }
      }
      weight[row] = total;
      mean[row] = origin + sum / total;
      squares[row] = Math.max(0, sumOfSquares - sum * (sum / total));
    }

    private void note(double value) {
      min = Math.min(min, value);
      max = Math.max(max, value);
      if (distinct < seen.length
          && Arrays.stream(seen, 0, distinct).noneMatch(known -> known == value)) {
        seen[distinct++] = value;
      }
    }
  }
}
