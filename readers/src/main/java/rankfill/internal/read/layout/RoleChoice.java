package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;
import static rankfill.internal.read.layout.Roles.NONE;
import static rankfill.internal.read.option.Role.EVENT;
import static rankfill.internal.read.option.Role.ITEM;
import static rankfill.internal.read.option.Role.RATING;
import static rankfill.internal.read.option.Role.TIME;
import static rankfill.internal.read.option.Role.USER;
import static rankfill.internal.read.option.Role.WEIGHT;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.read.option.EventWeights;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.ReadOptions.EntryKind;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;

/**
 * Gives fields their roles: first as the options say, then by usual names, then by position. A
 * position counts only if the content fits: a running number is no id, and a time is no value.
 */
public final class RoleChoice {
  /** Fewer rows say nothing about whether a field's values are few or all distinct. */
  private static final int TELLING_ROWS = 30;

  /** Whole values above this are more likely ids than ratings, if another field has ratings. */
  private static final int LARGEST_LIKELY_RATING = 50;

  private final SampledFields fields;
  private final ReadOptions options;
  private final Roles roles = new Roles();

  /** Whether the user has said that no field holds values. */
  private boolean valueless;

  private RoleChoice(SampledFields fields, ReadOptions options) {
    this.fields = fields;
    this.options = options;
  }

  /** Assigns the roles, or refuses and names the flag that settles them. */
  public static Roles of(SampledFields fields, ReadOptions options) {
    RoleChoice choice = new RoleChoice(fields, options);
    choice.byOptions();
    choice.findKinds();
    if (fields.named()) {
      choice.byNames();
    }
    choice.byPosition();
    choice.findLists();
    if (options.training) {
      UnusedFields.advise(fields, choice.free(), choice.roles, options);
    }
    // A field that this input has no use for kept its role only so that it would get no other.
    boolean onlyIds = options.needs == EntryKind.PAIRS || options.everyPair;
    for (Role role : List.of(RATING, WEIGHT, TIME, EVENT)) {
      if (onlyIds || (!options.strict && (role == WEIGHT || role == TIME))) {
        choice.roles.give(role, NONE);
      }
    }
    return choice.roles;
  }

  private void byOptions() {
    for (Role role : Role.values()) {
      String name = role.given(options);
      int field = name == null ? NONE : find(name);
      if (role == RATING && field == NONE && "none".equals(name) && !options.needsValue()) {
        valueless = true;
      } else if (name != null && !secondInputLacks(role, field)) {
        require(
            field != NONE,
            "%s has no column %s; its columns are %s.",
            fields.source(),
            name,
            fields.listing());
        require(roles.of(field) == null, "One column of %s is given two roles.", fields.source());
        roles.give(role, field);
      }
    }
  }

  /** A test set or exclusions need not have all the fields that the main input has. */
  private boolean secondInputLacks(Role role, int field) {
    if (options.strict || role == USER || role == ITEM) {
      return false;
    }
    return role == RATING
        ? field == NONE && !options.needsValue()
        : field == NONE || fields.width() <= options.leastWidth();
  }

  /** The field that the user means by a name, or by a number from 1. */
  private int find(String name) {
    List<String> header = fields.header();
    if (header != null && header.contains(name) && (fields.named() || !name.matches("\\d+"))) {
      return header.indexOf(name);
    }
    for (int field = 0; fields.named() && field < fields.width(); field++) {
      if (FieldNames.same(fields.name(field), name)) {
        return field;
      }
    }
    int position = name.matches("[1-9]\\d{0,6}") ? Integer.parseInt(name) : Integer.MAX_VALUE;
    return position <= fields.width() ? position - 1 : header == null ? NONE : header.indexOf(name);
  }

  /** With --event-weights, the kinds of event are in the one field that has the kinds it names. */
  private void findKinds() {
    EventWeights weights = options.eventWeights;
    if (weights == null && roles.has(EVENT)) {
      throw new InvalidInputException(
          "--event-col needs --event-weights, as in view=1,buy=10,dislike=-1. %s has the kinds %s."
              .formatted(
                  fields.source(),
                  Excerpt.list(UnusedFields.kinds(fields.get(roles.field(EVENT))))));
    }
    if (weights != null && options.eventCol == null) {
      List<Integer> found =
          free(
              f ->
                  fields.get(f).isText()
                      && fields.get(f).cells().stream().anyMatch(weights::names));
      require(
          found.size() == 1 || !options.strict,
          "Cannot tell which column of %s has the kinds of event; its columns are %s. Name it with --event-col.",
          fields.source(),
          fields.listing());
      roles.give(EVENT, found.size() == 1 ? found.get(0) : NONE);
    }
  }

