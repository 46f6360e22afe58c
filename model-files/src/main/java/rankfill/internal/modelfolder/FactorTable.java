package rankfill.internal.modelfolder;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.IdType;
import rankfill.internal.parquet.ParquetField;
import rankfill.internal.parquet.ParquetField.ValueType;

/** The names and fields of {@code userFactors/} and {@code itemFactors/}. */
final class FactorTable {
  static final ParquetField FEATURES = ParquetField.listOf("features", ValueType.DOUBLE);
  static final ParquetField OFFSET = ParquetField.of("offset", ValueType.DOUBLE);
  static final ParquetField VARIANCES = ParquetField.listOf("variances", ValueType.DOUBLE);
  static final ParquetField OFFSET_VARIANCE = ParquetField.of("offsetVariance", ValueType.DOUBLE);

  // Since format 2, in the models that have them.
  static final ParquetField COUNT = ParquetField.of("count", ValueType.INT);
  static final ParquetField NOISE_SCALE = ParquetField.of("noiseScale", ValueType.DOUBLE);

  private FactorTable() {}

  /** Every field that a side may have. */
  static List<ParquetField> fields(Side side, IdType type) {
    List<ParquetField> fields =
        new ArrayList<>(
            List.of(id(type), FEATURES, OFFSET, VARIANCES, OFFSET_VARIANCE, COUNT, NOISE_SCALE));
    ExtraFields.of(side).forEach(extra -> fields.addAll(extra.fields()));
    return fields;
  }

  static String folder(Side side) {
    return side.noun() + "Factors";
  }

  static ParquetField id(IdType type) {
    return ParquetField.of("id", ValueType.valueOf(type.name()));
  }

  /** Twelve hexadecimal digits. A UUID would spend a cold JVM's time on seeding a SecureRandom. */
  static String uniqueName() {
    return Long.toHexString(ThreadLocalRandom.current().nextLong(1L << 44, 1L << 48));
  }
}
