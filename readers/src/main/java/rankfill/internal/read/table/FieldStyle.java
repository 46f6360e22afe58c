package rankfill.internal.read.table;

import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.Affixes;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Numbers;

/**
 * Reads the numbers of one field, and learns how they are written, so that its fills look alike.
 */
final class FieldStyle {
  private final Numbers numbers;
  private final char mark;
  private @Nullable Affixes affixes;
  private int fewestDecimals = Integer.MAX_VALUE;
  private int mostDecimals;

  /** What stands between the thousands, or 0. */
  private char grouping;

  FieldStyle(Numbers numbers) {
    this.numbers = numbers;
    mark = numbers.commaIsDecimal() ? ',' : '.';
  }

  /** A cell's value, or NaN if it is a gap. */
  double read(String cell) {
    Affixes found = Affixes.of(cell);
    String number = found == null ? cell : found.number();
    double value = numbers.value(found == null ? number : withoutThousands(number));
    if (Double.isNaN(value)) {
      return value;
    }
    if (found != null && affixes != null && !found.unit().equals(affixes.unit())) {
      throw new BadRow(
          "the value "
              + Excerpt.of(cell)
              + " has another unit than the "
              + affixes.unit()
              + " above it");
    }
    affixes = found == null ? affixes : found;
    int point = number.lastIndexOf(mark);
    int decimals = point < 0 ? 0 : number.length() - point - 1;
    for (int at = 1; at < number.length(); at++) {
      char character = number.charAt(at);
      if (character == 'e' || character == 'E') {
        fewestDecimals = 0;
      } else if (character != mark
          && (",.'".indexOf(character) >= 0 || Character.isSpaceChar(character))) {
        grouping = Math.abs(value) >= 1000 ? character : grouping;
      }
    }
    fewestDecimals = Math.min(fewestDecimals, decimals);
    mostDecimals = Math.max(mostDecimals, decimals);
    return value;
  }

  /** A bare 1,200 could have a decimal comma, but prices do not have three decimals. */
  private String withoutThousands(String number) {
    return mark == '.' && number.matches("-?[1-9]\\d{0,2},\\d{3}")
        ? number.replace(",", "")
        : number;
  }

  boolean hasUnit() {
    return affixes != null;
  }

  /** Whether all cells have the same number of decimals, as 5.30 and 4.00 do. */
  boolean hasFixedDecimals() {
    return fewestDecimals == mostDecimals && (mostDecimals > 0 || hasUnit());
  }

  String spell(BigDecimal value) {
    BigDecimal rounded =
        hasFixedDecimals() ? value.setScale(mostDecimals, RoundingMode.HALF_EVEN) : value;
    StringBuilder digits = new StringBuilder(rounded.abs().toPlainString().replace('.', mark));
    int end = digits.indexOf(String.valueOf(mark));
    for (int at = (end < 0 ? digits.length() : end) - 3; grouping != 0 && at > 0; at -= 3) {
      digits.insert(at, grouping);
    }
    return (rounded.signum() < 0 ? "-" : "")
        + (affixes == null ? digits : affixes.prefix() + digits + affixes.suffix());
  }
}
