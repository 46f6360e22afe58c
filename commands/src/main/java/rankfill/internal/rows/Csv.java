package rankfill.internal.rows;

import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import java.util.StringJoiner;
import rankfill.internal.read.text.FormulaGuard;

/** Formats rows as UTF-8 CSV that Rankfill reads back as it was, and that no spreadsheet runs. */
public final class Csv {
  private static final int PAGE_CHARACTERS = 1 << 20;

  private Csv() {}

  public static byte[] header(List<Field> fields) {
    StringJoiner line = new StringJoiner(",", "", "\n");
    for (Field field : fields) {
      line.add(field.name());
    }
    return line.toString().getBytes(StandardCharsets.UTF_8);
  }

  /** Takes rows until their lines fill about a megabyte, or none is left. */
  public static byte[] page(Iterator<Object[]> rows) {
    StringBuilder page = new StringBuilder();
    while (page.length() < PAGE_CHARACTERS && rows.hasNext()) {
      Object[] row = rows.next();
      for (int k = 0; k < row.length; k++) {
        if (row[k] instanceof String text) {
          page.append(quoted(FormulaGuard.added(text)));
        } else if (row[k] instanceof Double number) {
          page.append(number.doubleValue());
        } else if (row[k] != null) {
          page.append(((Number) row[k]).longValue());
        }
        page.append(k + 1 < row.length ? ',' : '\n');
      }
    }
    return page.toString().getBytes(StandardCharsets.UTF_8);
  }

  private static String quoted(String text) {
    boolean needed = text.startsWith("#") || text.strip().length() < text.length();
    for (int k = 0; k < text.length() && !needed; k++) {
      char c = text.charAt(k);
      needed = c == ',' || c == ';' || c == '"' || c < ' ';
    }
    return needed ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
