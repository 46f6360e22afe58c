package rankfill.ml;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;

/** Spark ML's writer and reader, on Rankfill's own atomic storage. */
final class Persistence {
  private Persistence() {}

  interface Save {
    void run(SparkSession spark, String path, boolean overwrite) throws IOException;
  }

  interface Load<T> {
    T run(SparkSession spark, String path) throws IOException;
  }

  static MLWriter writer(Save save) {
    return new MLWriter() {
      /** Spark's own version would delete what is at the path before writing anything. */
      @Override
      public void save(String path) throws IOException {
        save.run(sparkSession(), path, shouldOverwrite());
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
    return new MLReader<>() {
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
}
