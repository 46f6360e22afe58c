package rankfill.internal.read.table;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Words;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.ParquetFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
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
            IdField id = IdField.among(files.names());
            for (ParquetFiles.FileGroup group : files.groups(files.names(), Long.MAX_VALUE)) {
              group.read(files.names()).forEachRemaining(row -> rows.add(id.row(path, row)));
            }
            return new Table(path, id.describe("Parquet"), id.others(), rows, List.of());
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

  /**
   * The place among the {@link #fieldNames} of the items' names. Of the fields that are called so,
   * one called just "title" or "product_name" goes before "brand_name", and then the most varied
   * one.
   *
   * @param given the user's choice, by name or by number with the id as 1; or null
   */
  public int labelField(@Nullable String given) {
    require(!fieldNames.isEmpty(), "%s has only one column, but needs an id and a name.", path);
    List<Integer> all = IntStream.range(0, fieldNames.size()).boxed().toList();
    if (given != null) {
      return Stream.concat(
              all.stream().filter(f -> FieldNames.same(fieldNames.get(f), given)),
              all.stream().filter(f -> given.equals(Integer.toString(f + 2))))
          .findFirst()
          .orElseThrow(
              () ->
                  new InvalidInputException(
                      "%s has no column %s; beside the id it has %s."
                          .formatted(path, given, Excerpt.list(fieldNames))));
    }
    return all.stream()
        .filter(f -> FieldNames.namesLabel(fieldNames.get(f)))
        .max(
            Comparator.<Integer, Boolean>comparing(
                    f -> FieldNames.namesItemLabel(fieldNames.get(f)))
                .thenComparingLong(
                    f ->
                        rows.stream()
                            .map(row -> row.cells()[f])
                            .filter(Objects::nonNull)
                            .distinct()
                            .count()))
        .orElse(0);
  }

  /** The table with a field for each attribute, if it has a row for each id and attribute. */
  Table pivoted() {
    Pivot pivot = Pivot.suggestedBy(fieldNames);
    if (pivot != null) {
      pivot =
          pivot.confirmedBy(
              rows.stream().map(pivot::attribute).distinct().toList(), rows.size(), ids().size());
    }
    return pivot == null
        ? this
        : new Table(
            path, form, pivot.fieldNames(), rows.stream().map(pivot::turn).toList(), warnings);
  }

  /** Each id's first name in a field, under the id as text. */
  public Map<String, String> labels(int field) {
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
