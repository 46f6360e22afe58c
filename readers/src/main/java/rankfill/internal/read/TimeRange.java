package rankfill.internal.read;

import java.io.Serializable;
import rankfill.core.internal.data.TimeScale;

/** The earliest and the latest time of some entries. Those without a time do not count. */
public record TimeRange(double earliest, double latest) implements Serializable {
  /** One of these times as it stands in a message. */
  public String format(double time) {
    return TimeScale.of(earliest, latest).format(time);
  }

  /** Whether the earliest time is in one unit and the latest in another, such as milliseconds. */
  boolean mixesUnits() {
    TimeScale first = TimeScale.of(earliest, earliest);
    TimeScale last = TimeScale.of(latest, latest);
    return first != last && first != TimeScale.COUNTER && last != TimeScale.COUNTER;
  }
}
