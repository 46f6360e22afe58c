package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Words;
import rankfill.core.internal.model.IdType;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;

/**
 * What an input turned out to hold.
 *
 * @param form what it was read as, in words
 * @param first the first entry, in words
 * @param times null if none were read
 * @param notes what else the user is told, beside the warnings
 * @param oddIds ids that may have twins, which {@link #withTwins} reports
 */
public record InputSummary(
    String path,
    String form,
    String first,
    long entries,
    IdType userType,
    IdType itemType,
    @Nullable TimeRange times,
    List<String> notes,
    List<String> warnings,
    Lookalikes oddIds) {
  /** This summary, with types that also hold another input's ids. */
  public InputSummary widenedFor(InputSummary other) {
    return new InputSummary(
        path,
        form,
        first,
        entries,
        userType.widen(other.userType),
        itemType.widen(other.itemType),
        times,
        notes,
        warnings,
        oddIds);
  }

  /**
   * Merges tallies, or refuses the first row that ended the reading.
   *
   * @param valued whether the entries have values of their own
   * @param locate words a tally's bad row
   */
  static InputSummary of(
      String path,
      String form,
      boolean valued,
      ReadOptions options,
      List<Tally> tallies,
      Function<Tally, String> locate) {
    Tally all = new Tally(options);
    Tally firstBad = null;
    String first = "";
    for (Tally tally : tallies) {
      if (tally.fatal) {
        throw new InvalidInputException(locate.apply(tally));
      }
      firstBad = firstBad == null && tally.bad > 0 ? tally : firstBad;
      if (first.isEmpty() && tally.entries > 0) {
        String value = (options.needsValue() ? ", rating " : ", value ") + number(tally.value);
        first =
            "user "
                + id(tally.user)
                + ", item "
                + id(tally.item)
                + (valued && options.needs != ReadOptions.Needs.PAIRS ? value : "");
      }
      all.add(tally);
    }
    List<String> warnings = new ArrayList<>();
    skipped(all.empty, path, "an empty value or weight 0", warnings);
    skipped(all.withoutId, path, "no user or no item", warnings);
    skipped(
        all.notPositive,
        path,
        "a value at or below 0, which is no event (--rating-col none would keep those)",
        warnings);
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
    require(
        all.entries > all.dislikes || !options.training, "%s has dislikes, but no events.", path);
    TimeRange times = times(path, all, options, warnings);
    List<String> notes = new ArrayList<>();
    if (times != null) {
      notes.add(
          "The times run from "
              + times.format(all.earliest)
              + " to "
              + times.format(all.latest)
              + ".");
    } else if (options.training && options.eventWeights != null && options.eventWeights.differ()) {
      warnings.add("Without --time-col, all kinds of event with a weight above 0 count alike.");
    }
    if (all.dislikes > 0) {
      notes.add(
          "Of the entries, " + Words.count(all.dislikes, "dislike") + " will not count as events.");
    }
    return new InputSummary(
        path,
        form,
        first,
        all.entries,
        all.userType,
        all.itemType,
        times,
        notes,
        warnings,
        all.lookalikes);
  }

  /** Checks what was read as times, and returns their range, or null if none were read. */
  private static @Nullable TimeRange times(
      String path, Tally all, ReadOptions options, List<String> warnings) {
    require(all.withoutTime < all.entries, "The field of times in %s is empty.", path);
    if (all.earliest > all.latest) {
      return null;
    }
    ReadOptions.DateOrder order =
        all.times.settledOrder(path, "Settle it with --date-order dmy, mdy or ymd.");
    if (order != null && all.times.assumedOtherThan(order)) {
      throw new ReadAgain(path, options, order);
    }
    TimeRange times = new TimeRange(all.earliest, all.latest);
    require(
        !all.times.mixesDatesAndNumbers(),
        "The field of times in %s has both dates and numbers, which cannot be put in order. Write them all in one way.",
        path);
    if (times.mixesUnits()) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The times of %s run from %.0f to %.0f, as if they were in different units. They are ordered as numbers.",
              path,
              all.earliest,
              all.latest));
    }
    if (all.withoutTime > 0) {
      warnings.add(
          path
              + " has "
              + Words.count(all.withoutTime, "entry")
              + " without a time; such entries count as the oldest.");
    }
    return times;
  }

  private static void skipped(long rows, String path, String reason, List<String> warnings) {
    if (rows > 0) {
      warnings.add("Skipped " + Words.count(rows, "row") + " of " + path + " with " + reason + ".");
    }
  }

  /** The warning about a text that was read in the fallback encoding. */
  public static String notUtf8(Object source) {
    return "Some text in "
        + source
        + " is not UTF-8 and was read as Windows-1252; --encoding can name another encoding.";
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

  InputSummary with(List<String> moreNotes, List<String> moreWarnings) {
    return new InputSummary(
        path,
        form,
        first,
        entries,
        userType,
        itemType,
        times,
        joined(notes, moreNotes),
        joined(warnings, moreWarnings),
        oddIds);
  }

  private static List<String> joined(List<String> first, List<String> second) {
    List<String> all = new ArrayList<>(first);
    all.addAll(second);
    return all;
  }

  InputSummary withTypes(IdType user, IdType item) {
    return new InputSummary(path, form, first, entries, user, item, times, notes, warnings, oddIds);
  }

  /** Adds the warnings about ids, given all spellings of the {@link #oddIds} in the chunks. */
  public InputSummary withTwins(Lookalikes found) {
    return with(List.of(), found.merge(oddIds).warnings(path));
  }

  /** The form, with the types of the ids. */
  public String detected() {
    return form + "; " + userType.label() + " user ids, " + itemType.label() + " item ids";
  }

  /** What a command tells the user once it has read the input. */
  public String message() {
    return "Read "
        + Words.count(entries, "entry")
        + " from "
        + path
        + ": "
        + detected()
        + ".\nThe first entry is "
        + first
        + String.join("\n", joined(List.of("."), notes));
  }
}
