package rankfill.launcher;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The process that runs a command again: on Spark, or in a plain JVM with another heap. */
final class Relaunch {
  static final String STANDARD_ERROR = "rankfill.launcher.stderr";

  /** The newest Java on which the embedded Spark was tested. */
  private static final int NEWEST_JAVA = 25;

  private static final String VECTOR = "--add-modules=jdk.incubator.vector";
  private static final String TERMINAL = "rankfill.terminal";
  private static final Pattern WORD = Pattern.compile("(?:[^\\s\"']+|\"[^\"]*\"|'[^']*')+");

  private final Installation installation;
  private final Handover handover;
  private final SparkSettings settings;
  private final List<String> args;

  Relaunch(Installation installation, Handover handover, List<String> args) {
    this.installation = installation;
    this.handover = handover;
    this.settings = handover.settings;
    this.args = args;
  }

  ProcessBuilder inPlainJvm() {
    List<String> command = new ArrayList<>(List.of(java()));
    for (String option : ManagementFactory.getRuntimeMXBean().getInputArguments()) {
      if (!option.startsWith("-D" + STANDARD_ERROR) && !option.matches("-Xm[snx].*")) {
        command.add(option);
      }
    }
    command.addAll(List.of(heap(), "-Dspark.driver.memory=" + settings.driverMemory()));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Launcher.class.getName()));
    command.addAll(args);
    return new ProcessBuilder(command);
  }

  ProcessBuilder onSpark(Site site) throws IOException {
    Path sparkSubmit = site.sparkSubmit();
    ProcessBuilder process = new ProcessBuilder();
    Map<String, String> conf = new LinkedHashMap<>(settings.conf());
    conf.putIfAbsent("spark.ui.showConsoleProgress", "false");
    // The java command reads this variable, so the site's own Java options can stay as they are.
    addVectorModule(conf, "spark.executorEnv.JDK_JAVA_OPTIONS", site);
    String master = requireNonNullElse(settings.master(), site.master());
    boolean local = master.isEmpty() || master.startsWith("local");
    String mainClass = Launcher.class.getName();
    List<String> submitOptions = new ArrayList<>();
    List<String> arguments = args;
    if (handover.need == Handover.Need.FILE_SYSTEMS) {
      submitOptions.addAll(List.of("--deploy-mode", "client"));
    } else if (setting(SparkSettings.DEPLOY_MODE, site).equals("cluster")) {
      require(
          master.equals("yarn"),
          "In cluster mode on %s, spark-submit does not tell how the command ended. Add --conf spark.submit.deployMode=client, or see submit/examples.",
          master.isEmpty() ? "this master" : master);
      addVectorModule(conf, "spark.yarn.appMasterEnv.JDK_JAVA_OPTIONS", site);
      setUnlessSet(conf, "spark.yarn.appMasterEnv.LC_ALL", "C.UTF-8", site);
      conf.putIfAbsent("spark.yarn.submit.waitAppCompletion", "true"); // Or a failure exits with 0.
      mainClass = "rankfill.cli.Main"; // It throws, which puts the reason in YARN's diagnostics.
      if (handover.jobFile != null) {
        Path copy = copyForShipping(handover.jobFile);
        String others = setting("spark.files", site);
        submitOptions.addAll(List.of("--files", (others.isEmpty() ? "" : others + ",") + copy));
        arguments = withJobFile(copy.getFileName().toString());
      }
    }
    if (sparkSubmit == null) {
      startEmbedded(process, local, conf);
    } else {
      startInstalled(process, sparkSubmit, local);
    }
    List<String> command = process.command();
    command.addAll(submitOptions);
    command.addAll(List.of("--class", mainClass));
    conf.forEach((key, value) -> command.addAll(List.of("--conf", key + "=" + value)));
    if (settings.master() != null) {
      command.addAll(List.of("--master", settings.master()));
    }
    if (settings.driverMemory() != null) {
      command.addAll(List.of("--driver-memory", settings.driverMemory()));
    }
    command.add(installation.jar().toString());
    command.addAll(arguments);
    return process;
  }

  /** A copy under a plain name, because Spark gives commas, # and * in a path a meaning. */
  private static Path copyForShipping(Path file) throws IOException {
    Path folder = Files.createTempDirectory("rankfill");
    Path copy = folder.resolve(file.getFileName().toString().replaceAll("[^\\w.-]", "_"));
    folder.toFile().deleteOnExit();
    copy.toFile().deleteOnExit();
    return Files.copy(file, copy);
  }

  /** The arguments with another job file. YARN puts shipped files in the working directory. */
  private List<String> withJobFile(String name) {
    List<String> changed = new ArrayList<>(args);
    for (int at = 0; at < args.size(); at++) {
      if (args.get(at).equals("--config")) {
        changed.set(at + 1, name);
      } else if (args.get(at).startsWith("--config=")) {
        changed.set(at, "--config=" + name);
      }
    }
    return changed;
  }

  private void startInstalled(ProcessBuilder process, Path sparkSubmit, boolean local) {
    Map<String, String> environment = process.environment();
    List<String> options = new ArrayList<>();
    options.add(environment.getOrDefault("SPARK_SUBMIT_OPTS", ""));
    driverOptions().forEach(option -> options.add('"' + option + '"'));
    options.add(environment.getOrDefault("RANKFILL_JAVA_OPTS", ""));
    environment.put("SPARK_SUBMIT_OPTS", String.join(" ", options).strip());
    if (local) { // In place of Spark's 1 GB. Any other setting of the memory wins over this one.
      environment.putIfAbsent(
          "SPARK_DRIVER_MEMORY", Math.max(512, Runtime.getRuntime().maxMemory() >> 20) + "m");
    }
    process.command().add(sparkSubmit.toString());
  }

  private void startEmbedded(ProcessBuilder process, boolean local, Map<String, String> conf) {
    String[] libraries = installation.embeddedSpark().resolve("jars").toFile().list();
    require(
        libraries == null || Arrays.stream(libraries).anyMatch(name -> name.startsWith("spark-")),
        "This command needs Spark, and none is installed. Run pip install pyspark, or set SPARK_HOME.");
    int java = Runtime.version().feature();
    require(
        java <= NEWEST_JAVA,
        "This command needs Spark, and the embedded one runs on Java 17 to %d, not %d. Set JAVA_HOME.",
        NEWEST_JAVA,
        java);
    Map<String, String> environment = process.environment();
    environment.put("SPARK_HOME", installation.embeddedSpark().toString());
    environment.put("SPARK_SCALA_VERSION", "2.13");
    if (local) {
      environment.putIfAbsent("SPARK_LOCAL_IP", "127.0.0.1");
      conf.putIfAbsent("spark.ui.enabled", "false");
    }
    String hadoop = environment.getOrDefault("HADOOP_CONF_DIR", "");
    String jars = installation.embeddedSpark() + "/jars/*";
    List<String> command = process.command();
    command.addAll(List.of(java(), "@" + installation.conf().resolve("java-options"), heap()));
    if (java >= 24) {
      command.addAll(
          List.of("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow"));
    }
    command.addAll(driverOptions());
    command.addAll(words(conf.getOrDefault("spark.driver.defaultJavaOptions", "")));
    command.addAll(words(conf.getOrDefault("spark.driver.extraJavaOptions", "")));
    command.addAll(words(environment.getOrDefault("RANKFILL_JAVA_OPTS", "")));
    String extra = conf.getOrDefault("spark.driver.extraClassPath", "");
    List<String> classPath = new ArrayList<>(List.of(extra, jars, hadoop));
    classPath.removeIf(String::isEmpty);
    command.addAll(
        List.of("-cp", String.join(":", classPath), "org.apache.spark.deploy.SparkSubmit"));
  }

  private List<String> driverOptions() {
    return List.of(
        VECTOR,
        "-Dlog4j2.configurationFile=" + installation.conf().resolve("log4j2.properties"),
        "-D" + TERMINAL + "=" + Boolean.getBoolean(TERMINAL));
  }

  private void addVectorModule(Map<String, String> conf, String key, Site site) {
    conf.put(key, (setting(key, site) + " " + VECTOR).strip());
  }

  private void setUnlessSet(Map<String, String> conf, String key, String value, Site site) {
    if (setting(key, site).isEmpty()) {
      conf.put(key, value);
    }
  }

  private String setting(String key, Site site) {
    return settings.conf().getOrDefault(key, site.setting(key));
  }

  private String heap() {
    String memory = settings.driverMemory();
    return memory == null ? "-XX:MaxRAMPercentage=50" : "-Xmx" + memory.replaceFirst("[bB]$", "");
  }

  private static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  /** Splits options at spaces outside quotes, and drops the quotes. */
  private static List<String> words(String options) {
    return WORD.matcher(options)
        .results()
        .map(word -> word.group().replaceAll("\"([^\"]*)\"|'([^']*)'", "$1$2"))
        .toList();
  }
}
