package rankfill.internal.read.table;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.TimeScale;
import rankfill.internal.read.option.ReadOptions.DateOrder;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Times;

/** Reads the labels of a table's rows as times, if that is what they are. */
final class RowTimes {
  private RowTimes() {}

  /**
   * Each row's time, or null if the rows are simply to be counted. Numbers are times only if they
   * rise or fall throughout, since others are ids. Dates may stand in any order, unless they
   * repeat, as they do where the series of several shops stand one below the other.
   */
  static double @Nullable [] of(List<String> labels) {
    String first = labels.get(0);
    if (first.matches("\\d\\d?:\\d\\d(:\\d\\d)?")) {
      return ifSorted(read(labels, RowTimes::secondOfDay));
    }
    if (Numbers.looksNumeric(first) || !Times.isDate(first)) {
      double[] numbers = ifSorted(read(labels, Numbers::roughly));
      return numbers == null ? null : evenlyCounted(numbers);
    }
    List<double[]> readings =
        Stream.of(DateOrder.DMY, DateOrder.MDY)
            .map(order -> read(labels, new Times(order)::of))
            .filter(Objects::nonNull)
            .toList();
    // If day and month are in doubt, the reading in which the rows are sorted is the right one.
    double[] sorted =
        readings.stream()
            .filter(times -> ifSorted(times) != null)
            .min(Comparator.comparingDouble(times -> Math.abs(times[times.length - 1] - times[0])))
            .orElse(null);
    boolean clear =
        !readings.isEmpty() && Arrays.equals(readings.get(0), readings.get(readings.size() - 1));
    return sorted == null
            && clear
            && Arrays.stream(readings.get(0)).distinct().count() == labels.size()
        ? readings.get(0)
        : sorted;
  }

  private static double @Nullable [] read(List<String> labels, ToDoubleFunction<String> time) {
    try {
      double[] times = labels.stream().mapToDouble(time).toArray();
      return Arrays.stream(times).allMatch(Double::isFinite) ? times : null;
    } catch (BadRow e) {
      return null;
    }
  }

  private static double secondOfDay(String label) {
    String[] parts = (label + ":0:0").split(":", -1);
    return 3600 * Numbers.roughly(parts[0])
        + 60 * Numbers.roughly(parts[1])
        + Numbers.roughly(parts[2]);
  }

  /** Days such as 20240131 and months such as 202401 are further apart as numbers than in time. */
  private static double[] evenlyCounted(double[] numbers) {
    double least = Math.min(numbers[0], numbers[numbers.length - 1]);
    double most = Math.max(numbers[0], numbers[numbers.length - 1]);
    if (least > 180000
        && most < 220000
        && Arrays.stream(numbers).allMatch(x -> x % 100 >= 1 && x % 100 <= 12)) {
      return Arrays.stream(numbers).map(x -> 12 * Math.floor(x / 100) + x % 100).toArray();
    }
    double[] seconds = Arrays.stream(numbers).map(TimeScale.of(least, most)::seconds).toArray();
    return Arrays.stream(seconds).allMatch(Double::isFinite) ? seconds : numbers;
  }

  private static double @Nullable [] ifSorted(double @Nullable [] times) {
    if (times == null) {
      return null;
    }
    double direction = Math.signum(times[times.length - 1] - times[0]);
    return direction != 0
            && IntStream.range(1, times.length)
                .allMatch(k -> direction * (times[k] - times[k - 1]) >= 0)
        ? times
        : null;
  }
}
