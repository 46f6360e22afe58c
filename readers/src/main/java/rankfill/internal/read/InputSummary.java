package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Words;
import rankfill.core.internal.model.IdType;
import rankfill.internal.read.layout.Advice;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;

/** What an input turned out to hold, gathered from the tallies of its parts. */
public final class InputSummary implements Cloneable {
  /** A handful of entries is someone's first try, and may have any shape. */
  private static final int FEWEST_PAIRS_TO_DOUBT = 5;

  private final String path;
  private final String form;
  private final Tally all;
  private IdType userType;
  private IdType itemType;
  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /**
   * Merges tallies, or refuses the first row that ended the reading.
   *
   * @param form what the input was read as, in words
   * @param valued whether the entries have values of their own
   * @param locate words a tally's bad row
   */
  InputSummary(
      String path,
      String form,
      boolean valued,
      Advice advice,
      ReadOptions options,
      List<Tally> tallies,
      Function<Tally, String> locate) {
    this.path = path;
    this.form = form;
    all = new Tally(options);
    Tally firstBad = null;
    for (Tally tally : tallies) {
      if (tally.fatal) {
        throw new InvalidInputException(locate.apply(tally));
      }
      firstBad = firstBad == null && tally.bad > 0 ? tally : firstBad;
      if (notes.isEmpty() && tally.entries > 0) {
        String value = (options.needsValue() ? ", rating " : ", value ") + number(tally.value);
        notes.add(
            "The first entry is user "
                + id(tally.user)
                + ", item "
                + id(tally.item)
                + (valued ? value : "")
                + ".");
      }
      all.add(tally);
    }
    userType = all.userType;
    itemType = all.itemType;
    skipped(all.empty, "an empty value or weight 0");
    skipped(all.totals, "totals");
    skipped(all.withoutId, "no user or no item");
    skipped(
        all.notPositive,
        "a value at or below 0, which is no event (--rating-col none would keep those)");
    if (firstBad != null) {
      warnings.add(
          "Skipped " + Words.count(all.bad, "bad row") + ". The first: " + locate.apply(firstBad));
    }
    if (all.legacy) {
      warnings.add(notUtf8(path));
    }
    require(
        all.entries > 0,
        "%s has no entries; it was read as %s.%s",
        path,
        form,
        warnings.isEmpty() ? "" : " " + String.join(" ", warnings));
    if (options.missing == null) {
      warnings.addAll(all.markers.warnings(path));
    }
    checkTimes(options);
    checkKinds(options);
    notes.addAll(advice.notes());
    warnings.addAll(advice.warnings());
  }

  private void skipped(long rows, String reason) {
    if (rows > 0) {
      warnings.add("Skipped " + Words.count(rows, "row") + " of " + path + " with " + reason + ".");
    }
  }

  private void checkTimes(ReadOptions options) {
    require(all.withoutTime < all.entries, "The field of times in %s is empty.", path);
    TimeRange times = times();
    if (times == null) {
      return;
    }
    ReadOptions.DateOrder order =
        all.times.settledOrder(path, "Settle it with --date-order dmy, mdy or ymd.");
    if (order != null && all.times.assumedOtherThan(order)) {
      throw new ReadAgain(path, options, order);
    }
    require(
        !all.times.mixesDatesAndNumbers(),
        "The field of times in %s has both dates and numbers, which cannot be put in order. Write them all in one way.",
        path);
    notes.add(
        "The times run from "
            + times.format(all.earliest)
            + " to "
            + times.format(all.latest)
            + ".");
    if (times.mixesUnits()) {
      warnings.add(
          "The times of %s run from %s to %s, as if they were in different units. They are ordered as numbers."
              .formatted(path, number(all.earliest), number(all.latest)));
    }
    if (all.withoutTime > 0) {
      warnings.add(
          "%s has %s without a time; such entries count as the oldest."
              .formatted(path, Words.count(all.withoutTime, "entry")));
    }
  }

  private void checkKinds(ReadOptions options) {
    require(
        all.entries > all.dislikes || !options.training, "%s has dislikes, but no events.", path);
    if (all.dislikes > 0) {
      notes.add(
          "Of the entries, " + Words.count(all.dislikes, "dislike") + " will not count as events.");
    }
    if (times() == null
        && options.training
        && options.eventWeights != null
        && options.eventWeights.differ()) {
      warnings.add("Without --time-col, all kinds of event with a weight above 0 count alike.");
    }
  }

  /** The warning about a text that was read in the fallback encoding. */
  public static String notUtf8(Object source) {
    return "Some text in %s is not UTF-8 and was read as Windows-1252; --encoding can name another encoding."
        .formatted(source);
  }

  /** An id as it stands in a message: in quotes only if it is more than a word. */
  public static String id(@Nullable Object id) {
    String text = String.valueOf(id);
    return id instanceof String && !text.matches("[\\w.@/-]{1,60}") ? Excerpt.of(text) : text;
  }

  /** A value as it stands in a message. */
  public static String number(double value) {
    return value == (long) value ? Long.toString((long) value) : Double.toString(value);
  }

  /**
   * Adds the warnings about ids that look alike, and returns this summary.
   *
   * @param search finds all spellings of some oddly spelled ids in the input's chunks
   */
  public InputSummary withLookalikes(Function<Lookalikes, Lookalikes> search) {
    Lookalikes odd = all.lookalikes;
    warnings.addAll((odd.isEmpty() ? odd : search.apply(odd).merge(odd)).warnings(path));
    return this;
  }

  /** This summary, with types that also hold another input's ids. */
  public InputSummary widenedFor(InputSummary other) {
    return withTypes(userType.widen(other.userType), itemType.widen(other.itemType));
  }

  InputSummary withTypes(IdType user, IdType item) {
    try {
      InputSummary copy = (InputSummary) clone();
      copy.userType = user;
      copy.itemType = item;
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  public long entries() {
    return all.entries;
  }

  public IdType userType() {
    return userType;
  }

  public IdType itemType() {
    return itemType;
  }

  /** The range of the times, or null if none were read. */
  public @Nullable TimeRange times() {
    return all.earliest > all.latest ? null : new TimeRange(all.earliest, all.latest);
  }

  /** What was left out, or doubted, in reading. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /**
   * A warning if the entries that were fitted have a shape that nobody means, which is the usual
   * sign that the wrong fields were taken for the ids.
   */
  public List<String> doubtsAbout(long users, long items, long pairs) {
    String shape =
        users == 1 || items == 1
            ? "only one " + (users == 1 ? "user" : "item")
            : users == pairs
                ? "a new user in every entry"
                : items == pairs ? "a new item in every entry" : "";
    return shape.isEmpty() || pairs < FEWEST_PAIRS_TO_DOUBT
        ? List.of()
        : List.of(
            "%s has %s, so there is nothing to learn from it. It was read as %s. %s If that is wrong, name the fields with --user-col and --item-col, or give --delimiter or --format."
                .formatted(path, shape, form, notes.get(0)));
  }

  /** What the input was read as, in words. */
  public String detected() {
    return form + "; " + userType().label() + " user ids, " + itemType().label() + " item ids";
  }

  /** What a command tells the user once it has read the input. */
  public String message() {
    String count = Words.count(all.entries, "entry");
    return "Read " + count + " from " + path + ": " + detected() + ".\n" + String.join("\n", notes);
  }
}
