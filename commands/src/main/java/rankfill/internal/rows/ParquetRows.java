package rankfill.internal.rows;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import rankfill.internal.parquet.ParquetField;
import rankfill.internal.parquet.RowWriter;
import rankfill.internal.storage.Location;

/** A command's rows as Parquet, on threads and in Spark's tasks alike. */
public final class ParquetRows {
  private ParquetRows() {}

  public static RowWriter writer(Location file, List<Field> fields) throws IOException {
    List<ParquetField> stored = new ArrayList<>();
    for (Field field : fields) {
      stored.add(
          field.type() == Field.Type.FLOATS
              ? ParquetField.listOf(field.name(), ParquetField.ValueType.FLOAT)
              : ParquetField.of(field.name(), ParquetField.ValueType.valueOf(field.type().name())));
    }
    return new RowWriter(file, stored);
  }
}
