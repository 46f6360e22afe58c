package rankfill.internal.spark;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** The type in which a side's ids are kept and given back. */
public enum IdType {
  INT,
  LONG,
  STRING;

  /** The type for a column. Fractional columns count as long, and must hold whole numbers. */
  public static IdType of(StructField column) {
    DataType type = column.dataType();
    if (type.typeName().startsWith("string")) {
      return STRING;
    }
    require(
        type instanceof NumericType,
        "Column %s has type %s, but ids must be int, long or string.",
        column.name(),
        type.simpleString());
    return List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType).contains(type)
        ? INT
        : LONG;
  }

  public DataType sqlType() {
    return switch (this) {
      case INT -> DataTypes.IntegerType;
      case LONG -> DataTypes.LongType;
      case STRING -> DataTypes.StringType;
    };
  }

  /** The narrowest type that holds the ids of both. */
  public IdType widen(IdType other) {
    return compareTo(other) >= 0 ? this : other;
  }

  /** An id, given as a Long or a String, as a value of this type. */
  public Object box(Object id) {
    return switch (this) {
      case INT -> Integer.valueOf(((Number) id).intValue());
      case LONG -> id;
      case STRING -> id.toString();
    };
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
