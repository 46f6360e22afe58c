package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Source;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;

/**
 * Which fields of a matrix are not values.
 *
 * @param field the one that labels the rows, or {@link Roles#NONE}
 * @param values the fields that are values
 */
record RowLabels(int field, int[] values, String words) {
  static RowLabels of(
      Source source,
      @Nullable List<String> header,
      List<Row> data,
      List<FieldProfile> fields,
      ReadOptions options) {
    int width = fields.size();
    boolean counted = !Boolean.TRUE.equals(options.rowLabels) && countsCells(data, 0, options);
    boolean labelled =
        options.rowLabels != null ? options.rowLabels : !counted && isFirst(source, header, fields);
    int first = labelled || counted ? 1 : 0;
    while (labelled
        && first < width - 2
        && fields.get(first).isText()
        && isWords(fields.get(first))) {
      first++;
    }
    if (labelled && countsCells(data, first, options)) {
      counted = true;
      first++;
    }
    int from = first;
    // Keys and notes can stand anywhere.
    int[] keys =
        IntStream.range(from, width)
            .filter(f -> f > 0 || options.rowLabels == null)
            .filter(
                f ->
                    isWords(fields.get(f))
                        || (header != null && isKey(header.get(f), fields.get(f))))
            .toArray();
    int[] values =
        IntStream.range(from, width)
            .filter(f -> IntStream.of(keys).noneMatch(key -> key == f))
            .toArray();
    boolean index =
        labelled
            && header != null
            && FieldNames.namesIndex(header.get(0))
            && fields.get(0).isRunning();
    int field =
        IntStream.concat(
                IntStream.range(index ? 1 : 0, labelled ? from - (counted ? 1 : 0) : 0),
                IntStream.of(keys))
            .filter(
                f ->
                    fields.get(f).isDistinct()
                        && !Boolean.FALSE.equals(options.rowLabels)
                        && (f < from || !labelled || index))
            .findFirst()
            .orElse(labelled ? 0 : Roles.NONE);
    int others = width - values.length - (field == Roles.NONE ? 0 : 1) - (counted ? 1 : 0);
    return new RowLabels(
        field,
        values,
        (field == Roles.NONE
                ? "rows numbered from 1"
                : field == 0 ? "row labels" : "row labels in column " + (field + 1))
            + (others > 0 ? "; " + Words.count(others, "more column") + " of labels or notes" : "")
            + (counted ? "; a leading count column" : ""));
  }

  /** Whether a field has text and no values, not even such as 12% or $5, which are bad rows. */
  private static boolean isWords(FieldProfile field) {
    return !field.hasNumbers()
        && !field.isEmpty()
        && field.cells().stream().noneMatch(cell -> cell.matches("\\W{0,2}\\d[\\d.,]*\\W{0,2}"));
  }

  private static boolean isKey(String name, FieldProfile field) {
    return FieldNames.namesId(name) && field.isDistinct() && field.couldBeIds();
  }

  /** Whether the first field holds labels. */
  private static boolean isFirst(
      Source source, @Nullable List<String> header, List<FieldProfile> fields) {
    FieldProfile first = fields.get(0);
    if (first.isText()
        || (header != null
            && (FieldNames.namesIndex(header.get(0)) || FieldNames.namesId(header.get(0))))) {
      return true;
    }
    if (header != null && isTimeAxis(header.get(0), first)) {
      return true;
    }
    if (first.size() < 3 || !first.isDistinct() || !first.isWhole()) {
      return false;
    }
    List<FieldProfile> values = fields.subList(1, fields.size());
    List<String> names = header == null ? List.of() : header.subList(0, fields.size());
    Series numbers = Series.of(first.cells());
    if (namesOneSeries(names)) {
      // "Key,Q1,Q2" has labels and "Q1,Q2,Q3" has none, but "V1,V2,V3" says nothing.
      boolean apart = !stem(names, 0).equals(stem(names, 1));
      if (apart || !FieldNames.onlyNumbers(names)) {
        return apart;
      }
    } else if (numbers.isOfAnotherKindThan(values) && WideOrLong.shareScale(values)) {
      return true;
    }
    require(
        !numbers.liesOutside(values) && !risesLikeAKey(first, values) && !isOnlyKey(first, values),
        "The first column of %s could be row labels or data. Settle it with --row-labels yes or --row-labels no.",
        source);
    return false;
  }

  /** Whether a field has the name of a time, and rises or falls throughout. */
  private static boolean isTimeAxis(String name, FieldProfile field) {
    Series numbers = Series.of(field.cells());
    return (FieldNames.namesTime(name)
            || name.matches(
                "(?i)(t|time|step|second|minute|hour|day|week|month|year|period)s?([ _(\\[].*)?"))
        && field.size() >= MatrixHeader.TELLING_NUMBERS
        && field.isDistinct()
        && (numbers.moves(1) || numbers.moves(-1));
  }

  /** Whether the names after the first differ only in their digits. */
  private static boolean namesOneSeries(List<String> names) {
    return names.size() > 2
        && IntStream.range(2, names.size()).allMatch(f -> stem(names, f).equals(stem(names, 1)));
  }

  /** Whether a field rises for too long to do so by chance, counts from 1, or rises alone. */
  private static boolean risesLikeAKey(FieldProfile first, List<FieldProfile> values) {
    return first.isRising()
        && (first.size() >= MatrixHeader.TELLING_ROWS
            || (first.isRunning()
                && first.size() >= MatrixHeader.TELLING_NUMBERS
                && first.min() <= 1)
            || (first.size() > 3 && values.stream().noneMatch(FieldProfile::isSorted)));
  }

  /** Whether no other field is made of distinct whole numbers too. */
  private static boolean isOnlyKey(FieldProfile first, List<FieldProfile> values) {
    return first.size() >= MatrixHeader.TELLING_ROWS
        && values.stream().allMatch(field -> field.repeats() || field.hasFractions());
  }

  /** A name without its digits, which Q1 and Q2 share, and all years do. */
  private static String stem(List<String> header, int field) {
    return header.get(field).replaceAll("\\d", "");
  }

  /**
   * Whether a field counts the values after it, as Jester's first does. A twentieth may be wrong.
   */
  private static boolean countsCells(List<Row> data, int field, ReadOptions options) {
    int wrong = 0;
    for (Row row : data) {
      long count =
          row.cells().stream()
              .skip(field + 1L)
              .filter(cell -> !Numbers.isGap(cell, options))
              .count();
      if (!row.cell(field).equals(Long.toString(count)) && ++wrong > 0.05 * data.size()) {
        return false;
      }
    }
    return data.size() >= 3;
  }
}
