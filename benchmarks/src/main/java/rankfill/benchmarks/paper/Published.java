package rankfill.benchmarks.paper;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The paper's figures, from published.csv. */
final class Published {
  private static final List<List<String>> ROWS = load();

  private Published() {}

  /** The cells after the first of each row that starts with this table's name. */
  static List<List<String>> table(String name) {
    return ROWS.stream()
        .filter(row -> row.get(0).equals(name))
        .map(row -> row.subList(1, row.size()))
        .toList();
  }

  private static List<List<String>> load() {
    try (InputStream in = requireNonNull(Published.class.getResourceAsStream("published.csv"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .map(line -> List.of(line.split(",")))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
