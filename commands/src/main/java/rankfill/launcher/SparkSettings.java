package rankfill.launcher;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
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
  public static final String DEPLOY_MODE = "spark.submit.deployMode";

  public SparkSettings {
    master = master != null ? master : conf.get("spark.master");
    driverMemory = driverMemory != null ? driverMemory : conf.get("spark.driver.memory");
    require(
        driverMemory == null || driverMemory.matches("(?i)[1-9]\\d{0,9}[kmgt]b?"),
        "--driver-memory takes a size such as 8g, not %s.",
        driverMemory);
  }

  /** The driver's heap, if one is asked for. */
  OptionalLong driverBytes() {
    if (driverMemory == null) {
      return OptionalLong.empty();
    }
    String size = driverMemory.toLowerCase(Locale.ROOT).replace("b", "");
    int power = 1 + "kmgt".indexOf(size.charAt(size.length() - 1));
    long count = Long.parseLong(size.substring(0, size.length() - 1));
    return OptionalLong.of((long) (count * Math.pow(1024, power)));
  }
}
