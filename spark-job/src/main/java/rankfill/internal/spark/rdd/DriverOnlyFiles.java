package rankfill.internal.spark.rdd;

import java.io.File;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.storage.Location;

/** Names the cause when executors miss a file because it lies on the driver's own disk. */
public final class DriverOnlyFiles {
  /** How Java's streams, Java's paths and Hadoop say that a local file is missing. */
  private static final Pattern MISSING =
      Pattern.compile(
          "FileNotFoundException: (/.*) \\(No such file or directory\\)"
              + "|NoSuchFileException: (/.*)"
              + "|File (?:file:)?(/.*) does not exist");

  private DriverOnlyFiles() {}

  /** The refusal of a place that the driver has and an executor has not. */
  public static InvalidInputException refusal(Object place) {
    return new InvalidInputException(
        "The executors cannot see "
            + place
            + ", which the driver can. Use storage that all nodes share, such as HDFS or an object store, or run without a cluster.");
  }

  /** The refusal behind a failure, if that is about a missing file which the driver has. */
  public static @Nullable InvalidInputException behind(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      Matcher missing = MISSING.matcher(cause.toString());
      for (int group = missing.find() ? missing.groupCount() : 0; group > 0; group--) {
        if (missing.group(group) != null && new File(missing.group(group)).exists()) {
          return refusal(missing.group(group));
        }
      }
    }
    return null;
  }

  /** Has the present executors look for a place that the driver can see. */
  public static void check(JavaSparkContext context, Location place) {
    if (!context.isLocal()
        && Failures.unwrapped(
                () ->
                    Partitions.numbered(context, 2 * context.defaultParallelism())
                        .filter(task -> !place.exists())
                        .count())
            > 0) {
      throw refusal(place);
    }
  }
}
