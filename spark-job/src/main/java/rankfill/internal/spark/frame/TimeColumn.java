package rankfill.internal.spark.frame;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Triples;
import rankfill.internal.read.option.ReadOptions.DateOrder;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Times;

/**
 * A DataFrame's column of times, read as the same field of a file would be. Dates and timestamps
 * are taken as Spark stores them, so the session's time zone plays no part.
 *
 * @param order that of dates written as in 01/02/2024, if the column has such strings
 */
record TimeColumn(String name, TimeColumn.TimeForm stored, @Nullable DateOrder order)
    implements Serializable {
  enum TimeForm {
    NUMBER,
    DAYS,
    MICROSECONDS,
    TEXT
  }

  /** A column of strings costs a pass of its own, since any row may show the order of all dates. */
  static TimeColumn of(Dataset<?> data, String name) {
    DataType type = EntryColumns.field(data.schema(), name).dataType();
    if (!type.typeName().startsWith("string")) {
      return new TimeColumn(
          name,
          type instanceof NumericType
              ? TimeForm.NUMBER
              : type.typeName().equals("date") ? TimeForm.DAYS : TimeForm.MICROSECONDS,
          null);
    }
    Times seen =
        Failures.unwrapped(
            () ->
                data.select(EntryColumns.column(data, name))
                    .javaRDD()
                    .mapPartitions(rows -> List.of(survey(name, rows)).iterator())
                    .fold(new Times(null), Times::merge));
    require(
        !seen.mixesDatesAndNumbers(),
        "Column %s has both dates and numbers, which cannot be put in order.",
        name);
    return new TimeColumn(
        name,
        TimeForm.TEXT,
        seen.settledOrder("column " + name, "Convert it with to_timestamp and a format."));
  }

  private static Times survey(String name, Iterator<Row> rows) {
    Times times = new Times(null);
    rows.forEachRemaining(row -> parse(name, row.get(0), times));
    return times;
  }

  Column select(Dataset<?> data) {
    Column column = EntryColumns.column(data, name);
    return stored == TimeForm.NUMBER ? column.cast("double") : column;
  }

  double read(InternalRow row, int position, Times times) {
    if (row.isNullAt(position)) {
      return Triples.NO_TIME;
    }
    return switch (stored) {
      case NUMBER -> parse(name, row.getDouble(position), times);
      case DAYS -> Times.ofSeconds(86_400.0 * row.getInt(position));
      case MICROSECONDS -> Times.ofSeconds(row.getLong(position) / 1e6);
      case TEXT -> parse(name, row.getString(position), times);
    };
  }

  private static double parse(String name, @Nullable Object cell, Times times) {
    try {
      return times.of(cell);
    } catch (BadRow bad) {
      throw new InvalidInputException("In column " + name + ", " + bad.getMessage() + ".", bad);
    }
  }
}
