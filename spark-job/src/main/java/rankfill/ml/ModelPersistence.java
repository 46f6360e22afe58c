package rankfill.ml;

import java.io.IOException;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import rankfill.internal.backend.Backend;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.modelfolder.ModelFolder;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.report.HtmlReport;
import rankfill.internal.spark.model.FittedPairs;
import rankfill.internal.spark.model.ModelLoader;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.summary.Summary;

/** Saves and loads all that a {@link MatrixCompletionModel} consists of. */
record ModelPersistence(
    ModelParams<?> params, SparkModel model, Summary summary, @Nullable FittedPairs pairs) {
  /**
   * The fitted pairs say who had what, so they are saved only where they may be needed: while
   * {@code rankingLength} is set, and in the copy from which a Connect server restores a model.
   */
  MLWriter writer() {
    return Persistence.writer(saving(false), saving(pairs != null && pairs.isOnDriver()));
  }

  private Persistence.Save saving(boolean alwaysWithPairs) {
    return (spark, path, overwrite) -> {
      FittedPairs saved =
          alwaysWithPairs || params.isDefined(params.rankingLength()) ? pairs : null;
      model.save(
          HadoopStorage.of(spark).locate(path),
          overwrite,
          new ModelStore.Description(
              Persistence.describe(params, spark),
              summary.toJson(),
              HtmlReport.render(summary),
              null,
              saved == null ? null : saved::write));
    };
  }

  static MLReader<MatrixCompletionModel> reader() {
    return Persistence.reader(
        (spark, path) ->
            ModelStore.read(HadoopStorage.of(spark).locate(path), folder -> read(spark, folder)));
  }

  private static MatrixCompletionModel read(SparkSession spark, ModelFolder folder)
      throws IOException {
    Backend.Saved<SparkModel> loaded = ModelLoader.load(spark, folder, new Scratch());
    return Persistence.restore(
        new MatrixCompletionModel(
            loaded.stage().uid(),
            loaded.model(),
            loaded.summary(),
            FittedPairs.read(spark, folder)),
        loaded.stage());
  }
}
