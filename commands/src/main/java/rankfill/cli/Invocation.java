package rankfill.cli;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.backend.Output;
import rankfill.internal.local.LocalBackend;
import rankfill.internal.local.NeedsSpark;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;
import rankfill.launcher.Handover;
import rankfill.launcher.SparkSessions;
import rankfill.launcher.SparkSettings;

/** One run of a command: reads its options, and chooses between this JVM's threads and Spark. */
final class Invocation {
  private final Command command;
  private final Flags flags;
  private final SparkOptions spark;
  private final Flag<String> jobFile;
  private @Nullable Path localJobFile;

  private Invocation(Command command) {
    this.command = command;
    flags = command.flags;
    spark = new SparkOptions(flags);
    jobFile = flags.text("--config FILE", "A file of option = value lines. Flags win over it.");
  }

  /**
   * Runs the command that the arguments name.
   *
   * @param onSpark whether the caller is a Spark application, whose work stays on Spark
   */
  static void run(String[] args, PrintStream out, PrintStream err, boolean onSpark)
      throws IOException {
    List<String> all = List.of(args);
    String first = args.length == 0 ? "" : args[0];
    if (all.contains("--version") || all.contains("-V")) {
      String version = Invocation.class.getPackage().getImplementationVersion();
      out.println("rankfill " + requireNonNullElse(version, "(unpackaged)"));
    } else if (first.equals("--help") || first.equals("-h")) {
      out.print(Help.overview());
    } else if (first.equals(PythonWorker.FLAG)) {
      PythonWorker.serve(System.in, out);
    } else {
      Commands named = Commands.named(first);
      Invocation invocation = new Invocation(named.create());
      if (all.contains("--help") || all.contains("-h")) {
        out.print(Help.of(named, invocation.flags.declared()));
        return;
      }
      invocation.parse(named, all.subList(1, args.length));
      try (Console console =
          new Console(out, err, Boolean.getBoolean("rankfill.terminal"), System::nanoTime)) {
        invocation.execute(console, onSpark);
      }
    }
  }

  private void parse(Commands named, List<String> args) throws IOException {
    try {
      flags.parse(args);
      if (jobFile.isGiven()) {
        JobFile.apply(locateJobFile(), flags, spark);
      }
      flags.checkRequired();
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          e.getMessage() + " See rankfill " + named.label() + " --help.", e);
    }
    command.check();
  }

  /**
   * Finds the job file. It is looked for on this machine first, and then on the default file system
   * of the site's Spark.
   */
  private Location locateJobFile() throws IOException {
    String path = jobFile.get();
    if (Storage.isLocal(path)) {
      Location local = Storage.LOCAL.locate(path);
      if (local.exists() || !Handover.siteNeedsSpark()) {
        localJobFile = ((LocalLocation) local).path();
        return local;
      }
    }
    handOver(spark.settings());
    return SparkSessions.load().storage(spark.settings()).locate(path);
  }

  private void execute(Console console, boolean onSpark) throws IOException {
    SparkSettings settings = spark.settings();
    if (!onSpark && mayRunLocally()) {
      Handover.resize(settings);
      try (LocalBackend local = new LocalBackend(console, console.out)) {
        command.runLocked(local, console);
        return;
      } catch (NeedsSpark e) {
        Handover.checkHeapForSpark(settings, String.valueOf(e.getMessage()));
        console.note(e.getMessage() + " Moving to Spark.");
      }
    }
    ClusterMode.checkOutput(flags, settings);
    handOver(settings);
    if (command instanceof ServeCommand server) {
      server.serve(SparkSessions.load().storage(settings), console);
    } else {
      SparkSessions.Work work = backend -> command.runLocked(backend, console);
      SparkSessions.load()
          .run(
              new SparkSessions.Job(work, tables(), command.asksForSpark(), console, console.out),
              settings);
    }
  }

  /**
   * Makes sure that Spark is at hand. If this JVM lacks what the command needs, the command is run
   * in another one, and this method does not return.
   */
  private void handOver(SparkSettings settings) {
    if (command instanceof ServeCommand) {
      require(settings.master() == null, "serve runs on no cluster, so it takes no --master.");
      ClusterMode.checkServer(settings);
      Handover.toFileSystems(settings);
    } else {
      Handover.toSpark(settings, localJobFile);
    }
  }

  /** The paths that name catalog tables, by their flags. */
  private Map<String, String> tables() {
    Map<String, String> tables = new LinkedHashMap<>();
    for (Flag<String> path : flags.givenPaths()) {
      if (path.get().startsWith(Output.TABLE)) {
        tables.put(path.name(), path.get());
      }
    }
    return tables;
  }

  private boolean mayRunLocally() {
    boolean local = !spark.askForSpark() && !command.asksForSpark();
    for (Flag<String> path : flags.givenPaths()) {
      boolean table = path.get().startsWith(Output.TABLE);
      require(!table || path.label.equals("PATH"), "%s cannot be a table.", path.name());
      local &= !table && Storage.isLocal(path.get());
    }
    return local && !Handover.siteNeedsSpark();
  }
}
