package rankfill.core.internal.solver;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.checkpoint.Snapshot;

/** Owns the iteration count, the history, progress, cancellation and checkpoints. */
public final class SolverLoop {
  private SolverLoop() {}

  /** The iterations of one run and why it ended. */
  public record Outcome(List<Iteration> history, StopReason stopReason) {
    public Iteration last() {
      return history.get(history.size() - 1);
    }

    public void save(Snapshot snapshot) {
      saveHistory(history, snapshot);
      snapshot.put("stopReason", List.of(StopReason.values()).indexOf(stopReason));
    }

    @SuppressWarnings("EnumOrdinal") // The order is part of the checkpoint format.
    public static Outcome restore(Snapshot snapshot) {
      return new Outcome(
          restoreHistory(snapshot), StopReason.values()[snapshot.integer("stopReason")]);
    }
  }

  /**
   * Steps a method until it or the limit says stop.
   *
   * @param resumed a checkpoint of this run, or null
   * @param context adds the caller's own state to each checkpoint
   */
  public static Outcome run(
      Method method,
      int maxIterations,
      Monitor monitor,
      @Nullable Snapshot resumed,
      Consumer<Snapshot> context) {
    List<Iteration> history = new ArrayList<>();
    if (resumed != null) {
      history.addAll(restoreHistory(resumed));
      method.restore(methodState(resumed));
    }
    while (true) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("The fit was interrupted.");
      }
      Iteration iteration = method.step(history.size() + 1);
      if (!Double.isFinite(iteration.objective())) {
        throw new ArithmeticException(
            "The objective became "
                + iteration.objective()
                + " in iteration "
                + iteration.number()
                + ".");
      }
      history.add(iteration);
      StopReason verdict = method.verdict();
      if (verdict != null || history.size() >= maxIterations) {
        monitor.progress(iteration);
        return new Outcome(
            List.copyOf(history), requireNonNullElse(verdict, StopReason.MAX_ITERATIONS));
      }
      monitor.checkpoint(
          () -> {
            Snapshot snapshot = new Snapshot();
            saveHistory(history, snapshot);
            method.save(methodState(snapshot));
            context.accept(snapshot);
            return snapshot;
          });
      monitor.progress(iteration);
    }
  }

  /** The method's own part of a checkpoint. */
  public static Snapshot methodState(Snapshot checkpoint) {
    return checkpoint.section("method");
  }

  private static void saveHistory(List<Iteration> history, Snapshot snapshot) {
    snapshot.put(
        "history",
        history.stream()
            .flatMapToDouble(i -> DoubleStream.of(i.lambda(), i.rank(), i.objective(), i.error()))
            .toArray());
  }

  private static List<Iteration> restoreHistory(Snapshot snapshot) {
    double[] flat = snapshot.doubles("history");
    return IntStream.range(0, flat.length / 4)
        .mapToObj(
            i ->
                new Iteration(
                    i + 1, flat[4 * i], (int) flat[4 * i + 1], flat[4 * i + 2], flat[4 * i + 3]))
        .toList();
  }
}
