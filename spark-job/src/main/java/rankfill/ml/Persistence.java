package rankfill.ml;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.Stage;

/** Spark ML's writer, reader and saved params, on Rankfill's own atomic storage. */
final class Persistence {
  private Persistence() {}

  interface Save {
    void run(SparkSession spark, String path, boolean overwrite) throws IOException;
  }

  interface Load<T> {
    T run(SparkSession spark, String path) throws IOException;
  }

  static MLWriter writer(Save save) {
    return writer(save, save);
  }

  /** The second way to save is for a Connect server's own copy, from which it restores a stage. */
  static MLWriter writer(Save save, Save serversCopy) {
    return new MLWriter() {
      /** Spark's own version would delete what is at the path before writing anything. */
      @Override
      public void save(String path) throws IOException {
        save.run(sparkSession(), path, shouldOverwrite());
      }

      /**
       * From Spark 4.1 on, this overrides the method by which a Connect server keeps a copy of each
       * model on its own disk, whatever the default file system is.
       */
      @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"})
      public void saveToLocal(String path) throws IOException {
        serversCopy.run(sparkSession(), "file:" + path, shouldOverwrite());
      }

      @Override
      public void saveImpl(String path) {
        try {
          save(path);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  static <T> MLReader<T> reader(Load<T> load) {
    return new MLReader<T>() {
      /** The other half of {@code saveToLocal}. */
      @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"})
      public T loadFromLocal(String path) {
        return load("file:" + path);
      }

      @Override
      public T load(String path) {
        try {
          return load.run(sparkSession(), path);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  /** What Spark ML keeps of a stage: its uid and params. */
  static Stage describe(Params stage, SparkSession spark) throws IOException {
    Map<String, Object> set = new TreeMap<>();
    Map<String, Object> defaults = new TreeMap<>();
    for (Param<?> named : stage.params()) {
      Param<Object> param = stage.getParam(named.name());
      if (stage.isSet(param)) {
        set.put(
            param.name(),
            requireNonNull(Records.parse(param.jsonEncode(stage.getOrDefault(param)))));
      }
      if (stage.hasDefault(param)) {
        defaults.put(
            param.name(),
            requireNonNull(Records.parse(param.jsonEncode(stage.getDefault(param).get()))));
      }
    }
    return new Stage(stage.uid(), spark.version(), set, defaults);
  }

  /** Sets the params that were saved. Saved defaults count too, in case a later one differs. */
  static <P extends Params> P restore(P stage, Stage saved) {
    saved
        .defaultParamMap()
        .forEach(
            (name, json) ->
                stage.setDefault(
                    param(stage, name), param(stage, name).jsonDecode(Records.write(json))));
    saved
        .paramMap()
        .forEach(
            (name, json) ->
                stage.set(param(stage, name), param(stage, name).jsonDecode(Records.write(json))));
    return stage;
  }

  private static Param<Object> param(Params stage, String name) {
    require(
        stage.hasParam(name),
        "The saved stage has a param %s that this Rankfill does not know. Upgrade Rankfill.",
        name);
    return stage.getParam(name);
  }
}
