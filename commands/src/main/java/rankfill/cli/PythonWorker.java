package rankfill.cli;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.Iteration;
import rankfill.internal.backend.AttributePaths;
import rankfill.internal.backend.Backend;
import rankfill.internal.local.LocalBackend;
import rankfill.internal.local.NeedsSpark;
import rankfill.internal.modelfolder.ModelCopy;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.pipe.Pipe;
import rankfill.internal.pipe.PythonTables;
import rankfill.internal.storage.Outages;
import rankfill.internal.storage.Storage;

/**
 * The JVM behind the Python package. It runs the usual commands, one after another, with data
 * frames for their tables. So Python has every option of the command line, and the same results.
 */
public final class PythonWorker {
  /** The first argument by which the package starts this. */
  static final String FLAG = "--python-worker";

  private final Pipe pipe;

  /** The models of the package's own folders, which never change, by their paths. */
  private final Map<String, SoftReference<Backend.Saved<Model>>> models = new HashMap<>();

  /**
   * Internal: one call from Python.
   *
   * @param command a command's name, or {@code factors}, {@code place} or {@code copy}
   * @param directory the program's working directory, which may have changed since this JVM began
   * @param options the values by their keywords, as text or booleans
   * @param tables the frames that options name as {@code table:NAME}
   * @param unwanted the fields of the results that need not be sent
   * @param deleted model folders that are gone
   * @param transposed whether the model's users and items trade places
   * @param stage for {@code copy}, Spark ML's params to store with the model
   */
  public record WorkerRequest(
      String command,
      String directory,
      Map<String, Object> options,
      Map<String, PythonTables.FrameShape> tables,
      List<String> unwanted,
      List<String> deleted,
      @Nullable Boolean transposed,
      @Nullable Stage stage) {}

  private PythonWorker(Pipe pipe) {
    this.pipe = pipe;
  }

  /** Answers requests until the input ends. */
  static void serve(InputStream in, OutputStream out) throws IOException {
    Pipe pipe = new Pipe(in, out);
    PythonWorker worker = new PythonWorker(pipe);
    pipe.send("ready", true);
    for (WorkerRequest request = pipe.receive(WorkerRequest.class);
        request != null;
        request = pipe.receive(WorkerRequest.class)) {
      worker.answer(request);
    }
  }

  private void answer(WorkerRequest request) {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    try (Console console =
        new WorkerEvents(new PrintStream(printed, true, StandardCharsets.UTF_8))) {
      request.deleted.forEach(models::remove);
      run(request, console);
      pipe.send("done", printed.toString(StandardCharsets.UTF_8));
    } catch (NeedsSpark | OutOfMemoryError e) {
      pipe.send("tooLarge", Failures.rootMessage(e));
    } catch (IOException | RuntimeException e) {
      InvalidInputException refusal = Failures.refusalIn(e);
      if (refusal != null && !Outages.caused(e)) {
        pipe.send("refused", requireNonNull(refusal.getMessage()));
      } else {
        e.printStackTrace(System.err);
        boolean ofStorage = e instanceof IOException || e instanceof UncheckedIOException;
        pipe.send(ofStorage ? "storageFailed" : "failed", Failures.rootMessage(e));
      }
    }
  }

