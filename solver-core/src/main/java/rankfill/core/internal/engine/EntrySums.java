package rankfill.core.internal.engine;

import java.io.Serializable;
import java.util.Arrays;
import rankfill.core.internal.dense.FloatMatrix;

/**
 * Answers a half step's requests for sums over the entries of some rows. The {@link RowPass}
 * decides what is summed. Sums over parts of a row's entries must add up to the sum over all of
 * them, because the entries may lie in several blocks.
 */
public interface EntrySums {
  /** The most rows in one request. */
  int group();

  /** Adds the sums that a request asks for to its answer. */
  void add(Request request, Answer answer);

  /**
   * What to sum for the rows from {@code first} up to {@code end}.
   *
   * @param round tells the pass's kinds of sums apart
   * @param vectors tables with a row for each of these rows, from 0
   */
  record Request(int round, int first, int end, FloatMatrix... vectors) implements Serializable {}

  /**
   * The sums for a request's rows, from 0.
   *
   * @param vectors a row of sums for each row; it may have no rows
   * @param scalars one sum for each row
   * @param tallies counts over all rows together
   */
  record Answer(FloatMatrix vectors, double[] scalars, long[] tallies) implements Serializable {

    /** Adds another block's answer to this one. */
    public Answer add(Answer other) {
      float[] cells = vectors.data();
      float[] more = other.vectors.data();
      for (int k = 0; k < cells.length; k++) {
        cells[k] += more[k];
      }
      Rows.add(scalars, other.scalars);
      for (int k = 0; k < tallies.length; k++) {
        tallies[k] += other.tallies[k];
      }
      return this;
    }

    /** Some of the rows. The tallies go with the first. */
    public Answer slice(int from, int to) {
      return new Answer(
          vectors.rows() == 0 ? vectors : vectors.slice(from, to),
          Arrays.copyOfRange(scalars, from, to),
          from == 0 ? tallies : new long[tallies.length]);
    }

    /** Zeroes the rows' sums. The tallies go on. */
    public Answer cleared() {
      Arrays.fill(vectors.data(), 0);
      Arrays.fill(scalars, 0);
      return this;
    }
  }
}
