package rankfill.ml;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import rankfill.internal.backend.Fitted;
import rankfill.internal.measurements.TermFields;
import rankfill.internal.measurements.ValueFields;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SqlTypes;
import rankfill.internal.spark.input.Tables;
import rankfill.internal.spark.job.MeasurementFit;
import rankfill.internal.spark.model.SparkModel;

/** The columns of an estimator's two DataFrames of measurements, the measurement's first. */
record MeasurementColumns(List<StructField> terms, List<StructField> values) {
  private static final String MEASUREMENT = "measurement";
  private static final String TERMS = "the table of measurements";
  private static final String VALUES = "the table of values";

  /** Finds the columns, or refuses the schemas. */
  static MeasurementColumns of(ModelParams<?> stage, StructType terms, StructType values) {
    String value =
        stage.isSet(stage.ratingCol())
            ? stage.getRatingCol()
            : either(values, "value", stage.getRatingCol());
    return new MeasurementColumns(
        List.of(
            id(terms, MEASUREMENT),
            id(terms, either(terms, "row", stage.getUserCol())),
            id(terms, either(terms, "column", stage.getItemCol())),
            EntryColumns.numericField(terms, "coefficient")),
        Stream.concat(
                Stream.of(id(values, MEASUREMENT)),
                Stream.of(value, ParamTypes.optional(stage, stage.weightCol()))
                    .filter(Objects::nonNull)
                    .map(name -> EntryColumns.numericField(values, name)))
            .toList());
  }

  /** The usual name, unless the schema has only the other. */
  private static String either(StructType schema, String usual, String other) {
    List<String> names = Arrays.asList(schema.fieldNames());
    return names.stream().noneMatch(usual::equalsIgnoreCase)
            && names.stream().anyMatch(other::equalsIgnoreCase)
        ? other
        : usual;
  }

  private static StructField id(StructType schema, String name) {
    StructField field = EntryColumns.field(schema, name);
    SqlTypes.idType(field);
    return field;
  }

  Fitted<SparkModel> fit(MeasurementFit job, Dataset<?> termsData, Dataset<?> valuesData) {
    return job.run(
        rows(termsData, terms, TERMS),
        new TermFields(
            TERMS, 0, 1, 2, SqlTypes.idType(terms.get(1)), SqlTypes.idType(terms.get(2))),
        rows(valuesData, values, VALUES),
        new ValueFields(VALUES, 0, values.size() > 2 ? 1 : -1),
        null);
  }

  private static JavaRDD<TableRow> rows(Dataset<?> data, List<StructField> fields, String name) {
    return Tables.of(
            data.select(
                fields.stream()
                    .map(field -> EntryColumns.column(field.name()))
                    .toArray(Column[]::new)),
            name)
        .rows();
  }
}
