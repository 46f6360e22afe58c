package rankfill.internal.read.layout;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.source.Excerpt;

/**
 * Which field holds what, counted from 0.
 *
 * @param rating {@link #NONE} if no value is read
 * @param weight {@link #NONE} if there is none
 * @param time {@link #NONE} if no times are read
 * @param event the kinds of event, or {@link #NONE}
 * @param notes advice that warns of nothing
 * @param doubts warnings, where another choice is plausible but less so
 */
public record Roles(
    int user,
    int item,
    int rating,
    int weight,
    int time,
    int event,
    List<String> notes,
    List<String> doubts)
    implements Serializable {
  public static final int NONE = -1;
  static final List<String> NAMES = List.of("user", "item", "rating", "weight", "time", "event");

  /** The fields that are read: the user's, the item's, and then the others. */
  public int[] used() {
    return IntStream.of(user, item, rating, weight, time, event).filter(f -> f != NONE).toArray();
  }

  public String describe(@Nullable List<String> header) {
    int[] at = {user, item, rating, weight, time, event};
    List<String> parts = new ArrayList<>();
    for (int role = 0; role < at.length; role++) {
      if (at[role] != NONE) {
        String name = header == null ? "" : header.get(at[role]);
        parts.add(
            NAMES.get(role)
                + " = "
                + (name.isEmpty() ? "column " + (at[role] + 1) : Excerpt.of(name)));
      }
    }
    return String.join(", ", parts);
  }
}
