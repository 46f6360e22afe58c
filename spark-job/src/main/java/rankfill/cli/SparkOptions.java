package rankfill.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command has. The launcher also hands the Spark ones to spark-submit. */
final class SparkOptions {
  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Spark's master. Default: Spark's own setting, or local[*].")
  @Nullable String master;

  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE",
      description = "A Spark setting. May be repeated.")
  Map<String, String> settings = new LinkedHashMap<>();

  // The launcher and ConfigFile consume these two; they are declared for the help.
  @Option(
      names = "--driver-memory",
      paramLabel = "SIZE",
      description = "The driver's heap, such as 8g. Only the launcher can set it.")
  @Nullable String driverMemory;

  @Option(
      names = ConfigFile.FLAG,
      paramLabel = "FILE",
      description = "A file of option = value lines. Flags win over it.")
  @Nullable String config;
}