  private void run(WorkerRequest request, Console console) throws IOException {
    Map<String, Object> options = request.options;
    String model = (String) options.getOrDefault("model", "");
    Storage storage =
        path ->
            Storage.LOCAL.locate(
                path.isBlank() || !Storage.scheme(path).isEmpty() || new File(path).isAbsolute()
                    ? path
                    : request.directory + "/" + path);
    PythonTables tables =
        new PythonTables(
            pipe,
            request.tables,
            request.unwanted,
            path -> path.equals(model) ? requested(request, resident(path, console)) : null);
    switch (request.command) {
      case "copy" ->
          ModelCopy.publish(
              storage.locate(model),
              storage.locate((String) requireNonNull(options.get("output"))),
              Boolean.TRUE.equals(options.get("overwrite")),
              request.stage);
      case "factors" -> {
        for (Side side : Side.values()) {
          String name = side.name().toLowerCase(Locale.ROOT);
          tables.sendFactors(name, resident(model, console).model(), side);
        }
      }
      case "place" -> {
        Backend.Saved<Model> old = resident(model, console);
        AttributePaths attributes =
            new AttributePaths(
                (String) options.get("user_features"), (String) options.get("item_features"));
        try (LocalBackend backend = new LocalBackend(storage, tables, console, console.out)) {
          backend.save(
              with(old, backend.place(old.model(), attributes)),
              (String) requireNonNull(options.get("output")),
              false);
        }
      }
      default -> {
        Command command = Commands.named(request.command).create();
        options.forEach((keyword, value) -> give(command.flags, keyword, value));
        command.flags.checkRequired();
        command.check();
        require(!command.asksForSpark(), "--engine spark needs Spark: use rankfill.ml.");
        try (LocalBackend backend = new LocalBackend(storage, tables, console, console.out)) {
          command.runLocked(backend, console);
        }
      }
    }
  }

  private static Backend.Saved<Model> requested(WorkerRequest request, Backend.Saved<Model> saved) {
    return Boolean.TRUE.equals(request.transposed)
        ? with(saved, saved.model().transposed())
        : saved;
  }

  private static Backend.Saved<Model> with(Backend.Saved<Model> saved, Model model) {
    return new Backend.Saved<>(model, saved.stage(), saved.summary(), saved.sample());
  }

  private Backend.Saved<Model> resident(String path, Console console) {
    Backend.Saved<Model> found = models.containsKey(path) ? models.get(path).get() : null;
    if (found == null) {
      try (LocalBackend backend = new LocalBackend(console, console.out)) {
        found = backend.load(path);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      models.put(path, new SoftReference<>(found));
    }
    return found;
  }

  /**
   * Gives a keyword's value to its flag. The keyword is the flag's name with underscores, or Spark
   * ML's param. A false value sets a flag such as {@code --no-priors}.
   */
  private static void give(Flags flags, String keyword, Object value) {
    String name = "--" + keyword.replace('_', '-');
    for (Option<?> option : Options.ALL) {
      if (option.name().equals(keyword) && option.flag() != null && !option.flagSwitchesOff()) {
        name = option.flag();
      }
    }
    Flag<?> flag = flags.find(name);
    Flag<?> opposite =
        flags.find("--no-" + name.substring(2).replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT));
    if (flag == null && opposite != null && value instanceof Boolean wanted) {
      opposite.give(Boolean.toString(!wanted));
    } else if (flag == null) {
      throw new InvalidInputException("There is no option " + name + "." + flags.suggestion(name));
    } else if (value instanceof Boolean wanted && !flag.isSwitch()) {
      flag.give(wanted ? "yes" : "no");
    } else if (!value.equals(false)) {
      flag.give(value.toString());
    }
  }

  /** Passes a command's messages on, so that Python can show each kind in its own way. */
  private final class WorkerEvents extends Console {
    private static final long PAUSE_NANOS = 100_000_000L;
    private long lastProgress = System.nanoTime();

    WorkerEvents(PrintStream out) {
      super(out, System.err, false, System::nanoTime);
    }

    @Override
    public synchronized void note(String message) {
      pipe.send("note", message);
    }

    @Override
    public void warn(String message) {
      pipe.send("warning", message);
    }

    @Override
    public synchronized void iteration(Iteration step) {
      pipe.send("iteration", List.of(step.number(), step.rank()));
    }

    @Override
    public synchronized void progress(String step, double share) {
      if (System.nanoTime() - lastProgress >= PAUSE_NANOS) {
        lastProgress = System.nanoTime();
        pipe.send("progress", List.of(step, share));
      }
    }
  }
}
