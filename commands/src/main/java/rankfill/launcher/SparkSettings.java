package rankfill.launcher;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Internal: what a command's flags and job file say about Spark and the JVM.
 *
 * @param master from {@code --master}, or else from the setting {@code spark.master}
 * @param driverMemory from {@code --driver-memory}, or else from {@code spark.driver.memory}
 * @param conf every {@code --conf}
 */
public record SparkSettings(
    @Nullable String master, @Nullable String driverMemory, Map<String, String> conf)
    implements Serializable {
  public SparkSettings {
    master = master != null ? master : conf.get("spark.master");
    driverMemory = driverMemory != null ? driverMemory : conf.get("spark.driver.memory");
    require(
        driverMemory == null || driverMemory.matches("(?i)[1-9]\\d*[kmgt]b?"),
        "--driver-memory takes a size such as 8g, not %s.",
        driverMemory);
  }
}