  private void byNames() {
    for (Role role : List.of(USER, ITEM, RATING)) {
      List<Integer> found = free(field -> FieldNames.names(role, fields.name(field)));
      if (found.isEmpty() && role == RATING) {
        found = free(field -> FieldNames.namesCount(fields.name(field)));
      }
      if (found.isEmpty() && role == ITEM && !roles.has(ITEM)) {
        found =
            free(
                f ->
                    FieldNames.namesItemList(fields.name(f))
                        && ListField.of(fields, f, false) != null);
      }
      if (!roles.has(role) && !found.isEmpty() && !(role == RATING && valueless)) {
        require(
            found.size() == 1 || (role == RATING && options.needs == EntryKind.PAIRS),
            "%s has several columns that could be the %s: %s. Name one with --%2$s-col.",
            fields.source(),
            role,
            Excerpt.list(found.stream().map(fields::name).toList()));
        roles.give(role, found.get(0));
      }
    }
  }

  /** The item's field may hold lists. RecBole keeps a user's earlier items in a field beside it. */
  private void findLists() {
    boolean events = options.needs == EntryKind.EVENTS;
    roles.list =
        ListField.of(fields, roles.field(ITEM), events && options.format != Format.DELIMITED);
    for (int field : events ? free(this::isItemSequence) : List.<Integer>of()) {
      roles.list = roles.list == null ? ListField.of(fields, field, false) : roles.list;
    }
  }

  private boolean isItemSequence(int field) {
    return FieldNames.namesSequence(fields.name(field))
        && FieldNames.namesItemList(fields.name(field));
  }

  private void byPosition() {
    List<Role> ids = new ArrayList<>(List.of(USER, ITEM));
    ids.removeIf(roles::has);
    boolean needsValue = !roles.has(RATING) && !valueless && options.needs != EntryKind.PAIRS;
    if (ids.isEmpty() && !needsValue) {
      return;
    }
    List<Integer> open = candidates(ids.size());
    if (ids.size() == 2
        && open.size() > 2
        && new RowIndex(fields, open, roles, options).isFirst()) {
      open.remove(0);
    }
    // Among named fields, position decides only if there are none to spare.
    boolean spare = fields.named() && open.size() > ids.size() + (roles.has(RATING) ? 0 : 1);
    for (Role role : ids) {
      require(
          !open.isEmpty() && !spare,
          "Cannot tell which column of %s is the %s; its columns are %s. Name the columns with --user-col, --item-col and --rating-col, or give --format wide if this is a matrix.",
          fields.source(),
          role,
          fields.listing());
      roles.give(role, open.remove(0));
    }
    if (needsValue) {
      chooseValue(open);
    }
  }

  /** The free fields, without those that their name or content shows to have no role. */
  private List<Integer> candidates(int ids) {
    List<Integer> open = new ArrayList<>();
    for (int field : free()) {
      boolean forId = open.size() < ids;
      boolean idle =
          fields.named()
              ? isIdleByName(fields.name(field), ids)
                  || (forId ? isLogTime(field, ids) : fields.get(field).isTime())
              : forId
                  && fields.width() > options.leastWidth()
                  && (isUnnamedIndex(field) || isLogTime(field, ids));
      if (!idle) {
        open.add(field);
      }
    }
    return open;
  }

  /**
   * An index, a time or a list has no role, and neither has a third id, such as that of an order.
   */
  private static boolean isIdleByName(String name, int openIds) {
    return FieldNames.namesIndex(name)
        || FieldNames.namesTime(name)
        || FieldNames.namesSequence(name)
        || (openIds == 0 && FieldNames.namesId(name));
  }

  /**
   * Days can be the items of a matrix, but not in a log of events or before four fields' ratings.
   */
  private boolean isLogTime(int field, int ids) {
    boolean log =
        options.needs == EntryKind.EVENTS
            || (fields.width() > 3
                && (field == 0
                    || (fields.get(3).isRatingScale() && !fields.get(2).isRatingScale())));
    return log
        && (fields.get(field).isDate() || (fields.get(field).isEpoch() && isClock(field, ids)));
  }

