package rankfill.internal.summary;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import rankfill.core.Completion;
import rankfill.core.internal.Words;
import rankfill.core.internal.table.FieldQuality;
import rankfill.core.internal.table.FieldQuality.FilledBy;
import rankfill.core.internal.table.FilledTable;
import rankfill.internal.read.source.Excerpt;

/** Says in words how a table was filled, and how good the fills are. */
public record TableQuality(FilledTable filled, List<String> fieldNames) {
  /** With more fields, only the report has the errors of each. */
  private static final int MOST_LISTED = 12;

  public long gaps() {
    return filled.quality().stream().mapToLong(FieldQuality::gaps).sum();
  }

  /** The hidden cells of the fields that have gaps. */
  public long hidden() {
    return measured().stream().mapToLong(FieldQuality::hidden).sum();
  }

  private List<FieldQuality> measured() {
    return filled.quality().stream()
        .filter(field -> field.gaps() > 0 && field.hidden() > 0)
        .toList();
  }

  /** The mean of an error over those cells. */
  public double mean(ToDoubleFunction<FieldQuality> error) {
    return measured().stream()
            .mapToDouble(field -> field.hidden() * error.applyAsDouble(field))
            .sum()
        / hidden();
  }

  public String method() {
    List<String> logarithmic = names(FieldQuality::logarithmic);
    return (filled.ordered()
            ? "The order of the rows was used"
                + (filled.period() > 0 ? ", with a cycle of " + filled.period() + " steps." : ".")
            : "The rows were taken as unordered.")
        + (logarithmic.isEmpty()
            ? ""
            : " Logarithms were taken of " + Excerpt.list(logarithmic) + ".");
  }

  /** What was done and how well, as lines for the console. */
  public String describe() {
    Completion lowRank = filled.lowRank();
    return gaps() == 0
        ? "The table has no gaps, so it was copied as it is."
        : "Completed at rank %d (%s after %s). Filled %s. %s\n%s"
            .formatted(
                lowRank.rank(),
                lowRank.stopReason(),
                Words.count(lowRank.iterations(), "iteration"),
                Words.count(gaps(), "gap"),
                method(),
                errors());
  }

  private String errors() {
    if (hidden() == 0) {
      return "There are too few known cells to tell how good the fills are.";
    }
    StringBuilder text =
        new StringBuilder(
            "On %s, the mean absolute error is %s, against %s for each field's median and %s for interpolation."
                .formatted(
                    Words.count(hidden(), "hidden cell"),
                    figure(mean(FieldQuality::error)),
                    figure(mean(FieldQuality::medianError)),
                    figure(mean(FieldQuality::interpolationError))));
    if (measured().size() > 1 && measured().size() <= MOST_LISTED) {
      String line = "\n  %-24s %10s %10s %14s  %s";
      text.append(line.formatted("field", "error", "median", "interpolation", "").stripTrailing());
      for (int j = 0; j < fieldNames.size(); j++) {
        FieldQuality field = filled.quality().get(j);
        if (field.gaps() > 0 && field.hidden() > 0) {
          text.append(
              line.formatted(
                      Excerpt.of(fieldNames.get(j)),
                      figure(field.error()),
                      figure(field.medianError()),
                      figure(field.interpolationError()),
                      remark(field))
                  .stripTrailing());
        }
      }
    }
    return text.toString();
  }

  /** What is special about a field's fills, or nothing. */
  public static String remark(FieldQuality field) {
    if (field.filledBy() == FilledBy.BLEND) {
      return field.isUnpredictable() ? "not predictable" : "";
    }
    return field.filledBy() == FilledBy.MEDIAN ? "filled with the median" : "interpolated";
  }

  /** What the user should know of the fills of these cells. */
  public List<String> warnings(double[][] given) {
    List<String> warnings = new ArrayList<>(gaps() > 0 ? filled.lowRank().warnings() : List.of());
    long emptyRows =
        filled.ordered()
            ? 0
            : Arrays.stream(given)
                .filter(row -> Arrays.stream(row).allMatch(Double::isNaN))
                .count();
    long emptyFields =
        filled.quality().stream().filter(field -> field.gaps() == given.length).count();
    if (emptyRows + emptyFields > 0) {
      warnings.add(
          "Only averages can fill %s and %s without any value."
              .formatted(Words.count(emptyRows, "row"), Words.count(emptyFields, "column")));
    }
    List<String> unpredictable = names(field -> field.gaps() > 0 && field.isUnpredictable());
    if (!unpredictable.isEmpty()) {
      warnings.add(
          "%s could not be predicted, so the fills there are no better than the median: %s."
              .formatted(Words.count(unpredictable.size(), "field"), Excerpt.list(unpredictable)));
    }
    return warnings;
  }

  private List<String> names(Predicate<FieldQuality> chosen) {
    return IntStream.range(0, fieldNames.size())
        .filter(field -> chosen.test(filled.quality().get(field)))
        .mapToObj(fieldNames::get)
        .toList();
  }

  private static String figure(double error) {
    BigDecimal rounded = new BigDecimal(error, new MathContext(3)).stripTrailingZeros();
    return error < 1e-4 || error >= 1e9 ? rounded.toString() : rounded.toPlainString();
  }
}
