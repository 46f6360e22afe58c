package rankfill.core.internal.dense;

import java.util.stream.IntStream;

/** Data by row, from which any rows can be picked in any order. */
public interface SelectableRows<T extends SelectableRows<T>> extends RowData<T> {
  /** The chosen rows in the given order. A negative index gives a row that is empty or all zero. */
  T select(int[] chosen);

  @Override
  default T slice(int from, int to) {
    return select(IntStream.range(from, to).toArray());
  }
}
