package rankfill.internal.read.layout;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;

/** Recognises fields that a fit leaves unused, although it would do better with them. */
final class UnusedFields {
  /** A field with more distinct texts than this holds something else than kinds of event. */
  private static final int MOST_KINDS = 12;

  /** What logs call their events, without punctuation. */
  private static final Set<String> EVENTS =
      Set.of(
          ("view pv click cart addtocart buy purchase transaction fav favorite favourite like"
                  + " dislike unlike thumbsup thumbsdown upvote downvote skip hide hidden"
                  + " notinterested removefromcart refund return returned impression")
              .split(" "));

  private UnusedFields() {}

  /** Adds a note about the first free field of times, and a warning about the first of kinds. */
  static void advise(SampledFields fields, List<Integer> free, Roles roles, ReadOptions options) {
    boolean timesOpen = !roles.has(Role.TIME);
    boolean kindsOpen =
        options.needs == ReadOptions.EntryKind.EVENTS
            && !roles.has(Role.EVENT)
            && !roles.has(Role.WEIGHT);
    for (int field : free) {
      String name = fields.named() ? fields.name(field) : "";
      String flag = name.matches("[\\w.:-]+") ? name : Integer.toString(field + 1);
      if (timesOpen && holdsTimes(name, fields.get(field))) {
        roles.advice.notes().add(timesNote(flag, options));
        timesOpen = false;
      } else if (kindsOpen && holdsKinds(name, fields.get(field))) {
        roles.warn(
            "Every row of %s counts as the same event, but field %s has the kinds %s. Say what each is worth with --event-col %2$s --event-weights KIND=WEIGHT,... A weight of 0 is no event, and one below 0 is a dislike."
                .formatted(fields.source(), flag, Excerpt.list(kinds(fields.get(field)))));
        kindsOpen = false;
      }
    }
  }

  /** Whether a field holds times: dates, a clock's numbers, or any numbers under a time's name. */
  private static boolean holdsTimes(String name, FieldProfile field) {
    return field.isDate()
        || (FieldNames.namesTime(name)
            ? field.hasNumbers() && field.isNumeric()
            : field.isEpoch() && !FieldNames.namesId(name));
  }

  /** Whether a field holds a few kinds of event, by its name or by the words in it. */
  static boolean holdsKinds(String name, FieldProfile field) {
    List<String> kinds = kinds(field);
    return kinds.size() > 1
        && kinds.size() <= MOST_KINDS
        && (FieldNames.namesKindOfEvent(name)
            || kinds.stream()
                .map(kind -> kind.toLowerCase(Locale.ROOT).replaceAll("[ _-]", ""))
                .anyMatch(EVENTS::contains));
  }

  /** The advice about a field of times, which is given as a flag would name it. */
  static String timesNote(String field, ReadOptions options) {
    return "The times in field "
        + field
        + " are not used. With --time-col "
        + field
        + (options.needsValue() ? ", " : ", lists follow trends and recent events, and ")
        + "--holdout tests on the latest entries.";
  }

  /** A field's distinct texts, in the order in which they come. */
  static List<String> kinds(FieldProfile field) {
    return field.cells().stream().filter(cell -> !cell.isEmpty()).distinct().toList();
  }
}
