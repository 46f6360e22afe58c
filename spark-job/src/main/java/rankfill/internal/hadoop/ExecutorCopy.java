package rankfill.internal.hadoop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import rankfill.core.internal.Failures;
import rankfill.internal.storage.FileCopy;
import rankfill.internal.storage.Location;

/** Has Spark's tasks copy files, so that their bytes do not pass through the driver. */
final class ExecutorCopy {
  private ExecutorCopy() {}

  static void run(JavaSparkContext context, List<FileCopy> files) throws IOException {
    int tasks = Math.min(files.size(), 4 * context.defaultParallelism());
    try {
      // The files travel in the closure, because Kryo may refuse them as an RDD's elements.
      context
          .parallelize(IntStream.range(0, files.size()).boxed().toList(), tasks)
          .foreach(index -> copy(files.get(index).from(), files.get(index).to()));
    } catch (Exception e) { // Spark throws checked exceptions without declaring them.
      if (e instanceof SparkException) {
        throw new IOException(Failures.rootMessage(e), e);
      }
      throw e;
    }
  }

  /**
   * An object store keeps what a killed attempt had written, so only a whole copy gets the real
   * name. Two attempts make the same bytes, and it does not matter whose those are.
   */
  private static void copy(Location from, Location to) throws IOException {
    Location parent = requireNonNull(to.parent());
    Location attempt = parent.child("_copy-" + TaskContext.get().taskAttemptId());
    try {
      from.copyTo(attempt);
      attempt.renameTo(to);
    } catch (IOException e) {
      attempt.delete();
      if (!to.exists()) {
        throw e;
      }
    }
  }
}
