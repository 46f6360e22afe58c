package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;
import static rankfill.internal.read.layout.Roles.NONE;
import static rankfill.internal.read.text.FieldNames.EVENT;
import static rankfill.internal.read.text.FieldNames.ITEM;
import static rankfill.internal.read.text.FieldNames.RATING;
import static rankfill.internal.read.text.FieldNames.TIME;
import static rankfill.internal.read.text.FieldNames.USER;
import static rankfill.internal.read.text.FieldNames.WEIGHT;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.read.option.EventWeights;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.ReadOptions.Needs;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Sample;

/**
 * Gives fields their roles: first as the options say, then by usual names, then by position. A
 * position counts only if the content fits: a running number is no id, and a time is no value.
 */
public final class RoleChoice {
  /** Fewer rows say nothing about whether a field's values are few or all distinct. */
  private static final int TELLING_ROWS = 30;

  private final Object source;
  private final @Nullable List<String> header;
  private final boolean named;
  private final int width;
  private final IntFunction<FieldProfile> profiles;
  private final ReadOptions options;
  private final int[] at = {NONE, NONE, NONE, NONE, NONE, NONE};
  private final List<String> notes = new ArrayList<>();
  private final List<String> doubts = new ArrayList<>();
  private boolean valueless;

  private RoleChoice(
      Object source,
      @Nullable List<String> header,
      int width,
      IntFunction<FieldProfile> profiles,
      ReadOptions options) {
    this.source = source;
    this.header = header;
    this.width = width;
    this.profiles = profiles;
    this.options = options;
    named = header != null && !FieldNames.onlyNumbers(header);
  }

  /**
   * Assigns the roles, or refuses and names the flag that settles them.
   *
   * @param header the fields' names, or null if they have none
   * @param profiles asked only about fields that options and names leave open
   */
  public static Roles of(
      Object source,
      @Nullable List<String> header,
      int width,
      IntFunction<FieldProfile> profiles,
      ReadOptions options) {
    RoleChoice choice = new RoleChoice(source, header, width, profiles, options);
    choice.byOptions();
    choice.findKinds();
    if (choice.named) {
      choice.byNames();
    }
    choice.byPosition();
    if (options.training) {
      choice.adviseOnUnusedFields();
    }
    int[] at = choice.at;
    boolean onlyIds = options.needs == Needs.PAIRS || options.everyPair;
    return new Roles(
        at[USER],
        at[ITEM],
        onlyIds ? NONE : at[RATING],
        onlyIds || !options.strict ? NONE : at[WEIGHT],
        onlyIds || !options.strict ? NONE : at[TIME],
        onlyIds ? NONE : at[EVENT],
        List.copyOf(choice.notes),
        List.copyOf(choice.doubts));
  }

  private void byOptions() {
    for (int role = USER; role <= EVENT; role++) {
      String name = FieldNames.given(role, options);
      if (name == null) {
        continue;
      }
      int field = find(name);
      if (role == RATING && field == NONE && name.equals("none") && !options.needsValue()) {
        valueless = true;
        continue;
      }
      // A second input may lack weights, times and kinds, and one that needs no values may lack
      // those too.
      boolean lacking =
          field == NONE || (role >= WEIGHT && width <= (options.needsValue() ? 3 : 2));
      if (!options.strict
          && lacking
          && (role >= WEIGHT || (role == RATING && !options.needsValue()))) {
        continue;
      }
      require(field != NONE, "%s has no column %s; its columns are %s.", source, name, listing());
      require(isFree(field), "One column of %s is given two roles.", source);
      at[role] = field;
    }
  }

