package rankfill.internal.read.text;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import rankfill.core.internal.data.TimeScale;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.option.ReadOptions;

/** What one field looks like in the sample: the evidence from which its role is judged. */
public final class FieldProfile {
  public static final int LARGEST_RATING = 10;

  /** Seconds since 1970, from 1989 to 2039. */
  private static final double FIRST_SECOND = 6e8;

  private static final double LAST_SECOND = 2.2e9;

  /** The share of cells that decides a field's kind, so that a few bad rows do not. */
  private static final double MOSTLY = 0.9;

  /** A rating scale has at most this many steps: halves from 0 to 10. */
  private static final int MOST_STEPS = 21;

  private final List<String> cells;
  private final Set<String> distinct = new HashSet<>();
  private int gaps;

  /** The gaps that are the user's marker, such as 99, which is also an id. */
  private int marked;

  private int numbers;
  private int fractions;
  private int usual;
  private int floats;
  private int seconds;
  private int days;
  private int rises;
  private int steps;
  private int falls;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  public FieldProfile(List<String> cells, ReadOptions options) {
    this.cells = cells;
    double last = Double.NaN;
    for (String cell : cells) {
      if (Numbers.isGap(cell, options)) {
        gaps++;
        marked += Numbers.isGapWord(cell) ? 0 : 1;
        continue;
      }
      distinct.add(cell);
      double value = Numbers.roughly(cell);
      if (!Double.isNaN(value)) {
        addNumber(cell, value, value - last);
        last = value;
      } else if (!Double.isNaN(Numbers.truth(cell))) {
        addNumber(cell, Numbers.truth(cell), Double.NaN);
      }
    }
  }

  /** The profile of each field of some rows. */
  public static List<FieldProfile> of(List<Sample.Row> rows, int width, ReadOptions options) {
    IntFunction<FieldProfile> profile = lazily(rows, options);
    List<FieldProfile> profiles = new ArrayList<>();
    for (int field = 0; field < width; field++) {
      profiles.add(profile.apply(field));
    }
    return profiles;
  }

  /** The same, each made when it is first asked for. */
  public static IntFunction<FieldProfile> lazily(List<Sample.Row> rows, ReadOptions options) {
    Map<Integer, FieldProfile> made = new HashMap<>();
    return field -> {
      FieldProfile profile = made.get(field);
      if (profile == null) {
        List<String> cells = new ArrayList<>(rows.size());
        for (Sample.Row row : rows) {
          cells.add(row.cell(field));
        }
        profile = new FieldProfile(cells, options);
        made.put(field, profile);
      }
      return profile;
    };
  }

  private void addNumber(String cell, double value, double step) {
    numbers++;
    min = Math.min(min, value);
    max = Math.max(max, value);
    rises += step > 0 ? 1 : 0;
    steps += step == 1 ? 1 : 0;
    falls += step < 0 ? 1 : 0;
    // Also in thousandths, millionths and billionths of a second, and as a date such as 20240131.
    double time =
        value >= 1e17
            ? value / 1e9
            : value >= 1e14 ? value / 1e6 : value >= 1e11 ? value / 1e3 : value;
    boolean date =
        value > 19700100
            && value < 21000000
            && !Double.isNaN(TimeScale.COMPACT_DATES.seconds(value));
    days += date ? 1 : 0;
    seconds += date || (time >= FIRST_SECOND && time <= LAST_SECOND) ? 1 : 0;
    if (value != Math.rint(value)) {
      fractions++;
    } else if (cell.equals(Long.toString((long) value)) || Ids.parse(cell) != null) {
      usual++;
    } else if (IdSpelling.floating(cell) != null) {
      floats++;
    }
  }

  public List<String> cells() {
    return cells;
  }

  /** The number of rows. */
  public int size() {
    return cells.size();
  }

  private int filled() {
    return cells.size() - gaps;
  }

  public double min() {
    return min;
  }

  public double max() {
    return max;
  }

  public boolean isEmpty() {
    return filled() == 0;
  }

  public boolean hasGaps() {
    return gaps > 0;
  }

  public boolean hasFractions() {
    return fractions > 0;
  }

  /** Whether it has a number at all. */
  public boolean hasNumbers() {
    return numbers > 0;
  }

  /** Whether its cells are mostly numbers or gaps. */
  public boolean isNumeric() {
    return numbers >= MOSTLY * filled();
  }

  public boolean isText() {
    return 2 * (filled() - numbers) > cells.size();
  }

  /** Whether no cell is a gap or comes twice, as in a key. */
  public boolean isDistinct() {
    return distinct.size() + Math.min(1, marked) == cells.size();
  }

  public boolean repeats() {
    return distinct.size() < filled();
  }

  public boolean isConstant() {
    return distinct.size() == 1;
  }

  /** Whether it could hold ids: no gaps, and no fractions. */
  public boolean couldBeIds() {
    return gaps == marked && (fractions == 0 || isText());
  }

  public boolean isWhole() {
    return numbers == filled() && numbers > 0 && fractions == 0;
  }

  /** Whether it counts up by ones. */
  public boolean isRunning() {
    return isRising() && steps >= numbers - 1 - marked;
  }

  public boolean isRising() {
    return gaps == marked && marked <= 1 && isWhole() && rises == numbers - 1;
  }

  public boolean isSorted() {
    return isWhole() && falls == 0;
  }

  /** Whether it looks like ratings: a few small values. */
  public boolean isRatingScale() {
    return numbers > 0
        && isNumeric()
        && distinct.size() <= MOST_STEPS
        && min >= -LARGEST_RATING
        && max <= LARGEST_RATING;
  }

  /** Whether it holds times as numbers. Ids can look like that too. */
  public boolean isEpoch() {
    return seconds > 0 && seconds >= MOSTLY * filled();
  }

  /** Whether all its numbers are days such as 20240131, which few sets of ids are. */
  public boolean isCompactDays() {
    return days > 0 && days == filled();
  }

  public boolean isMostlyDistinct() {
    return distinct.size() >= MOSTLY * filled();
  }

  /** Whether it holds dates or times of day, written out. */
  public boolean isDate() {
    return isText() && cells.stream().filter(cell -> isDate(cell)).count() >= MOSTLY * filled();
  }

  private static boolean isDate(String cell) {
    return Times.isDate(cell) || (cell.indexOf(':') > 0 && cell.matches("\\d\\d?:\\d\\d:\\d\\d.*"));
  }

  public boolean isTime() {
    return isEpoch() || isDate();
  }

  /** Whether it could hold the entries' values. */
  public boolean couldBeValues() {
    return hasNumbers() && !isText() && !isEpoch();
  }

  public IdSpelling spelling() {
    if (floats > 0 && usual == 0 && floats >= MOSTLY * filled()) {
      return IdSpelling.FLOATS;
    }
    return usual > 0 && usual + floats == filled() ? IdSpelling.WHOLE : IdSpelling.AS_WRITTEN;
  }
}
