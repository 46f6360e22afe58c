package rankfill.internal.read.text;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.Role;

/** The names that people give to fields. Case, punctuation and RecBole's types do not count. */
public final class FieldNames {
  /** For the user, the item and the rating, the words that name it alone. */
  private static final Map<Role, Set<String>> ALONE =
      Map.of(
          Role.USER, words("user customer client member reviewer person row username"),
          Role.ITEM,
              words(
                  "item movie film product book song track artist joke col column asin parentasin isbn sku stockcode"),
          Role.RATING,
              words(
                  "rating ratings bookrating userrating movierating starrating bookratings userratings movieratings starratings score value val stars overall label"));

  /** For the two ids, the words that name them before "id" or "index". */
  private static final Map<Role, Set<String>> STEMS =
      Map.of(
          Role.USER,
              words("user customer cust client member reviewer visitor account person row u"),
          Role.ITEM,
              words(
                  "item movie film product book song track artist joke business article col column i m"));

  private static final Set<String> COUNTS =
      words(
          "count counts quantity qty plays playcount clicks clicked views purchases freq frequency n");
  private static final Set<String> KEYS =
      words(
          "id name label index idx key no nr number respondent subject participant patient student sample case rowlabels");
  private static final Set<String> TOTALS =
      words("total totals grandtotal subtotal sum summe gesamt");
  private static final Set<String> TIMES =
      words("ts time date timestamp datetime createdat updatedat");

  /** What R, Spark, DuckDB, Polars and others put before the number of a field without a name. */
  private static final Set<String> UNNAMED = words("v x c col column field var unnamed level");

  private FieldNames() {}

  private static Set<String> words(String list) {
    return Set.of(list.split(" "));
  }

  /** How many roles these cells name, by a usual name or the user's own. */
  public static int recognised(List<String> cells, ReadOptions options) {
    int count = 0;
    for (Role role : Role.values()) {
      String given = role.given(options);
      boolean byName = given != null && !Numbers.looksNumeric(given);
      for (String cell : cells) {
        if (byName ? same(cell, given) : names(role, cell)) {
          count++;
          break;
        }
      }
    }
    return count;
  }

  /** Whether a field's name is the one that the user gave, but for its case and type. */
  public static boolean same(String name, @Nullable String given) {
    return name.equalsIgnoreCase(given) || untyped(name).equalsIgnoreCase(given);
  }

  /** The position of the first name that passes a test, or −1. */
  public static int find(List<String> names, Predicate<String> test) {
    return IntStream.range(0, names.size())
        .filter(f -> test.test(names.get(f)))
        .findFirst()
        .orElse(-1);
  }

  /** Whether this is a usual name for a role. */
  public static boolean names(Role role, String name) {
    String plain = plain(name);
    for (String suffix : List.of("id", "idx", "index")) {
      String stem = plain.substring(0, Math.max(0, plain.length() - suffix.length()));
      if (plain.endsWith(suffix) && STEMS.getOrDefault(role, Set.of()).contains(stem)) {
        return true;
      }
    }
    return ALONE.getOrDefault(role, Set.of()).contains(plain);
  }

  /** Whether this is what spreadsheets and pivot tables call a row or a column of totals. */
  public static boolean namesTotal(String name) {
    return name.equals("All")
        || (!name.isEmpty() && name.charAt(0) > '9' && TOTALS.contains(plain(name)));
  }

  /** Whether a name says that each cell holds several items, as RecBole's item_id_list does. */
  public static boolean namesItemList(String name) {
    String plain = plain(name);
    for (String suffix : List.of("s", "list", "seq", "sequence")) {
      if (plain.endsWith(suffix)
          && names(Role.ITEM, plain.substring(0, plain.length() - suffix.length()))) {
        return true;
      }
    }
    return plain.equals("history") || plain.equals("basket");
  }

  /** Whether RecBole's type says that each cell is a list. */
  public static boolean namesSequence(String name) {
    return name.endsWith(":token_seq") || name.endsWith(":float_seq");
  }

  public static boolean namesCount(String name) {
    return COUNTS.contains(plain(name));
  }

  /** Whether a name says that its field identifies something. */
  public static boolean namesId(String name) {
    String bare = untyped(name);
    int stem = bare.length() - 2;
    return names(Role.USER, name)
        || KEYS.contains(plain(name))
        || (stem > 0
            && bare.regionMatches(true, stem, "id", 0, 2)
            && (!Character.isLetter(bare.charAt(stem - 1))
                || (bare.charAt(stem) == 'I' && Character.isLowerCase(bare.charAt(stem - 1)))));
  }

  /** Whether a name says that its field is what people call the row. */
  public static boolean namesLabel(String name) {
    String plain = plain(name);
    return plain.endsWith("title") || plain.endsWith("name") || plain.equals("label");
  }

  /** Whether such a name is plainly the item's own, unlike brand_name or original_title. */
  public static boolean namesItemLabel(String name) {
    String owner = plain(name).replaceFirst("(title|name|label)$", "");
    return owner.isEmpty() || names(Role.ITEM, owner);
  }

  public static boolean namesTime(String name) {
    String plain = plain(name);
    return TIMES.contains(plain)
        || plain.endsWith("timestamp")
        || plain.matches("(unix|review|rating|unixreview)(time|date)");
  }

  public static boolean namesKindOfEvent(String name) {
    return plain(name).matches("(event|action|behaviou?r|feedback|interaction)(type|name|kind)?");
  }

  /** Whether this is what a data frame's index is called once it has been saved. */
  public static boolean namesIndex(String name) {
    String plain = plain(name);
    return plain.isEmpty()
        || plain.equals("index")
        || plain.startsWith("unnamed")
        || plain.startsWith("indexlevel");
  }

  /** Whether a header only numbers its fields, from 0 or 1, after any without a name. */
  public static boolean onlyNumbers(List<String> header) {
    int first = 0;
    while (first < header.size() && header.get(first).isEmpty()) {
      first++;
    }
    String lead = first < header.size() ? plain(header.get(first)) : "";
    if (!lead.endsWith("0") && !lead.endsWith("1")) {
      return false;
    }
    String stem = lead.substring(0, lead.length() - 1);
    int start = lead.endsWith("0") ? 0 : 1;
    for (int field = first; field < header.size(); field++) {
      if (!plain(header.get(field)).equals(stem + (start + field - first))) {
        return false;
      }
    }
    return stem.isEmpty() ? start == 0 : UNNAMED.contains(stem);
  }

  private static String untyped(String name) {
    int colon = name.lastIndexOf(':');
    return colon > 0 && (name.startsWith("token", colon + 1) || name.startsWith("float", colon + 1))
        ? name.substring(0, colon)
        : name;
  }

  private static String plain(String name) {
    StringBuilder plain = new StringBuilder();
    for (char c : untyped(name).toLowerCase(Locale.ROOT).toCharArray()) {
      if (Character.isLetterOrDigit(c)) {
        plain.append(c);
      }
    }
    return plain.toString();
  }
}
