package rankfill.internal.read.table;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import rankfill.core.internal.Words;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.ParquetFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.storage.Storage;

/**
 * A table with the id first, held in memory: of attributes, of labels, or just of ids.
 *
 * @param form what it was read as, in words
 * @param fieldNames those after the id
 */
public record Table(
    String path, String form, List<String> fieldNames, List<TableRow> rows, List<String> warnings) {
  /**
   * Lists a table's files. A table has a shape of its own, so no option of the entries applies to
   * it; {@code book.xlsx#Users} names a sheet.
   */
  public static InputFiles files(Storage storage, String path) {
    ReadOptions options = new ReadOptions();
    options.needs = ReadOptions.EntryKind.PAIRS;
    return InputFiles.of(storage, path, options);
  }

  /**
   * Reads a table in this JVM; the result is empty if its files need Spark.
   *
   * @param list whether only the ids are wanted
   */
  public static Optional<Table> read(InputFiles input, boolean list) {
    String path = input.path();
    List<TableRow> rows = new ArrayList<>();
    if (input.columnar() != null) {
      return ParquetFiles.read(
          input,
          files -> {
            files.rows().forEachRemaining(row -> rows.add(TableRow.of(path, row)));
            return new Table(
                path, "Parquet", files.names().subList(1, files.names().size()), rows, List.of());
          });
    }
    List<TableText> texts = TableText.of(input, list);
    boolean legacy = false;
    for (TableText text : texts) {
      try (TableText.RowReader more = text.rows()) {
        more.forEachRemaining(rows::add);
        legacy |= more.legacy();
      }
    }
    List<String> warnings =
        legacy
            ? List.of(path + " is not all UTF-8, and the rest was read as Windows-1252.")
            : List.of();
    return Optional.of(
        new Table(path, texts.get(0).form(), texts.get(0).fieldNames(), rows, warnings));
  }

  public Table {
    require(!rows.isEmpty(), "%s has no rows of data; it was read as %s.", path, form);
  }

  /** What a command tells the user once it has read the table. */
  public String message() {
    return message(path, form, rows.size(), rows.get(0).id());
  }

  /** The same for a table that this JVM does not hold. */
  public static String message(String path, String form, long rows, Object firstId) {
    return "Read "
        + Words.count(rows, "row")
        + " from "
        + path
        + ": "
        + form
        + ". The first id is "
        + InputSummary.id(firstId)
        + ".";
  }

  /** The ids, each once and in their order. */
  public Ids ids() {
    Ids ids = new Ids();
    rows.forEach(row -> ids.addAny(row.id()));
    return ids;
  }

  /** Each id's first name, under the id as text: from a field such as "title", or else the next. */
  public Map<String, String> labels() {
    require(!fieldNames.isEmpty(), "%s has only one column, but needs an id and a name.", path);
    int field =
        IntStream.range(0, fieldNames.size())
            .filter(f -> FieldNames.namesLabel(fieldNames.get(f)))
            .findFirst()
            .orElse(0);
    Map<String, String> labels = new HashMap<>();
    for (TableRow row : rows) {
      String label = row.cells()[field];
      if (label != null) {
        labels.putIfAbsent(row.id().toString(), label);
      }
    }
    return labels;
  }
}
