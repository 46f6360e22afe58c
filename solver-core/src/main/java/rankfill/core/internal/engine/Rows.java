package rankfill.core.internal.engine;

import java.io.Serializable;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;

/**
 * Data for every row of one side, such as a factor. It lies on the driver in one piece, or on the
 * executors in a piece for each block, and a solver cannot tell which. Functions travel to the
 * pieces, so they must capture only small things, and never change their arguments: one may run
 * again after a failure, or each time its result is used.
 *
 * @param <T> the data of one piece
 */
public interface Rows<T> {
  /** Work on one piece. */
  interface Task<T, R> extends Serializable {
    R run(T piece, Span span);
  }

  /** Work on two pieces for the same rows. */
  interface PairTask<T, U, R> extends Serializable {
    R run(T piece, U other, Span span);
  }

  /** Joins the results of earlier and later rows. It may change and return the first. */
  interface Merge<S> extends Serializable {
    S merge(S earlier, S later);
  }

  interface Saver<T> extends Serializable {
    void save(T piece, Snapshot snapshot);
  }

  interface Restorer<T> extends Serializable {
    T restore(Snapshot snapshot);
  }

  Side side();

  /** The rows in all pieces together. */
  int count();

  <R> Rows<R> map(Task<T, R> task);

  /** Maps these and other rows of the same side together. */
  <U, R> Rows<R> zip(Rows<U> other, PairTask<T, U, R> task);

  /**
   * Brings something small to the driver. The pieces' results are merged in the order of their
   * rows.
   */
  <S> S reduce(Task<T, S> task, Merge<S> merge);

  /**
   * The same for results of about so many bytes each, which may be too large to travel together.
   */
  default <S> S reduce(long bytes, Task<T, S> task, Merge<S> merge) {
    return reduce(task, merge);
  }

  /** Adds up arrays of equal length. */
  default double[] sum(Task<T, double[]> task) {
    return reduce(task, Rows::add);
  }

  /**
   * Says that these rows will be used several times, until {@link Engine#releaseAllBut} leaves them
   * out. What {@link Engine#update} returns is kept already.
   */
  default Rows<T> kept() {
    return this;
  }

  /** Says that these rows will be used until the engine is closed. */
  default Rows<T> pinned() {
    return this;
  }

  /**
   * All rows in one piece. A solver asks this only of a side that is not {@link
   * Engine#distributedSide}.
   */
  T whole();

  /** Stores the rows for {@link Engine#restore}. */
  void save(Snapshot snapshot, Saver<T> saver);

  /** Adds the second array to the first, and returns that. */
  static double[] add(double[] sum, double[] more) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += more[k];
    }
    return sum;
  }
}
