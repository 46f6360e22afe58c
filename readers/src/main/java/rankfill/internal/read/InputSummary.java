package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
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
 * @param oddIds ids that may have twins, which {@link #withTwins} reports
 */
public record InputSummary(
    String path,
    String form,
    String first,
    long entries,
    IdType userType,
    IdType itemType,
    List<String> warnings,
    Lookalikes oddIds) {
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
    Tally all = new Tally();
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
    return new InputSummary(
        path, form, first, all.entries, all.userType, all.itemType, warnings, all.lookalikes);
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

  InputSummary with(List<String> more) {
    List<String> all = new ArrayList<>(warnings);
    all.addAll(more);
    return new InputSummary(path, form, first, entries, userType, itemType, all, oddIds);
  }

  /** Adds the warnings about ids, given all spellings of the {@link #oddIds} in the chunks. */
  public InputSummary withTwins(Lookalikes found) {
    return with(found.merge(oddIds).warnings(path));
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
        + ".";
  }
}
