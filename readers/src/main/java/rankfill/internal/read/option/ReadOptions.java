package rankfill.internal.read.option;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about an input. Null means: find out. Fields are named after their flags.
 */
public final class ReadOptions implements Serializable, Cloneable {
  /** The flags of every format whose fields can be chosen. */
  public static final String FIELD_FLAGS =
      "--user-col --item-col --rating-col --weight-col --time-col --date-order --event-col --event-weights --decimal --missing";

  private static final long serialVersionUID = 1L;

  /** The decimal mark. The other of the two may group thousands. */
  public enum Decimal {
    POINT,
    COMMA
  }

  /** The order of day, month and year in dates that do not show it. */
  public enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  /** What is taken from each row, beside its two ids. */
  public enum EntryKind {
    /** Nothing. Every entry has the value 1. */
    PAIRS,
    /** A value. */
    VALUES,
    /** A value if there is one. One at or below 0 is no event. */
    EVENTS
  }

  public @Nullable Format format;
  public @Nullable String delimiter;
  public @Nullable String encoding;
  public @Nullable Decimal decimal;
  public @Nullable Boolean header;
  public @Nullable Boolean rowLabels;
  public @Nullable Integer skipRows;

  /** Whether lines that start with # are comments. */
  public @Nullable Boolean comments;

  public @Nullable String userCol;
  public @Nullable String itemCol;
  public @Nullable String ratingCol;
  public @Nullable String weightCol;
  public @Nullable String timeCol;
  public @Nullable DateOrder dateOrder;
  public @Nullable String eventCol;
  public @Nullable EventWeights eventWeights;
  public @Nullable String missing;

  /** A workbook's sheet, by name or by number from 1. */
  public @Nullable String sheet;

  public boolean skipBadRows;

  public EntryKind needs = EntryKind.VALUES;

  /** Whether a model is fitted to the input, which makes sense only if its ids repeat. */
  public boolean training;

  /** Whether an option that the format has no use for is an error. It is not for a second input. */
  public boolean strict = true;

  /** Whether every pair counts, whatever its value or kind of event, as among exclusions. */
  public boolean everyPair;

  public boolean needsValue() {
    return needs == EntryKind.VALUES;
  }

  /** The fields that an entry needs. */
  public int leastWidth() {
    return needsValue() && format != Format.WIDE ? 3 : 2;
  }

  /** Whether the user has named any field of entries. */
  public boolean choosesFields() {
    for (Role role : Role.values()) {
      if (role.given(this) != null) {
        return true;
      }
    }
    return eventWeights != null;
  }

  /**
   * The options for a test set or exclusions that accompany the main input, without weights and
   * times.
   */
  public ReadOptions forSecondInput() {
    ReadOptions copy = copy();
    copy.strict = false;
    copy.training = false;
    return copy;
  }

  /** The same for a named sheet. */
  public ReadOptions forSheet(String name) {
    ReadOptions copy = copy();
    copy.sheet = name;
    return copy;
  }

  /** The same with the order of dates settled. */
  public ReadOptions withDateOrder(DateOrder order) {
    ReadOptions copy = copy();
    copy.dateOrder = order;
    return copy;
  }

  /** The same for a text in which no line is a comment. */
  public ReadOptions withoutComments() {
    ReadOptions copy = copy();
    copy.comments = false;
    return copy;
  }

  private ReadOptions copy() {
    try {
      return (ReadOptions) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** Refuses every given option, because nothing will be read. */
  public void refuseAll(String situation) {
    require(
        format == null && !skipBadRows,
        "%s does not apply to %s.",
        skipBadRows ? "--on-bad-row" : "--format",
        situation);
    require(sheet == null, "--sheet does not apply to %s.", situation);
    allowOnly(situation, "");
  }

  /**
   * Refuses every given option that a format has no use for.
   *
   * @param usable the flags that it takes, separated by spaces
   */
  public void allowOnly(String format, String usable) {
    Map<String, @Nullable Object> given = new LinkedHashMap<>();
    given.put("--delimiter", delimiter);
    given.put("--encoding", encoding);
    given.put("--decimal", decimal);
    given.put("--header", header);
    given.put("--row-labels", rowLabels);
    given.put("--skip-rows", skipRows);
    given.put("--comments", comments);
    for (Role role : Role.values()) {
      given.put("--" + role + "-col", role.given(this));
    }
    given.put("--date-order", dateOrder);
    given.put("--event-weights", eventWeights);
    given.put("--missing", missing);
    for (Map.Entry<String, @Nullable Object> option : given.entrySet()) {
      require(
          !strict || option.getValue() == null || usable.contains(option.getKey()),
          "%s does not apply to %s.",
          option.getKey(),
          format);
    }
  }
}
