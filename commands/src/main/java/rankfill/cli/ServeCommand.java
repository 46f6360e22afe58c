package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.ids.Chunk;
import rankfill.internal.local.LocalBackend;
import rankfill.internal.local.NeedsSpark;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;
import rankfill.internal.summary.Summary;
import rankfill.server.ModelServer;
import rankfill.server.ModelSource;

/** Answers HTTP requests from a model, until the process is stopped. */
final class ServeCommand extends Command {
  private static final double LOCAL_INTERVAL = 0.5;

  /** Each look at an object store or at HDFS is several calls, which are billed or add load. */
  private static final double REMOTE_INTERVAL = 20;

  private final Flag<String> model =
      flags.path("--model MODEL", "The model folder. A replacement is taken up.").required();
  private final Flag<Integer> port =
      flags.add("--port N", Integer.class, "The port; 0 takes a free one.").byDefault(8080);
  private final Flag<String> host =
      flags
          .text("--host ADDRESS", "The address to listen on. There is no authentication.")
          .byDefault("127.0.0.1");
  private final Flag<String> exclude =
      flags.path(
          "--exclude PATH",
          "(user, item) pairs to leave out of users' lists. Changes are taken up.");
  private final Flag<Boolean> excludeKnown =
      flags.toggle("--exclude-known", "Leave out the items in the model's own histories.");
  private final Flag<Double> interval =
      flags.add(
          "--reload-interval SECONDS",
          Double.class,
          "How often to look for a new model. Default: 0.5 on this machine's disks, else 20.");
  private final Flag<String> requestLog =
      flags.text("--request-log FILE", "Append a line of JSON for each request to this file.");
  private final InputOptions reading = new InputOptions(flags);

  @Override
  void check() {
    require(port.get() >= 0 && port.get() <= 65535, "--port must be from 0 to 65535.");
    require(!host.get().isBlank(), "--host is empty.");
    require(
        !interval.isGiven() || (interval.get() >= 0.01 && interval.get() <= 86_400),
        "--reload-interval must be from 0.01 to 86400 seconds.");
    if (exclude.isGiven()) {
      require(!exclude.get().startsWith(Output.TABLE), "serve cannot read a catalog table.");
    } else {
      reading.toReadOptions(InputOptions.Needs.PAIRS).refuseAll("serve without --exclude");
    }
  }

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    serve(backend.storage(), console);
  }

  /** Needs a file system's client at most, and never a Spark session. */
  void serve(Storage storage, Console console) throws IOException {
    Location folder = storage.locate(model.get());
    double seconds =
        interval.isGiven()
            ? interval.get()
            : folder.qualified().startsWith("file:") ? LOCAL_INTERVAL : REMOTE_INTERVAL;
    ModelServer.ServerOptions options =
        new ModelServer.ServerOptions(
            host.get(),
            port.get(),
            Duration.ofMillis(Math.round(1000 * seconds)),
            requestLog.isGiven() ? Path.of(requestLog.get()) : null);
    try (ModelServer server = new ModelServer(source(storage, folder, console), options, console)) {
      console.print(server.url());
      console.out.flush();
      server.await();
    }
  }

  private ModelSource source(Storage storage, Location folder, Console console) {
    return new ModelSource() {
      @Override
      public Location modelFolder() {
        return folder;
      }

      @Override
      public boolean excludesKnown() {
        return excludeKnown.get();
      }

      @Override
      public String exclusionsVersion() {
        if (!exclude.isGiven()) {
          return "";
        }
        ReadOptions options = reading.toReadOptions(InputOptions.Needs.PAIRS);
        return InputFiles.of(storage, exclude.get(), options).files().toString();
      }

      @Override
      public List<Chunk> readExclusions() throws IOException {
        return exclude.isGiven() ? readPairs(storage, folder, console) : List.of();
      }
    };
  }

  private List<Chunk> readPairs(Storage storage, Location folder, Console console)
      throws IOException {
    Summary summary =
        ModelStore.read(folder, found -> Summary.stored(found.summary(), model.get()));
    try (LocalBackend local = new LocalBackend(storage, null, console, console.out)) {
      return read(
              local, exclude.get(), RecommendCommand.knownPairs(reading, summary.fit()), console)
          .chunks();
    } catch (NeedsSpark e) {
      throw new InvalidInputException(e.getMessage() + " serve does not start Spark.", e);
    }
  }
}
