package rankfill.internal.spark.rdd;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import rankfill.internal.storage.FileCopy;
import rankfill.internal.storage.Location;

/**
 * Has each task write one file of a folder, so that a failed or repeated attempt leaves no trace.
 */
public final class PartFiles {
  private PartFiles() {}

  /** Writes a partition's elements to a file. */
  public interface Writer<T> extends Serializable {
    void write(Iterator<T> partition, Location file) throws IOException;
  }

  /** The name of a partition's file. */
  public static String name(int partition, String suffix) {
    return String.format(Locale.ROOT, "part-%05d%s", partition, suffix);
  }

  /** Tasks write under names of their own, and the driver renames the files of those that count. */
  public static <T> void write(JavaRDD<T> rdd, Location folder, String suffix, Writer<T> writer)
      throws IOException {
    Location attempts = folder.child("_temporary");
    attempts.makeFolder();
    List<TaskAttempt> written =
        Results.collect(
            rdd.mapPartitions(
                partition -> {
                  Location file = attempts.child(Long.toString(TaskContext.get().taskAttemptId()));
                  writer.write(partition, file);
                  file.force();
                  return List.of(new TaskAttempt(file.name(), file.length())).iterator();
                }),
            0);
    Map<String, Long> arrived = new HashMap<>();
    attempts.list().forEach(file -> arrived.put(file.name(), file.length()));
    List<FileCopy> moves = new ArrayList<>();
    for (TaskAttempt file : written) {
      if (arrived.getOrDefault(file.name, -1L) != file.bytes) {
        throw new IOException(
            "the driver cannot see what the executors wrote; use storage that all nodes share");
      }
      moves.add(new FileCopy(attempts.child(file.name), folder.child(name(moves.size(), suffix))));
    }
    // On an object store each rename is a copy that the store makes, and takes a while.
    FileCopy.inParallel(moves, Location::renameTo);
    attempts.delete();
  }

  private record TaskAttempt(String name, long bytes) implements Serializable {}
}
