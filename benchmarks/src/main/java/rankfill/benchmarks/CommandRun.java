package rankfill.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import rankfill.cli.Shell;
import rankfill.internal.summary.Refresh;
import rankfill.internal.summary.Summary;

/** What a command printed in this JVM, and what it cost. The CPU time is that of the whole JVM. */
public record CommandRun(String out, double seconds, double cpuSeconds) {
  /** Runs a command of the command line. */
  public static CommandRun of(List<Object> command) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    double cpuBefore = cpuSoFar();
    long began = System.nanoTime();
    int status =
        Shell.run(
            command.stream().map(Object::toString).toArray(String[]::new),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8));
    CommandRun run =
        new CommandRun(
            out.toString(UTF_8), (System.nanoTime() - began) / 1e9, cpuSoFar() - cpuBefore);
    // A refused refresh fails too, but prints its summary.
    if (status != 0 && run.out.isEmpty()) {
      throw new IllegalStateException(command + " failed: " + err.toString(UTF_8));
    }
    return run;
  }

  private static double cpuSoFar() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }

  /** The summary that a fit with {@code --json} printed. */
  public Summary summary() {
    return Summary.stored(out, "that was fitted");
  }

  /** The checks that a nightly fit printed. */
  public Refresh refresh() {
    return requireNonNull(summary().refresh());
  }
}
