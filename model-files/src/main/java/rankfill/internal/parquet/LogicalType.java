package rankfill.internal.parquet;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.UUID;
import rankfill.internal.parquet.ParquetField.ValueType;
import rankfill.internal.parquet.ParquetSpec.Annotation;
import rankfill.internal.parquet.ParquetSpec.ConvertedType;
import rankfill.internal.parquet.ParquetSpec.SchemaElement;

/**
 * What a field's stored values mean. Parquet stores a few kinds of numbers and bytes, and annotates
 * them as dates, decimals and so on: in an old way, a new way, or both.
 *
 * @param stored {@link ValueType#OTHER} if the field cannot be read here
 * @param width the bytes of a stored value
 * @param scale a decimal's digits after the point, or those of a timestamp's seconds
 */
record LogicalType(ValueType stored, int width, LogicalType.Meaning meaning, int scale) {
  enum Meaning {
    AS_STORED,
    UNSIGNED,
    DECIMAL,
    DAY,
    TIMESTAMP,
    /** The twelve bytes in which Spark and Hive store a timestamp. */
    JULIAN_TIMESTAMP,
    UUID,
    HALF_FLOAT
  }

  static final LogicalType UNREADABLE = new LogicalType(ValueType.OTHER, 0, Meaning.AS_STORED, 0);

  private static final int INT96 = 3;
  private static final int MOST_DECIMAL_DIGITS = 76;
  private static final int MOST_DECIMAL_BYTES = 32;
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  static LogicalType of(ThriftStruct node) throws IOException {
    int code = node.integer(SchemaElement.TYPE);
    if (code == INT96) {
      return new LogicalType(ValueType.BYTES, 12, Meaning.JULIAN_TIMESTAMP, 9);
    }
    for (ValueType stored : ValueType.values()) {
      if (stored.code == code && stored != ValueType.OTHER) {
        int width = stored == ValueType.BYTES ? node.integer(SchemaElement.LENGTH) : stored.width();
        LogicalType plain = new LogicalType(stored, width, Meaning.AS_STORED, 0);
        if (node.has(SchemaElement.CONVERTED_TYPE)) {
          return plain.converted(node);
        }
        return node.has(SchemaElement.LOGICAL_TYPE)
            ? plain.annotated(node.struct(SchemaElement.LOGICAL_TYPE))
            : plain.as(
                Meaning.AS_STORED, 0, stored != ValueType.STRING && stored != ValueType.BYTES);
      }
    }
    throw new IOException("a field has the unknown type " + code);
  }

  private LogicalType converted(ThriftStruct node) throws IOException {
    int kind = node.integer(SchemaElement.CONVERTED_TYPE);
    boolean whole = stored == ValueType.INT || stored == ValueType.LONG;
    return switch (kind) {
      case ConvertedType.UTF8, ConvertedType.ENUM ->
          as(Meaning.AS_STORED, 0, stored == ValueType.STRING);
      case ConvertedType.DECIMAL -> {
        int digits = node.has(SchemaElement.SCALE) ? node.integer(SchemaElement.SCALE) : 0;
        boolean bytes = stored == ValueType.BYTES && width > 0 && width <= MOST_DECIMAL_BYTES;
        yield as(
            Meaning.DECIMAL,
            digits,
            (whole || bytes) && digits >= 0 && digits <= MOST_DECIMAL_DIGITS);
      }
      case ConvertedType.DATE -> as(Meaning.DAY, 0, stored == ValueType.INT);
      case ConvertedType.TIMESTAMP_MILLIS -> as(Meaning.TIMESTAMP, 3, stored == ValueType.LONG);
      case ConvertedType.TIMESTAMP_MICROS -> as(Meaning.TIMESTAMP, 6, stored == ValueType.LONG);
      case ConvertedType.UINT_32, ConvertedType.UINT_64 -> as(Meaning.UNSIGNED, 0, whole);
      default ->
          as(
              Meaning.AS_STORED,
              0,
              whole && kind >= ConvertedType.UINT_8 && kind <= ConvertedType.INT_64);
    };
  }

  /** The types that have no annotation of the old kind. */
  private LogicalType annotated(ThriftStruct annotation) throws IOException {
    if (annotation.has(Annotation.TIMESTAMP)) {
      // The unit's one field is numbered 1 for milliseconds, 2 for micro- and 3 for nanoseconds.
      ThriftStruct unit = annotation.struct(Annotation.TIMESTAMP).struct(Annotation.TIMESTAMP_UNIT);
      return as(Meaning.TIMESTAMP, unit.has(1) ? 3 : unit.has(2) ? 6 : 9, stored == ValueType.LONG);
    }
    return annotation.has(Annotation.UUID)
        ? as(Meaning.UUID, 0, stored == ValueType.BYTES && width == 16)
        : as(
            Meaning.HALF_FLOAT,
            0,
            annotation.has(Annotation.FLOAT16) && stored == ValueType.BYTES && width == 2);
  }

  private LogicalType as(Meaning found, int digits, boolean fits) {
    return fits ? new LogicalType(stored, width, found, digits) : UNREADABLE;
  }

  /** What a stored value stands for. A whole number beyond a long becomes text. */
  Object interpret(Object value) {
    return switch (meaning) {
      case AS_STORED -> value;
      case UNSIGNED -> {
        long bits = value instanceof Integer small ? Integer.toUnsignedLong(small) : (Long) value;
        yield bits < 0 ? Long.toUnsignedString(bits) : (Object) bits;
      }
      case DECIMAL ->
          value instanceof byte[] bytes
              ? new BigDecimal(new BigInteger(bytes), scale)
              : BigDecimal.valueOf(((Number) value).longValue(), scale);
      case DAY -> LocalDate.ofEpochDay((Integer) value);
      case TIMESTAMP -> after(0, (Long) value);
      case JULIAN_TIMESTAMP ->
          after(little(value).getInt(8) - JULIAN_DAY_OF_1970, little(value).getLong());
      case UUID -> {
        ByteBuffer bytes = ByteBuffer.wrap((byte[]) value);
        yield new UUID(bytes.getLong(), bytes.getLong()).toString();
      }
      case HALF_FLOAT -> halfFloat(little(value).getShort());
    };
  }

  private LocalDateTime after(long days, long ticks) {
    long perSecond = scale == 3 ? 1000 : scale == 6 ? 1_000_000 : 1_000_000_000;
    return LocalDateTime.ofEpochSecond(
        86_400 * days + Math.floorDiv(ticks, perSecond),
        (int) (Math.floorMod(ticks, perSecond) * (1_000_000_000 / perSecond)),
        ZoneOffset.UTC);
  }

  private static ByteBuffer little(Object bytes) {
    return ByteBuffer.wrap((byte[]) bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** A sign, five bits of exponent, and ten of fraction. Java has this only from version 20. */
  private static double halfFloat(short bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 31
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : Math.scalb((double) (exponent == 0 ? 2 * fraction : 1024 + fraction), exponent - 25);
    return bits < 0 ? -size : size;
  }
}