  /**
   * Ids can look like a clock's numbers. These are times only if enough other fields can be the
   * ids, and they are days, or hardly ever repeat. If they do repeat, the user is asked.
   */
  private boolean isClock(int field, int ids) {
    FieldProfile numbers = fields.get(field);
    List<Integer> others = free(f -> fields.get(f).couldBeIds() && !fields.get(f).isTime());
    if (others.size() < ids || FieldNames.namesId(fields.name(field))) {
      return false;
    }
    if (numbers.isCompactDays() || (field == 0 && options.training && numbers.isMostlyDistinct())) {
      return true;
    }
    others.removeIf(
        f ->
            fields.get(f).isRatingScale()
                || UnusedFields.holdsKinds(fields.name(f), fields.get(f)));
    require(
        others.size() < ids || numbers.isMostlyDistinct(),
        "Column %d of %s, with numbers such as %s, could hold times or ids. If they are times, give --time-col %1$d; if not, name the ids with --user-col and --item-col.",
        field + 1,
        fields.source(),
        numbers.cells().get(0));
    return others.size() >= ids;
  }

  /**
   * A first field is no id if it is empty, or distinct below an empty name. The header ",0,1,2" is
   * that of an index and three fields, but ",,0" is that of two ids and a value.
   */
  private boolean isUnnamedIndex(int field) {
    return field == 0
        && (fields.get(0).isEmpty()
            || (fields.name(0).isEmpty()
                && !fields.name(1).isEmpty()
                && fields.get(0).isDistinct()));
  }

  /** Takes the next field for the values. Among several with names, none is the next. */
  private void chooseValue(List<Integer> open) {
    List<Integer> numeric = new ArrayList<>(open);
    numeric.removeIf(field -> !fields.get(field).couldBeValues());
    FieldProfile next =
        open.isEmpty() || (fields.named() && open.size() > 1) ? null : fields.get(open.get(0));
    if (next != null && (next.couldBeValues() || isFaultyValues(next))) {
      roles.give(RATING, open.get(0));
      if (!fields.named() && options.needsValue() && next.size() >= TELLING_ROWS) {
        warnOfBetterRatings(next, numeric);
      }
    } else if (options.needsValue()) {
      String found = describe(next, open);
      require(
          numeric.isEmpty(),
          "Cannot tell which column of %s is the rating; %s. Name it, as in --rating-col %d, or give --implicit if the rows are events, or --format wide if this is a matrix.",
          fields.source(),
          found,
          numeric.isEmpty() ? 0 : numeric.get(0) + 1);
      throw NoValues.refusal(
          "%s has no values; %s. If its rows are events, such as clicks or purchases, fit it with --implicit. Otherwise name the values with --rating-col.",
          fields.source(), found);
    }
  }

  /** A field of gaps, or of text among numbers, is taken, so that its bad rows can be named. */
  private boolean isFaultyValues(FieldProfile field) {
    return options.needsValue() && !field.isEpoch() && (field.isEmpty() || field.hasNumbers());
  }

  private String describe(@Nullable FieldProfile next, List<Integer> open) {
    return next == null
        ? "its columns are " + fields.listing()
        : "column %s holds %s, such as %s"
            .formatted(
                open.get(0) + 1, next.isTime() ? "times" : "text", Excerpt.of(next.cells().get(0)));
  }

  /** Warns if another field looks like ratings, and the one in the value's place does not. */
  private void warnOfBetterRatings(FieldProfile value, List<Integer> rivals) {
    if (value.isRatingScale() && !value.isConstant()) {
      return;
    }
    if (value.isWhole() && value.max() > LARGEST_LIKELY_RATING) {
      rivals.addAll(List.of(roles.field(USER), roles.field(ITEM)));
    }
    for (int field : rivals) {
      if (isStars(fields.get(field))) {
        roles.warn(
            "Column %s of %s was read as the values, but column %s looks more like ratings. Settle it with --user-col, --item-col and --rating-col."
                .formatted(roles.field(RATING) + 1, fields.source(), field + 1));
        return;
      }
    }
  }

  /** Ratings reach at least four stars, and unlike small ids they are not sorted. */
  private static boolean isStars(FieldProfile field) {
    return field.isRatingScale() && field.max() >= 4 && !field.isSorted();
  }

  private List<Integer> free() {
    return free(field -> true);
  }

  /** The fields without a role that pass a test. */
  private List<Integer> free(Predicate<Integer> test) {
    List<Integer> free = new ArrayList<>();
    for (int field = 0; field < fields.width(); field++) {
      if (roles.of(field) == null && test.test(field)) {
        free.add(field);
      }
    }
    return free;
  }
}
