package rankfill.cli;

import java.io.PrintStream;
import java.util.Locale;
import java.util.function.LongSupplier;
import rankfill.core.internal.solver.Iteration;
import rankfill.internal.backend.Messages;

/**
 * A command's two streams. On a terminal, progress is one line that is rewritten; in a log, it is a
 * line every few seconds.
 */
class Console implements Messages, AutoCloseable {
  private static final long TERMINAL_PAUSE = 100_000_000L;
  private static final long LOG_PAUSE = 3_000_000_000L;
  private static final String ERASE_LINE = "\r\033[K";
  private static final int BAR = 20;

  /**
   * The most characters of a step's name on a terminal. A longer line could wrap, and a wrapped
   * line cannot be rewritten in place.
   */
  private static final int STEP_WIDTH = 50;

  final PrintStream out;
  private final PrintStream err;
  private final boolean terminal;
  private final LongSupplier nanoTime;
  private long lastShown;
  private boolean lineIsOpen;
  private boolean iterating;

  Console(PrintStream out, PrintStream err, boolean terminal, LongSupplier nanoTime) {
    this.out = out;
    this.err = err;
    this.terminal = terminal;
    this.nanoTime = nanoTime;
    lastShown = nanoTime.getAsLong();
  }

  /** Prints a result on standard output. */
  synchronized void print(String line) {
    erase();
    out.println(line);
  }

  @Override
  public synchronized void note(String message) {
    erase();
    err.println(message);
  }

  @Override
  public void warn(String message) {
    note("WARNING: " + message);
  }

  @Override
  public synchronized void iteration(Iteration step) {
    if (!iterating || isDue()) {
      iterating = true;
      show(
          String.format(
              Locale.ROOT,
              "iteration %3d  rank %3d  objective %.8g  lambda %.4g",
              step.number(),
              step.rank(),
              step.objective(),
              step.lambda()));
    }
  }

  @Override
  public synchronized void progress(String step, double share) {
    if (isDue()) {
      int percent = (int) (100 * Math.max(0, Math.min(1, share)));
      int full = percent * BAR / 100;
      show(
          terminal
              ? shortened(step)
                  + " ["
                  + "#".repeat(full)
                  + " ".repeat(BAR - full)
                  + "] "
                  + percent
                  + "%"
              : step + ": " + percent + "%");
    }
  }

  private static String shortened(String step) {
    return step.length() <= STEP_WIDTH ? step : step.substring(0, STEP_WIDTH - 3) + "...";
  }

  private boolean isDue() {
    return nanoTime.getAsLong() - lastShown >= (terminal ? TERMINAL_PAUSE : LOG_PAUSE);
  }

  private void show(String line) {
    lastShown = nanoTime.getAsLong();
    lineIsOpen = terminal;
    err.print(terminal ? ERASE_LINE + line : line + System.lineSeparator());
    err.flush();
  }

  private void erase() {
    if (lineIsOpen) {
      err.print(ERASE_LINE);
      err.flush();
      lineIsOpen = false;
    }
  }

  @Override
  public synchronized void close() {
    erase();
    out.flush();
  }
}
