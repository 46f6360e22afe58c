package rankfill.internal.io;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which column holds what, counted from 0.
 *
 * @param rating {@link #NONE} if no value is read
 * @param weight {@link #NONE} if there is none
 */
record Roles(int user, int item, int rating, int weight) implements Serializable {
  static final int NONE = -1;

  private static final List<Pattern> USUAL =
      Stream.of(
              "(user|customer|cust|client|member|reviewer|visitor|account|person|row|u)(id|idx|index)|user|customer|client|member|reviewer|person|row",
              "(item|movie|film|product|book|song|track|artist|joke|business|article|col|column|i|m)(id|idx|index)|item|movie|film|product|book|song|track|artist|joke|col|column|asin|isbn|sku",
              "(book|user|movie|star)?ratings?|score|value|val|stars|overall|label")
          .map(Pattern::compile)
          .toList();
  private static final Pattern IGNORED =
      Pattern.compile("|unnamed\\d*|index|ts|(unix|review|rating)?(time|date)(stamp|time)?");
  private static final List<String> NAMES = List.of("user", "item", "rating", "weight");

  /** How many of user, item and rating these cells name, by a usual name or the user's own. */
  static long recognised(List<String> cells, ReadOptions options) {
    return IntStream.range(0, 3)
        .filter(role -> cells.stream().anyMatch(cell -> names(cell, role, options)))
        .count();
  }

  static boolean namesUser(String cell) {
    return USUAL.get(0).matcher(plain(cell)).matches();
  }

  private static boolean names(String cell, int role, ReadOptions options) {
    String given = given(role, options);
    return (given != null && !Numbers.looksNumeric(given))
        ? given.equalsIgnoreCase(cell)
        : USUAL.get(role).matcher(plain(cell)).matches();
  }

  /**
   * Assigns the roles: first as the options say, then by usual names, then to the remaining columns
   * in order if no choice is left.
   *
   * @param header the columns' names, or null if they have none
   */
  static Roles assign(
      Object source, @Nullable List<String> header, int width, ReadOptions options) {
    int[] at =
        IntStream.range(0, 4)
            .map(role -> chosen(source, given(role, options), header, width))
            .toArray();
    IntPredicate free = column -> Arrays.stream(at).noneMatch(taken -> taken == column);
    for (int role = 0; header != null && role < 3; role++) {
      Pattern usual = USUAL.get(role);
      int[] found =
          IntStream.range(0, header.size())
              .filter(free)
              .filter(c -> usual.matcher(plain(header.get(c))).matches())
              .toArray();
      if (at[role] == NONE && found.length > 0) {
        require(
            found.length == 1 || (role == 2 && !options.needsValue),
            "%s has several columns that could be the %s: %s. Name one with --%2$s-col.",
            source,
            NAMES.get(role),
            list(Arrays.stream(found).mapToObj(header::get).toList()));
        at[role] = found[0];
      }
    }
    int[] open = IntStream.range(0, 3).filter(role -> at[role] == NONE).toArray();
    int[] left =
        IntStream.range(0, width)
            .filter(free)
            .filter(c -> header == null || !IGNORED.matcher(plain(header.get(c))).matches())
            .toArray();
    for (int k = 0; k < open.length; k++) {
      if (open[k] < 2 || options.needsValue) {
        require(
            k < left.length && (header == null || left.length <= open.length),
            "Cannot tell which column of %s is the %s; its columns are %s. Name it with --%2$s-col, or give --format wide if this is a matrix.",
            source,
            NAMES.get(open[k]),
            header == null ? "1 to " + width : list(header));
        at[open[k]] = left[k];
      }
    }
    require(
        Arrays.stream(at).filter(c -> c != NONE).distinct().count()
            == Arrays.stream(at).filter(c -> c != NONE).count(),
        "One column of %s is given two roles.",
        source);
    return new Roles(at[0], at[1], options.needsValue ? at[2] : NONE, at[3]);
  }

  private static int chosen(
      Object source, @Nullable String name, @Nullable List<String> header, int width) {
    if (name == null) {
      return NONE;
    }
    if (header != null) {
      int found =
          header.contains(name)
              ? header.indexOf(name)
              : IntStream.range(0, header.size())
                  .filter(c -> header.get(c).equalsIgnoreCase(name))
                  .findFirst()
                  .orElse(NONE);
      if (found != NONE) {
        return found;
      }
    }
    int position = name.matches("[1-9]\\d{0,6}") ? Integer.parseInt(name) : Integer.MAX_VALUE;
    require(
        position <= width,
        "%s has no column %s; its columns are %s.",
        source,
        name,
        header == null ? "numbered 1 to " + width : list(header));
    return position - 1;
  }

  /** The fields that a row needs to have. */
  int reach() {
    return Math.max(Math.max(user, item), Math.max(rating, weight)) + 1;
  }

  String describe(@Nullable List<String> header) {
    int[] at = {user, item, rating, weight};
    return IntStream.range(0, 4)
        .filter(role -> at[role] != NONE)
        .mapToObj(
            role ->
                NAMES.get(role)
                    + " = "
                    + (header == null
                        ? "column " + (at[role] + 1)
                        : BadRow.excerpt(header.get(at[role]))))
        .collect(Collectors.joining(", "));
  }

  private static @Nullable String given(int role, ReadOptions options) {
    return Arrays.asList(options.userCol, options.itemCol, options.ratingCol, options.weightCol)
        .get(role);
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d]", "");
  }

  private static String list(List<String> names) {
    return names.stream().limit(12).map(BadRow::excerpt).collect(Collectors.joining(", "))
        + (names.size() > 12 ? " and more" : "");
  }
}
