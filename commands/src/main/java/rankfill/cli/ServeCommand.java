package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import rankfill.core.InvalidInputException;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.ids.Chunk;
import rankfill.internal.local.LocalBackend;
import rankfill.internal.local.NeedsSpark;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;
import rankfill.internal.summary.Summary;
import rankfill.server.ModelServer;

/** Answers HTTP requests from a model, until the process is stopped. */
final class ServeCommand extends Command {
  private static final Duration LOOK_FOR_NEW_MODEL = Duration.ofMillis(500);

  private final Flag<String> model =
      flags.path("--model MODEL", "The model folder. A replacement is taken up.").required();
  private final Flag<Integer> port =
      flags.add("--port N", Integer.class, "The port; 0 takes a free one.").byDefault(8080);
  private final Flag<String> host =
      flags
          .text("--host ADDRESS", "The address to listen on. There is no authentication.")
          .byDefault("127.0.0.1");
  private final Flag<String> exclude =
      flags.path("--exclude PATH", "(user, item) pairs to leave out of users' lists.");
  private final InputOptions reading = new InputOptions(flags);

  @Override
  void check() {
    require(port.get() >= 0 && port.get() <= 65535, "--port must be from 0 to 65535.");
    require(!host.get().isBlank(), "--host is empty.");
    if (exclude.isGiven()) {
      require(!exclude.get().startsWith(Output.TABLE), "serve cannot read a catalog table.");
    } else {
      reading.toReadOptions(InputOptions.Needs.PAIRS).refuseAll("serve without --exclude");
    }
  }

  @Override
  <E extends Backend.Entries, M extends Backend.Model> void run(
      Backend<E, M> backend, Console console) throws IOException {
    serve(backend.storage(), console);
  }

  /** Needs a file system's client at most, and never a Spark session. */
  void serve(Storage storage, Console console) throws IOException {
    Location folder = storage.locate(model.get());
    List<Chunk> known = exclude.isGiven() ? readExclusions(storage, folder, console) : List.of();
    try (ModelServer server =
        new ModelServer(folder, known, host.get(), port.get(), LOOK_FOR_NEW_MODEL, console)) {
      console.print(server.url());
      console.out.flush();
      server.await();
    }
  }

  private List<Chunk> readExclusions(Storage storage, Location folder, Console console)
      throws IOException {
    Summary summary =
        ModelStore.read(folder, found -> Summary.stored(found.summary(), model.get()));
    try (LocalBackend local = new LocalBackend(storage, console, console.out)) {
      return read(
              local, exclude.get(), RecommendCommand.knownPairs(reading, summary.fit()), console)
          .chunks();
    } catch (NeedsSpark e) {
      throw new InvalidInputException(e.getMessage() + " serve does not start Spark.", e);
    }
  }
}
