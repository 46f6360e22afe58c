package rankfill.internal.spark.frame;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import rankfill.core.internal.model.IdType;

/** Id types in Spark SQL. */
public final class SqlTypes {
  private SqlTypes() {}

  /** The type for a column. Fractional columns count as long, and must hold whole numbers. */
  public static IdType idType(StructField column) {
    DataType type = column.dataType();
    if (type.typeName().startsWith("string")) {
      return IdType.STRING;
    }
    require(
        type instanceof NumericType,
        "Column %s has type %s, but ids must be int, long or string.",
        column.name(),
        type.simpleString());
    return List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType).contains(type)
        ? IdType.INT
        : IdType.LONG;
  }

  public static DataType sqlType(IdType type) {
    return switch (type) {
      case INT -> DataTypes.IntegerType;
      case LONG -> DataTypes.LongType;
      case STRING -> DataTypes.StringType;
    };
  }
}
