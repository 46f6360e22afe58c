package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;
import static rankfill.internal.read.layout.Roles.NONE;

import java.util.List;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Sample;

/**
 * Decides whether the first of three or more open fields only numbers the rows, as a data frame's
 * index does. The other reading is that each user has one entry, as in some test sets:
 *
 * <pre>
 *   0,21,70,4      index, user, item, rating;  or user, item, rating and something else
 * </pre>
 */
final class RowIndex {
  /** With fewer rows than this, a first field can count up by chance. */
  private static final int FEWEST_ROWS = 5;

  /** A sample with fewer rows than this is the whole text, even below titles and comments. */
  private static final int WHOLE_TEXT_ROWS = Sample.LINES - Heading.TOP_ROWS;

  private final SampledFields fields;
  private final List<Integer> open;
  private final Roles roles;
  private final ReadOptions options;
  private final FieldProfile first;
  private final FieldProfile second;
  private final FieldProfile third;

  RowIndex(SampledFields fields, List<Integer> open, Roles roles, ReadOptions options) {
    this.fields = fields;
    this.open = open;
    this.roles = roles;
    this.options = options;
    first = fields.get(open.get(0));
    second = fields.get(open.get(1));
    third = fields.get(open.get(2));
  }

  /** Whether the first open field is an index. If that is in doubt, it warns or refuses. */
  boolean isFirst() {
    if (!couldBeKeyBeforeIds()) {
      return false;
    }
    int value = valueAfterIds();
    if (value == NONE) {
      if (roles.has(Role.RATING) || !options.needsValue()) {
        return isFirstOfPairs();
      }
      if (!fields.named() && first.isRunning() && wouldFitOneEntryPerUser()) {
        roles.warn(
            "Each user of "
                + fields.source()
                + " has one entry, since its first column counts up. If that only numbers the rows, there are no values: fit it with --implicit.");
      }
      return false;
    }
    if (fields.named()) {
      return FieldNames.namesId(fields.name(open.get(0))) && second.repeats();
    }
    if (wouldFitOneEntryPerUser() || countsUpBeforeIds()) {
      return true;
    }
    require(
        !fitsBothReadings(fields.get(value)),
        "No value in column %2$d of %1$s comes twice, so it could be the user or only number the rows. Settle it with --user-col %2$d --item-col %3$d --rating-col %4$d, or with --user-col %3$d --item-col %4$d --rating-col %5$d.",
        fields.source(),
        open.get(0) + 1,
        open.get(1) + 1,
        open.get(2) + 1,
        value + 1);
    return false;
  }

  /** An index has no value twice, and two fields that could be ids follow it. */
  private boolean couldBeKeyBeforeIds() {
    return first.size() >= 3
        && !first.repeats()
        && !first.isEmpty()
        && (!first.hasFractions() || first.isText())
        && second.couldBeIds()
        && third.couldBeIds()
        && !third.isTime();
  }

  /** The field that would hold the values if the first were an index, or {@link Roles#NONE}. */
  private int valueAfterIds() {
    int named = roles.field(Role.RATING);
    if (named != NONE) {
      return named > open.get(2) && !third.isConstant() ? named : NONE;
    }
    return open.stream()
        .skip(3)
        .filter(f -> fields.get(f).couldBeValues())
        .findFirst()
        .orElse(NONE);
  }

  /** No one fits a matrix in which each user has one entry. */
  private boolean wouldFitOneEntryPerUser() {
    return options.training
        && second.repeats()
        && first.size() >= FEWEST_ROWS
        && (first.isRunning() || first.size() < WHOLE_TEXT_ROWS);
  }

  /** A first field that counts up is an index, if the third is no rating. */
  private boolean countsUpBeforeIds() {
    return first.isRunning() && !third.isRatingScale();
  }

  /** Whether the fourth field is as good a rating as the third. */
  private boolean fitsBothReadings(FieldProfile fourth) {
    boolean likeRatings = fourth.isRatingScale() || fourth.hasFractions();
    return !fourth.isConstant()
        && (third.isRatingScale()
            ? first.isRunning() && likeRatings
            : likeRatings || second.repeats());
  }

  /** The decision where no value follows the two ids. */
  private boolean isFirstOfPairs() {
    if (fields.named()) {
      return roles.has(Role.RATING) && FieldNames.namesId(fields.name(open.get(0)));
    }
    if (!first.isRunning()) {
      return false;
    }
    if (roles.has(Role.RATING) || third.isText() || wouldFitOneEntryPerUser()) {
      return true;
    }
    if (!third.isRatingScale() || first.min() == 0) {
      roles.warn(
          "The first column of %s counts up, and was read as the user. If it only numbers the rows, give --user-col %s --item-col %s."
              .formatted(fields.source(), open.get(1) + 1, open.get(2) + 1));
    }
    return false;
  }
}
