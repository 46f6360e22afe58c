package rankfill.internal.parquet;

import java.io.Serializable;

/** A top-level field of a Parquet file: one value in each row, or a list of values. */
public record ParquetField(String name, ParquetField.ValueType type, boolean isList)
    implements Serializable {
  /** The types of values, each with its number in the format. */
  public enum ValueType {
    INT(1),
    LONG(2),
    FLOAT(4),
    DOUBLE(5),
    STRING(6),
    /** Only read, never written. */
    BOOLEAN(0),
    /** Bytes of a fixed length, such as a UUID. Only read, never written. */
    BYTES(7),
    /** Anything else, such as a struct. It can be neither read nor written here. */
    OTHER(-1);

    final int code;

    ValueType(int code) {
      this.code = code;
    }

    Object newArray(int length) {
      return switch (this) {
        case INT -> new int[length];
        case LONG -> new long[length];
        case FLOAT -> new float[length];
        case DOUBLE -> new double[length];
        case BOOLEAN -> new boolean[length];
        case BYTES -> new byte[length][];
        case STRING, OTHER -> new String[length];
      };
    }

    /** The bytes of a number, or of the length that precedes a string. */
    int width() {
      return this == LONG || this == DOUBLE ? Long.BYTES : Integer.BYTES;
    }
  }

  public static ParquetField of(String name, ValueType type) {
    return new ParquetField(name, type, false);
  }

  public static ParquetField listOf(String name, ValueType type) {
    return new ParquetField(name, type, true);
  }
}
