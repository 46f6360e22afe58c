package rankfill.core.internal.engine;

import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.dense.RowData;

/** The number of entries in each row. */
public record RowCounts(int[] counts) implements RowData<RowCounts> {
  public static RowCounts of(Block block) {
    int[] counts = new int[block.rows()];
    for (int row = 0; row < counts.length; row++) {
      counts[row] = block.start(row + 1) - block.start(row);
    }
    return new RowCounts(counts);
  }

  public int get(int row) {
    return counts[row];
  }

  @Override
  public RowCounts slice(int from, int to) {
    return new RowCounts(Arrays.copyOfRange(counts, from, to));
  }

  @Override
  public RowCounts stack(List<RowCounts> parts) {
    return new RowCounts(parts.stream().flatMapToInt(part -> Arrays.stream(part.counts)).toArray());
  }

  /** Lowers each id's count by the number of times that it is listed. */
  public static Rows<RowCounts> without(Rows<RowCounts> counts, int[] ids) {
    return counts.map(
        (piece, span) -> {
          int[] left = piece.counts().clone();
          for (int id : ids) {
            if (id >= span.first() && id < span.first() + left.length) {
              left[id - span.first()]--;
            }
          }
          return new RowCounts(left);
        });
  }

  /** Brings all counts of a side to the driver, where they take four bytes for each id. */
  public static RowCounts whole(Rows<RowCounts> counts) {
    return counts.reduce(
        (piece, span) -> piece, (earlier, later) -> RowData.joined(List.of(earlier, later)));
  }
}
