package rankfill.internal.rows;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CsvTest {
  @Test
  void textIsQuotedWhereNeededAndNeverAFormula() {
    Map.ofEntries(
            Map.entry("Amélie", "Amélie"),
            Map.entry("-3", "-3"),
            Map.entry("'plain", "'plain"),
            Map.entry("-3+1", "'-3+1"),
            Map.entry("''@a", "'''@a"),
            Map.entry("=A1,B", "\"'=A1,B\""),
            Map.entry("\tx", "\"'\tx\""),
            Map.entry("#1", "\"#1\""),
            Map.entry(" a", "\" a\""),
            Map.entry("a\n\"b\"", "\"a\n\"\"b\"\"\""))
        .forEach(
            (text, cell) -> {
              byte[] page = Csv.page(List.<Object[]>of(new Object[] {text, -7L, -0.5}).iterator());
              assertThat(new String(page, StandardCharsets.UTF_8)).isEqualTo(cell + ",-7,-0.5\n");
            });
  }
}
