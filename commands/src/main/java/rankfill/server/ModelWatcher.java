package rankfill.server;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import rankfill.core.internal.Failures;
import rankfill.internal.backend.Messages;
import rankfill.internal.ids.Chunk;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.serving.ServedModel;
import rankfill.internal.storage.Location;

/** Holds the newest whole model that a folder has had, and loads new ones in the background. */
final class ModelWatcher implements AutoCloseable {
  /** A folder that failed to load may be half copied, so it is tried again, but less often. */
  private static final int LOOKS_PER_RETRY = 10;

  private final Location folder;
  private final List<Chunk> exclude;
  private final Messages messages;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private volatile Answers current;
  private String loadedVersion;
  private String failedVersion = "";
  private String lastWarning = "";
  private int looks;

  @SuppressWarnings("FutureReturnValueIgnored") // Each look reports its own failure.
  ModelWatcher(Location folder, List<Chunk> exclude, Duration interval, Messages messages)
      throws IOException {
    this.folder = folder;
    this.exclude = exclude;
    this.messages = messages;
    loadedVersion = ModelStore.version(folder);
    current = new Answers(ServedModel.open(folder), exclude);
    timer.scheduleWithFixedDelay(
        this::look, interval.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
  }

  Answers current() {
    return current;
  }

  private void look() {
    try {
      String version = ModelStore.version(folder);
      if (version.equals(loadedVersion)
          || (version.equals(failedVersion) && ++looks % LOOKS_PER_RETRY != 0)) {
        return;
      }
      failedVersion = version;
      Answers next = new Answers(ServedModel.open(folder), exclude);
      if (!version.equals(ModelStore.version(folder))) {
        return; // It was replaced meanwhile, so the next look loads it again.
      }
      current = next;
      loadedVersion = version;
      lastWarning = "";
      messages.note(
          String.format(Locale.ROOT, "Now serving the model of %s.", next.health().written()));
    } catch (IOException | RuntimeException | VirtualMachineError | LinkageError e) {
      Throwable refusal = Failures.refusalIn(e);
      String reason = refusal == null ? Failures.rootMessage(e) : refusal.getMessage();
      String warning = "Still serving the model of " + current.health().written() + ". " + reason;
      if (!warning.equals(lastWarning) && !timer.isShutdown()) {
        lastWarning = warning;
        messages.warn(warning);
      }
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