  /** With --event-weights, the kinds of event are in the one field that has the kinds it names. */
  private void findKinds() {
    EventWeights weights = options.eventWeights;
    if (weights == null) {
      if (at[EVENT] != NONE) {
        throw refusal(
            "--event-col needs --event-weights, as in view=1,buy=10,dislike=-1. %s has the kinds %s.",
            Excerpt.list(UnusedFields.kinds(profiles.apply(at[EVENT]))));
      }
    } else if (options.eventCol == null) {
      List<Integer> found = free();
      found.removeIf(
          field ->
              !profiles.apply(field).isText()
                  || profiles.apply(field).cells().stream().noneMatch(weights::names));
      require(
          found.size() == 1 || !options.strict,
          "Cannot tell which column of %s has the kinds of event; its columns are %s. Name it with --event-col.",
          source,
          listing());
      at[EVENT] = found.size() == 1 ? found.get(0) : NONE;
    }
  }

  private void adviseOnUnusedFields() {
    boolean timesOpen = at[TIME] == NONE;
    boolean kindsOpen = at[EVENT] == NONE && at[WEIGHT] == NONE && options.needs == Needs.EVENTS;
    for (int field : free()) {
      String name = named ? name(field) : "";
      String flag = name.matches("[\\w.:-]+") ? name : Integer.toString(field + 1);
      if (timesOpen && UnusedFields.holdsTimes(name, profiles.apply(field))) {
        notes.add(UnusedFields.timesNote(flag, options));
        timesOpen = false;
      } else if (kindsOpen && UnusedFields.holdsKinds(name, profiles.apply(field))) {
        doubts.add(UnusedFields.kindsWarning(source, flag, profiles.apply(field)));
        kindsOpen = false;
      }
    }
  }

  private int find(String name) {
    if (header != null && header.contains(name) && (named || !name.matches("\\d+"))) {
      return header.indexOf(name);
    }
    for (int field = 0; named && field < width; field++) {
      if (FieldNames.same(name(field), name)) {
        return field;
      }
    }
    int position = name.matches("[1-9]\\d{0,6}") ? Integer.parseInt(name) : Integer.MAX_VALUE;
    return position <= width ? position - 1 : header == null ? NONE : header.indexOf(name);
  }

  private void byNames() {
    for (int role = USER; role <= RATING; role++) {
      List<Integer> found = new ArrayList<>();
      List<Integer> counts = new ArrayList<>();
      for (int field : free()) {
        if (FieldNames.names(role, name(field))) {
          found.add(field);
        } else if (role == RATING && FieldNames.namesCount(name(field))) {
          counts.add(field);
        }
      }
      found = found.isEmpty() ? counts : found;
      if (at[role] == NONE && !found.isEmpty() && !(role == RATING && valueless)) {
        if (found.size() > 1 && (role != RATING || options.needs != Needs.PAIRS)) {
          throw refusal(
              "%s has several columns that could be the %s: %s. Name one with --%2$s-col.",
              Roles.NAMES.get(role), Excerpt.list(found.stream().map(this::name).toList()));
        }
        at[role] = found.get(0);
      }
    }
  }

  private void byPosition() {
    int ids = (at[USER] == NONE ? 1 : 0) + (at[ITEM] == NONE ? 1 : 0);
    boolean valueOpen = at[RATING] == NONE && !valueless;
    if (ids == 0 && (!valueOpen || options.needs == Needs.PAIRS)) {
      return;
    }
    List<Integer> left = candidates(ids);
    if (ids == 2 && left.size() > 2 && isIndex(left)) {
      left.remove(0);
    }
    for (int role = USER; role <= ITEM; role++) {
      if (at[role] == NONE) {
        require(
            !left.isEmpty() && (!named || left.size() <= ids + (at[RATING] == NONE ? 1 : 0)),
            "Cannot tell which column of %s is the %s; its columns are %s. Name the columns with --user-col, --item-col and --rating-col, or give --format wide if this is a matrix.",
            source,
            Roles.NAMES.get(role),
            listing());
        at[role] = left.remove(0);
        ids--;
      }
    }
    if (valueOpen && options.needs != Needs.PAIRS) {
      chooseValue(left);
    }
  }

