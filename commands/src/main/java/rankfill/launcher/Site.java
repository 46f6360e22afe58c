package rankfill.launcher;

import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The spark-submit that is installed here, if any, and the defaults that it would apply. */
final class Site {
  private static final List<String> HADOOP_FOLDERS = List.of("HADOOP_CONF_DIR", "YARN_CONF_DIR");

  private final @Nullable Path sparkSubmit;
  private final @Nullable Path settingsFolder;
  private final Map<String, String> environment;
  private final Properties defaults = new Properties();

  Site(Map<String, String> given) throws IOException {
    sparkSubmit = "embedded".equals(given.get("RANKFILL_SPARK")) ? null : findSparkSubmit(given);
    settingsFolder = sparkSubmit == null ? null : findSettings(sparkSubmit, given);
    environment =
        settingsFolder == null ? given : sourced(settingsFolder.resolve("spark-env.sh"), given);
    if (settingsFolder != null
        && Files.isRegularFile(settingsFolder.resolve("spark-defaults.conf"))) {
      try (Reader in = Files.newBufferedReader(settingsFolder.resolve("spark-defaults.conf"))) {
        defaults.load(in);
      }
    }
  }

  static Site current() {
    try {
      return new Site(System.getenv());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Null if the embedded Spark is to be used. */
  @Nullable Path sparkSubmit() {
    return sparkSubmit;
  }

  /** A setting of spark-defaults.conf, or the empty string. */
  String setting(String key) {
    return defaults.getProperty(key, "").strip();
  }

  /** The default master, or the empty string. */
  String master() {
    String master = setting("spark.master");
    return master.isEmpty() && sparkSubmit != null
        ? environment.getOrDefault("MASTER", "")
        : master;
  }

  /** Whether a command without flags must use Spark: to reach a cluster, or to resolve a path. */
  boolean needsSpark() {
    if (sparkSubmit == null) {
      return isRemote(defaultFileSystem(environment.get("HADOOP_CONF_DIR")));
    }
    return settingsFolder == null
        || !master().isEmpty()
        || isRemote(setting("spark.hadoop.fs.defaultFS"))
        || isRemote(defaultFileSystem(settingsFolder.toString()))
        || HADOOP_FOLDERS.stream()
            .anyMatch(key -> isRemote(defaultFileSystem(environment.get(key))));
  }

  private static boolean isRemote(String fileSystem) {
    return !fileSystem.isEmpty() && !fileSystem.startsWith("file:");
  }

  /** What a folder's core-site.xml says. One that includes other files is left to Hadoop. */
  private static String defaultFileSystem(@Nullable String folder) {
    if (folder == null || folder.isEmpty() || !new File(folder, "core-site.xml").isFile()) {
      return "";
    }
    try {
      String xml =
          Files.readString(Path.of(folder, "core-site.xml"), StandardCharsets.ISO_8859_1)
              .replaceAll("(?s)<!--.*?-->", "");
      for (String property : xml.split("<property", -1)) {
        if (property.contains("fs.defaultFS") || property.contains("fs.default.name")) {
          Matcher value = Pattern.compile("value(?:>|=\")\\s*([^<\"]*)").matcher(property);
          if (value.find() && isRemote(value.group(1))) {
            return value.group(1);
          }
        }
      }
      return xml.contains(":include") ? "unknown" : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static @Nullable Path findSparkSubmit(Map<String, String> environment) {
    String home = environment.getOrDefault("SPARK_HOME", "");
    String search = (home.isEmpty() ? "" : home + "/bin:") + environment.getOrDefault("PATH", "");
    for (String folder : search.split(":", -1)) {
      File file = new File(folder.isEmpty() ? "." : folder, "spark-submit");
      if (file.isFile() && file.canExecute()) {
        return file.toPath();
      }
    }
    return null;
  }

  /** Null for a vendor's wrapper script, whose defaults only it can tell. */
  private static @Nullable Path findSettings(Path sparkSubmit, Map<String, String> environment)
      throws IOException {
    String chosen = environment.getOrDefault("SPARK_CONF_DIR", "");
    if (!chosen.isEmpty()) {
      return Path.of(chosen);
    }
    String home = environment.getOrDefault("SPARK_HOME", "");
    if (!home.isEmpty() && sparkSubmit.startsWith(home)) {
      return Path.of(home, "conf");
    }
    Path script = sparkSubmit.toRealPath();
    Path conf = script.resolveSibling("../conf").normalize();
    boolean isSparksOwn =
        Files.exists(script.resolveSibling("spark-class"))
            || Files.exists(conf.resolve("spark-defaults.conf"));
    return isSparksOwn ? conf : null;
  }

  /** The environment after a site's spark-env.sh, which only a shell can read. */
  private static Map<String, String> sourced(Path script, Map<String, String> given)
      throws IOException {
    if (!Files.isRegularFile(script)) {
      return given;
    }
    String print =
        "set -a; . \"$1\" >&2 </dev/null; shift; for key; do printf '%s\\0' \"${!key-}\"; done";
    List<String> keys = List.of("MASTER", HADOOP_FOLDERS.get(0), HADOOP_FOLDERS.get(1));
    ProcessBuilder shell = new ProcessBuilder("bash", "-c", print, "bash", script.toString());
    shell.command().addAll(keys);
    shell.environment().clear();
    shell.environment().putAll(given);
    byte[] printed =
        shell
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start()
            .getInputStream()
            .readAllBytes();
    String[] values = new String(printed, StandardCharsets.UTF_8).split("\0", -1);
    Map<String, String> environment = new HashMap<>(given);
    for (int k = 0; k < Math.min(keys.size(), values.length - 1); k++) {
      environment.put(keys.get(k), values[k]);
    }
    return environment;
  }
}
