package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.util.LinkedHashMap;
import java.util.Map;
import rankfill.launcher.SparkSettings;

/** The options that say where a command runs. */
final class SparkOptions {
  private final Flag<String> master;
  private final Flag<String> conf;
  private final Flag<String> driverMemory;
  private final Map<String, String> fromJobFile = new LinkedHashMap<>();

  SparkOptions(Flags flags) {
    master =
        flags.text("--master URL", "Run on Spark, with this master. Default: Spark's own setting.");
    conf =
        flags
            .text("--conf KEY=VALUE", "Run on Spark, with this setting. May be repeated.")
            .repeatable();
    driverMemory =
        flags.text("--driver-memory SIZE", "The heap, such as 8g. Only the launcher can set it.");
  }

  /** Takes a job file's setting, which one among the arguments overrides. */
  void addUnlessGiven(String setting) {
    put(setting, fromJobFile);
  }

  SparkSettings settings() {
    Map<String, String> all = new LinkedHashMap<>(fromJobFile);
    for (String setting : conf.all()) {
      put(setting, all);
    }
    return new SparkSettings(master.orNull(), driverMemory.orNull(), all);
  }

  boolean askForSpark() {
    return master.isGiven() || conf.isGiven() || !fromJobFile.isEmpty();
  }

  private static void put(String setting, Map<String, String> settings) {
    int equals = setting.indexOf('=');
    require(equals > 0, "--conf takes KEY=VALUE, not '%s'.", setting);
    settings.put(setting.substring(0, equals), setting.substring(equals + 1));
  }
}