  /** The free fields, without those that their name or content shows to have no role. */
  private List<Integer> candidates(int ids) {
    List<Integer> left = new ArrayList<>();
    for (int field : free()) {
      if (!(named
          ? isIdleByName(field, ids, left.size() >= ids)
          : left.size() < ids && cannotBeId(field))) {
        left.add(field);
      }
    }
    return left;
  }

  private boolean isIdleByName(int field, int ids, boolean afterIds) {
    String name = name(field);
    return FieldNames.namesIndex(name)
        || FieldNames.namesTime(name)
        || (ids == 0 && FieldNames.namesId(name))
        || ((afterIds || isLogTime(field)) && profiles.apply(field).isDate())
        || (afterIds && profiles.apply(field).isEpoch());
  }

  /**
   * Days can be the items of a matrix, but not in a log of events or at the start of a long row.
   */
  private boolean isLogTime(int field) {
    return options.needs == Needs.EVENTS || (field == 0 && width > 3);
  }

  /** The header ",0,1,2" is that of an index and three fields; ",,0" is that of two ids and one. */
  private boolean cannotBeId(int field) {
    FieldProfile profile = profiles.apply(field);
    boolean index =
        header != null
            && field == 0
            && name(0).isEmpty()
            && !name(1).isEmpty()
            && profile.isDistinct();
    return width > (options.needsValue() ? 3 : 2)
        && (index || (isLogTime(field) && profile.isDate()) || (field == 0 && profile.isEmpty()));
  }

  /**
   * Whether the first of these fields numbers the rows, as a data frame's index does. The other
   * reading is that each user has one entry, as in some test sets, and that the third is its value.
   */
  private boolean isIndex(List<Integer> left) {
    FieldProfile first = profiles.apply(left.get(0));
    FieldProfile second = profiles.apply(left.get(1));
    FieldProfile third = profiles.apply(left.get(2));
    int rows = first.cells().size();
    if (rows < 3
        || first.repeats()
        || first.isEmpty()
        || (first.hasFractions() && !first.isText())
        || !second.couldBeIds()
        || !third.couldBeIds()
        || third.isTime()) {
      return false;
    }
    int value = at[RATING] > left.get(2) && !third.isConstant() ? at[RATING] : NONE;
    for (int k = 3; k < left.size() && value == NONE && at[RATING] == NONE; k++) {
      value = profiles.apply(left.get(k)).couldBeValues() ? left.get(k) : NONE;
    }
    if (value == NONE) {
      if (at[RATING] != NONE || !options.needsValue()) {
        return isIndexOfPairs(left);
      }
      if (!named && options.training && first.isRunning() && second.repeats() && rows > 5) {
        doubts.add(
            "Each user of "
                + source
                + " has one entry, since its first column counts up. If that only numbers the rows, there are no values: fit it with --implicit.");
      }
      return false;
    }
    FieldProfile fourth = profiles.apply(value);
    if (named) {
      return FieldNames.namesId(name(left.get(0))) && second.repeats();
    }
    // No one fits a matrix with one entry for each user; a short sample is the whole text.
    boolean useless =
        options.training
            && second.repeats()
            && rows > 4
            && (first.isRunning() || rows < Sample.LINES - TELLING_ROWS);
    if (useless || (first.isRunning() && !third.isRatingScale())) {
      return true;
    }
    boolean fourthFits = fourth.isRatingScale() || fourth.hasFractions();
    if (!fourth.isConstant()
        && (third.isRatingScale()
            ? first.isRunning() && fourthFits
            : fourthFits || second.repeats())) {
      throw refusal(
          "No value in column %2$d of %1$s comes twice, so it could be the user or only number the rows. Settle it with --user-col %2$d --item-col %3$d --rating-col %4$d, or with --user-col %3$d --item-col %4$d --rating-col %5$d.",
          left.get(0) + 1, left.get(1) + 1, left.get(2) + 1, value + 1);
    }
    return false;
  }

