package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.read.ReadAgain;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.WriteLock;

/** One command: the flags that its fields declare, and its work on either backend. */
abstract class Command {
  final Flags flags = new Flags();

  /** Refuses flags that contradict each other. It runs before Spark is started. */
  void check() {}

  /** Whether the flags ask for Spark, whatever the paths and sizes. */
  boolean asksForSpark() {
    return false;
  }

  /** Does the work. If it proves too large for this JVM, it is begun again on Spark. */
  abstract <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException;

  /**
   * Does the work under a lock on each output, so that no other job writes there. A lock is taken
   * when its output is first checked, and held until the command ends.
   */
  @SuppressWarnings("try") // The scope is there to be closed.
  final void runLocked(Backend<?, ?> backend, Console console) throws IOException {
    try (WriteLock.Scope scope = new WriteLock.Scope(console::note)) {
      run(backend, console);
    }
  }

  /** Reads an input, and says what it was and what was left out. */
  static <E extends Backend.Entries> E read(
      Backend<E, ?> backend, String path, ReadOptions options, Console console) throws IOException {
    E entries;
    try {
      entries = backend.read(path, options);
    } catch (ReadAgain again) {
      entries = backend.read(path, again.options);
    }
    console.note(entries.input().message());
    entries.input().warnings().forEach(console::warn);
    return entries;
  }

  /**
   * Marks options as those of entries that no model is fitted to. A reader doubts training entries
   * in which no id comes twice, but a few test entries may well look like that.
   */
  static ReadOptions notForFit(ReadOptions options) {
    options.training = false;
    return options;
  }

  static void requirePositive(Flag<Integer> flag) {
    require(
        !flag.isGiven() || flag.get() > 0,
        "%s must be at least 1, not %d.",
        flag.name(),
        flag.orNull());
  }
}
