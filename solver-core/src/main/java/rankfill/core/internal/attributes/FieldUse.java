package rankfill.core.internal.attributes;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.core.internal.attributes.AttributeEncoding.AttributeKind;

/**
 * What can be made of one field, before the fields share out the features.
 *
 * @param kind null if the field is left out
 * @param words what it holds or, if it is left out, why
 * @param levels those worth a feature, the most frequent first
 * @param rare whether there are other levels
 */
record FieldUse(
    @Nullable AttributeKind kind,
    String words,
    String separator,
    @Nullable Scale scale,
    List<String> levels,
    boolean rare,
    boolean gaps) {
  /** The share of cells that must be numbers, or dates; the others count as gaps. */
  private static final double MOSTLY = 0.9;

  /** Up to this many distinct whole numbers could be codes, such as of occupations. */
  private static final int MOST_CODES = 32;

  private static final int MOST_LEVELS = 64;

  /** Levels that cover less of the rows than this say too little. */
  private static final double LEAST_COVER = 0.2;

  private static final int WORDS_OF_FREE_TEXT = 5;

  /** Names of numbers that are no quantities. */
  private static final Pattern CODE_NAME =
      Pattern.compile(
          "(?i:(.*[^a-z])?(id|zip(code)?|post(al)?.?code|code|phone|isbn)(:\\w+)?)|.*[a-z]I[dD]");

  static FieldUse of(String name, List<String> all) {
    List<String> cells = all.stream().filter(cell -> !cell.isEmpty()).toList();
    boolean gaps = cells.size() < all.size();
    if (cells.isEmpty() || (!gaps && cells.stream().distinct().count() == 1)) {
      return leftOut(cells.isEmpty() ? "it is empty" : "it has one value");
    }
    boolean codes =
        CODE_NAME.matcher(name).matches() || share(cells, cell -> cell.matches("0\\d+")) > 0.02;
    for (AttributeKind kind :
        codes ? List.of(AttributeKind.DATE) : List.of(AttributeKind.NUMBER, AttributeKind.DATE)) {
      String mark = kind == AttributeKind.DATE ? CellValues.monthsPlace(cells) : decimalMark(cells);
      double[] values =
          cells.stream()
              .mapToDouble(cell -> CellValues.quantity(cell, kind, mark))
              .filter(value -> !Double.isNaN(value))
              .toArray();
      if (values.length >= Math.min(MOSTLY * cells.size(), Math.max(3, cells.size() - 1))
          && Arrays.stream(values).distinct().count() > 1) {
        return quantity(kind, mark, cells, values, values.length < all.size());
      }
    }
    String separator = listSeparator(name, cells);
    return categories(
        separator.isEmpty() ? AttributeKind.CATEGORY : AttributeKind.LIST, separator, cells, gaps);
  }

  static FieldUse leftOut(String reason) {
    return new FieldUse(null, reason, "", null, List.of(), false, false);
  }

  /** A comma, if one stands where it cannot group thousands. */
  private static String decimalMark(List<String> cells) {
    Pattern decimal = Pattern.compile("[^,]*\\d,(\\d{1,2}|\\d{4,})\\D*|-?0,\\d+");
    return share(cells, decimal.asMatchPredicate()) > 0.02 ? "," : ".";
  }

  private static FieldUse quantity(
      AttributeKind kind, String mark, List<String> cells, double[] values, boolean gaps) {
    double[] distinct = Arrays.stream(values).distinct().sorted().toArray();
    boolean whole = Arrays.stream(distinct).allMatch(value -> value == Math.rint(value));
    if (kind == AttributeKind.NUMBER
        && whole
        && values.length > MOST_CODES
        && distinct.length == values.length
        && distinct[distinct.length - 1] - distinct[0] < values.length) {
      return leftOut("it numbers the rows");
    }
    boolean coded =
        kind == AttributeKind.NUMBER
            && whole
            && distinct.length > 2
            && distinct.length <= MOST_CODES;
    List<String> levels = coded ? frequent(count(cells, kind, mark), cells.size()) : List.of();
    String words =
        kind == AttributeKind.NUMBER
            ? "a number"
            : CellValues.isTitleWithYear(cells.get(0)) ? "the year that ends the text" : "a date";
    return new FieldUse(kind, words, mark, Scale.of(values), levels, false, gaps);
  }

  /** A bar always separates; other marks do if the parts repeat more than the cells do. */
  private static String listSeparator(String name, List<String> cells) {
    if (share(cells, cell -> cell.contains("|")) > 0.01) {
      return "|";
    }
    if (name.endsWith(":token_seq")) {
      return " ";
    }
    long distinct = cells.stream().distinct().count();
    for (String separator : List.of(";", ",")) {
      if (share(cells, cell -> cell.contains(separator)) > 0.1
          && count(cells, AttributeKind.LIST, separator).size() < distinct) {
        return separator;
      }
    }
    return "";
  }

  private static FieldUse categories(
      AttributeKind kind, String separator, List<String> cells, boolean gaps) {
    Map<String, Integer> counts = count(cells, kind, separator);
    List<String> levels = frequent(counts, cells.size());
    double words =
        cells.stream().mapToInt(cell -> cell.split("\\s+", -1).length).average().orElse(0);
    if (words >= WORDS_OF_FREE_TEXT && counts.size() > cells.size() / 2) {
      return leftOut("it is free text");
    }
    if (share(
            cells,
            cell -> CellValues.levels(cell, kind, separator).stream().anyMatch(levels::contains))
        < LEAST_COVER) {
      return leftOut(
          counts.size() >= 0.8 * cells.size()
              ? "its values are nearly all distinct"
              : "each of its " + Words.count(counts.size(), "value") + " is rare");
    }
    String categories = counts.size() == 1 ? "1 category" : counts.size() + " categories";
    return new FieldUse(
        kind,
        kind == AttributeKind.LIST ? "lists from " + categories : categories,
        separator,
        null,
        levels,
        levels.size() < counts.size(),
        gaps);
  }

  private static Map<String, Integer> count(
      List<String> cells, AttributeKind kind, String separator) {
    Map<String, Integer> counts = new HashMap<>();
    for (String cell : cells) {
      CellValues.levels(cell, kind, separator)
          .forEach(level -> counts.merge(level, 1, Integer::sum));
    }
    return counts;
  }

  /** A level needs two rows to say anything of a third, and in a large table a few more. */
  private static List<String> frequent(Map<String, Integer> counts, int rows) {
    int least = Math.max(2, Math.min(5, rows / 100));
    return counts.entrySet().stream()
        .filter(level -> level.getValue() >= least)
        .sorted(
            Map.Entry.<String, Integer>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(MOST_LEVELS)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static double share(List<String> cells, Predicate<String> test) {
    return cells.stream().filter(test).count() / (double) cells.size();
  }

  /** The levels that get a feature, if a field may have this many. Flags keep all theirs. */
  List<String> kept(int most) {
    return kind == AttributeKind.FLAGS ? levels : levels.subList(0, Math.min(most, levels.size()));
  }

  boolean pooled(int most) {
    return scale == null && (rare || kept(most).size() < levels.size());
  }

  int width(int most) {
    return (scale == null ? 0 : 1) + kept(most).size() + (pooled(most) ? 1 : 0) + (gaps ? 1 : 0);
  }
}