  /** The same where only two ids can follow. */
  private boolean isIndexOfPairs(List<Integer> left) {
    FieldProfile first = profiles.apply(left.get(0));
    FieldProfile third = profiles.apply(left.get(2));
    if (named || !first.isRunning()) {
      return named && at[RATING] != NONE && FieldNames.namesId(name(left.get(0)));
    }
    if (at[RATING] != NONE
        || third.isText()
        || (options.training
            && profiles.apply(left.get(1)).repeats()
            && first.cells().size() > 5)) {
      return true;
    }
    if (!third.isRatingScale() || first.min() == 0) {
      doubts.add(
          "The first column of "
              + source
              + " counts up, and was read as the user. If it only numbers the rows, give --user-col "
              + (left.get(1) + 1)
              + " --item-col "
              + (left.get(2) + 1)
              + ".");
    }
    return false;
  }

  private void chooseValue(List<Integer> left) {
    List<Integer> numeric = new ArrayList<>();
    for (int field : left) {
      if (profiles.apply(field).couldBeValues()) {
        numeric.add(field);
      }
    }
    FieldProfile next =
        left.isEmpty() || (named && left.size() > 1) ? null : profiles.apply(left.get(0));
    if (next != null
        && (next.couldBeValues()
            || (options.needsValue()
                && !next.isEpoch()
                && (next.isEmpty() || next.hasNumbers())))) {
      at[RATING] = left.get(0);
      if (!named && options.needsValue() && next.cells().size() >= TELLING_ROWS) {
        doubt(next, numeric);
      }
    } else if (options.needsValue()) {
      String found =
          next == null
              ? "its columns are " + listing()
              : "column "
                  + (left.get(0) + 1)
                  + " holds "
                  + (next.isTime() ? "times" : "text")
                  + ", such as "
                  + Excerpt.of(next.cells().get(0));
      throw numeric.isEmpty()
          ? NoValues.refusal(
              "%s has no values; %s. If its rows are events, such as clicks or purchases, fit it with --implicit. Otherwise name the values with --rating-col.",
              source, found)
          : refusal(
              "Cannot tell which column of %s is the rating; %s. Name it, as in --rating-col %d, or give --implicit if the rows are events, or --format wide if this is a matrix.",
              found, numeric.get(0) + 1);
    }
  }

  /** Warns if another field looks like ratings, and the one in the value's place does not. */
  private void doubt(FieldProfile value, List<Integer> numeric) {
    List<Integer> rivals = new ArrayList<>(numeric);
    if (value.isWhole() && value.max() > 50) {
      rivals.addAll(List.of(at[USER], at[ITEM]));
    }
    for (int field : value.isRatingScale() && !value.isConstant() ? List.<Integer>of() : rivals) {
      FieldProfile rival = profiles.apply(field);
      if (rival.isRatingScale() && rival.max() >= 4 && !rival.isSorted()) {
        doubts.add(
            "Column "
                + (at[RATING] + 1)
                + " of "
                + source
                + " was read as the values, but column "
                + (field + 1)
                + " looks more like ratings. Settle it with --user-col, --item-col and --rating-col.");
        return;
      }
    }
  }

  private List<Integer> free() {
    List<Integer> free = new ArrayList<>();
    for (int field = 0; field < width; field++) {
      if (isFree(field)) {
        free.add(field);
      }
    }
    return free;
  }

  private boolean isFree(int field) {
    for (int taken : at) {
      if (taken == field) {
        return false;
      }
    }
    return true;
  }

  private String name(int field) {
    return header == null ? "" : header.get(field);
  }

  private String listing() {
    return header == null ? "numbered 1 to " + width : Excerpt.list(header);
  }

  /** A refusal whose first argument is the source. */
  private InvalidInputException refusal(String message, Object... more) {
    List<Object> arguments = new ArrayList<>(List.of(more));
    arguments.add(0, source);
    return new InvalidInputException(String.format(Locale.ROOT, message, arguments.toArray()));
  }
}
