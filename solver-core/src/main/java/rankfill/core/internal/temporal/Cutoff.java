package rankfill.core.internal.temporal;

import java.io.Serializable;
import java.util.stream.DoubleStream;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.engine.Rows;

/**
 * Divides the events into the past, from which the signals are taken, and the latest ones, which
 * are held back for the signals to predict. It applies to every {@code stride}-th user.
 *
 * @param times for each of those users, the time from which events are held back. A single time
 *     applies to all
 */
record Cutoff(int stride, double[] times) implements Serializable {
  /** Under the goal "next", so many users at most give up their last event. */
  private static final int MOST_USERS = 6500;

  /** Bounds the table of times where hardly any user has two events. */
  private static final int MOST_TIMES = 100_000;

  /** Holds back all events from one time on. */
  static Cutoff at(double time) {
    return new Cutoff(1, new double[] {time});
  }

  /** Holds back the last event of a sample of the users, with any others at the same time. */
  static Cutoff lastEvents(Rows<EventLog> logs) {
    double eligible =
        logs.sum(
                (log, span) -> {
                  double[] count = {0};
                  for (int row = 0; row < log.rows(); row++) {
                    count[0] += lastTime(log, row) < Double.POSITIVE_INFINITY ? 1 : 0;
                  }
                  return count;
                })[0];
    int stride = Math.max((int) Math.ceil(eligible / MOST_USERS), logs.count() / MOST_TIMES + 1);
    return new Cutoff(
        stride,
        logs.reduce(
            (log, span) -> {
              DoubleStream.Builder times = DoubleStream.builder();
              for (int row = Math.floorMod(-span.first(), stride);
                  row < log.rows();
                  row += stride) {
                times.add(lastTime(log, row));
              }
              return times.build().toArray();
            },
            TimeSample::concatenated));
  }

  /** The time of a user's last event, or +∞ if no event came before that time. */
  private static double lastTime(EventLog log, int row) {
    int first = log.start(row);
    int last = log.start(row + 1) - 1;
    return last > first && log.time(first) < log.time(last)
        ? log.time(last)
        : Double.POSITIVE_INFINITY;
  }

  boolean isPast(int user, double time) {
    return user % stride != 0 || time < times[Math.min(user / stride, times.length - 1)];
  }
}
