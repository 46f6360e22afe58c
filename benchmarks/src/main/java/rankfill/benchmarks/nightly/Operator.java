package rankfill.benchmarks.nightly;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import rankfill.benchmarks.CommandRun;
import rankfill.internal.json.Records;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.summary.Refresh;

/** Runs commands in this JVM, in a scratch folder that is deleted afterwards. */
final class Operator implements AutoCloseable {
  private final Path folder = Files.createTempDirectory("rankfill-benchmark");
  private final Path published = folder.resolve("published");
  private final Path fresh = folder.resolve("fresh");
  private final boolean implicit;
  private final List<Object> options = new ArrayList<>(List.of("--json"));

  Operator(boolean implicit, boolean timed) throws IOException {
    this.implicit = implicit;
    options.addAll(implicit ? List.of("--implicit") : List.of());
    options.addAll(timed ? List.of("--time-col", "time") : List.of());
  }

  CommandRun night(List<LoggedEvent> log) throws IOException {
    return fit(log, published, "--nightly");
  }

  /** Runs a night, and leaves the published model as it was. */
  Refresh trial(List<LoggedEvent> log) throws IOException {
    Refresh refresh = night(log).refresh();
    if (refresh.published()) {
      CommandRun.of(List.of("rollback", "--model", published));
    }
    return refresh;
  }

  CommandRun freshFit(List<LoggedEvent> log, String... flags) throws IOException {
    return fit(log, fresh, "--overwrite", flags);
  }

  private CommandRun fit(List<LoggedEvent> log, Path model, String flag, String... more)
      throws IOException {
    Path input = LoggedEvent.write(log, folder.resolve("input.csv"));
    List<Object> command =
        new ArrayList<>(List.of("fit", "--input", input, "--output", model, flag));
    command.addAll(options);
    command.addAll(List.of(more));
    return CommandRun.of(command);
  }

  /** The RMSE or the NDCG of the published model and of the fresh one, on entries of no input. */
  double[] scores(List<LoggedEvent> test, List<LoggedEvent> known) throws IOException {
    List<Object> command = new ArrayList<>(List.of("evaluate", "--json", "--input"));
    command.add(LoggedEvent.write(test, folder.resolve("test.csv")));
    if (implicit) {
      command.addAll(List.of("--exclude", LoggedEvent.write(known, folder.resolve("known.csv"))));
    }
    return new double[] {score(command, published), score(command, fresh)};
  }

  private double score(List<Object> evaluate, Path model) throws IOException {
    List<Object> command = new ArrayList<>(evaluate);
    command.addAll(List.of("--model", model));
    Map<?, ?> figures = (Map<?, ?>) requireNonNull(Records.parse(CommandRun.of(command).out()));
    return ((Number) requireNonNull(figures.get(implicit ? "ndcg" : "rmse"))).doubleValue();
  }

  @Override
  public void close() throws IOException {
    new LocalLocation(folder).delete();
  }
}
