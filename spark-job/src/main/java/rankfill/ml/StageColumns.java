package rankfill.ml;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.input.Tables;
import rankfill.internal.spark.job.SparkAttributes;

/** The columns that a stage reads and adds, as its params name them. */
final class StageColumns {
  private StageColumns() {}

  static void setDefaults(ModelParams<?> stage) {
    stage.setDefault(stage.userCol(), "user");
    stage.setDefault(stage.itemCol(), "item");
    stage.setDefault(stage.ratingCol(), "rating");
    stage.setDefault(stage.predictionCol(), "prediction");
    stage.setDefault(stage.coldStartStrategy(), "mean");
    stage.setDefault(stage.checkIds(), true);
    stage.setDefault(stage.popularFallback(), false);
    stage.setDefault(stage.excludeKnown(), false);
    stage.setDefault(stage.explain(), false);
  }

  static EntryColumns entries(ModelParams<?> stage, StructType schema, boolean implicit) {
    String weight = ParamTypes.optional(stage, stage.weightCol());
    String time = ParamTypes.optional(stage, stage.timeCol());
    return implicit
        ? events(stage, schema, weight, time)
        : new EntryColumns(
            stage.getUserCol(), stage.getItemCol(), stage.getRatingCol(), weight, time, false);
  }

  /** Events need no values, but a column that the user named must be there. */
  static EntryColumns events(
      ModelParams<?> stage, StructType schema, @Nullable String weight, @Nullable String time) {
    String rating = stage.getRatingCol();
    boolean valued =
        stage.isSet(stage.ratingCol())
            ? !rating.isEmpty()
            : Arrays.stream(schema.fieldNames()).anyMatch(rating::equalsIgnoreCase);
    return new EntryColumns(
        stage.getUserCol(), stage.getItemCol(), valued ? rating : null, weight, time, true);
  }

  /** The schema that {@code transform} gives. */
  static StructType output(ModelParams<?> stage, StructType schema, boolean implicit) {
    boolean lists = stage.isDefined(stage.rankingLength());
    require(
        !stage.isDefined(stage.stdDevCol()) || !(implicit || lists),
        "stdDevCol does not apply to %s: only a predicted rating has a standard deviation.",
        implicit ? "implicitPrefs" : "rankingLength");
    if (lists) {
      return ModelTables.rankingSchema(stage, schema);
    }
    StructType extended = schema;
    for (String name :
        Stream.of(stage.getPredictionCol(), ParamTypes.optional(stage, stage.stdDevCol()))
            .filter(Objects::nonNull)
            .toList()) {
      require(
          Arrays.stream(extended.fieldNames()).noneMatch(name::equalsIgnoreCase),
          "Column %s already exists; choose another name for the output.",
          name);
      extended = extended.add(name, DataTypes.DoubleType, false);
    }
    return extended;
  }

  /** The tables of attributes, either of which may be null. */
  static SparkAttributes attributes(@Nullable Dataset<?> users, @Nullable Dataset<?> items) {
    return SparkAttributes.<Dataset<?>>of(
        users, items, (table, side) -> Tables.of(table, side.noun() + "Features"));
  }
}
