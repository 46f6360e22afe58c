package rankfill.internal.read;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.IdType;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.Times;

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
  long totals;

  /** Rows of an event log that were left out. */
  long withoutId;

  long notPositive;
  long dislikes;

  final Times times;
  long withoutTime;
  double earliest = Double.POSITIVE_INFINITY;
  double latest = Double.NEGATIVE_INFINITY;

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

  Tally(ReadOptions options) {
    times = new Times(options.dateOrder);
  }

  void noteTimes(Triples read) {
    for (int e = 0; read.timed() && e < read.size(); e++) {
      if (read.time(e) == Triples.NO_TIME) {
        withoutTime++;
      } else {
        earliest = Math.min(earliest, read.time(e));
        latest = Math.max(latest, read.time(e));
      }
    }
  }

  /** Adds the counts of another. */
  void add(Tally other) {
    entries += other.entries;
    empty += other.empty;
    bad += other.bad;
    totals += other.totals;
    withoutId += other.withoutId;
    notPositive += other.notPositive;
    dislikes += other.dislikes;
    times.merge(other.times);
    withoutTime += other.withoutTime;
    earliest = Math.min(earliest, other.earliest);
    latest = Math.max(latest, other.latest);
    legacy |= other.legacy;
    userType = userType.widen(other.userType);
    itemType = itemType.widen(other.itemType);
    markers.merge(other.markers);
    lookalikes.merge(other.lookalikes);
  }
}
