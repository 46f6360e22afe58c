package rankfill.core.internal.implicit;

import java.util.List;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;

/** Work on the counts of entries of one side, wherever its rows lie. */
final class EntryCounts {
  private EntryCounts() {}

  /** Lowers each id's count by the number of times that it is listed. */
  static Rows<RowCounts> without(Rows<RowCounts> counts, int[] ids) {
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
  static RowCounts whole(Rows<RowCounts> counts) {
    return counts.reduce(
        (piece, span) -> piece, (earlier, later) -> RowData.joined(List.of(earlier, later)));
  }
}
