package rankfill.internal.read;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.IdType;

/** All that is known of a batch but its entries: small enough to send to the driver. */
public final class Tally implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The index of the batch's split. */
  int split;

  /** The split's lines, in its last batch. */
  long lines;

  long rows;
  long entries;
  long empty;
  long bad;

  /** Rows of an event log that were left out. */
  long withoutId;

  long notPositive;

  /** The first entry. */
  @Nullable Object user;

  @Nullable Object item;
  double value;

  final MarkerCheck markers = new MarkerCheck();
  final Lookalikes lookalikes = new Lookalikes();

  /** Whether some text was not UTF-8. */
  boolean legacy;

  /** Whether some record spanned lines. */
  boolean joined;

  IdType userType = IdType.INT;
  IdType itemType = IdType.INT;

  /** The first bad row, or the one that ended the reading. Its line counts within the split. */
  @Nullable String reason;

  String text = "";
  long line;
  boolean fatal;

  /** Adds the counts of another. */
  void add(Tally other) {
    entries += other.entries;
    empty += other.empty;
    bad += other.bad;
    withoutId += other.withoutId;
    notPositive += other.notPositive;
    legacy |= other.legacy;
    userType = userType.widen(other.userType);
    itemType = itemType.widen(other.itemType);
    markers.merge(other.markers);
    lookalikes.merge(other.lookalikes);
  }
}
