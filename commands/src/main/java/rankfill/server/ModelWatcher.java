package rankfill.server;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Heap;
import rankfill.internal.backend.Messages;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.serving.ServedModel;

/**
 * Holds the newest whole model that a folder has had, with the pairs that its lists leave out. When
 * either changes, it loads the new pair of them in the background and then switches at once.
 */
final class ModelWatcher implements AutoCloseable {
  /** A folder that failed to load may be half copied, so it is tried again, but less often. */
  private static final int LOOKS_PER_RETRY = 10;

  /** The heap is tested in small arrays, which need no contiguous room. */
  private static final int PROBE_BYTES = 128 << 10;

  private final ModelSource source;
  private final ServerMetrics metrics;
  private final Messages messages;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private volatile Answers current;
  private SourceVersion loaded;
  private @Nullable SourceVersion failed;

  /** Whether the failed version was too large, which trying again would not cure. */
  private boolean tooLarge;

  private String lastWarning = "";
  private int looks;

  private record SourceVersion(String model, String exclusions) {}

  @SuppressWarnings("FutureReturnValueIgnored") // Each look reports its own failure.
  ModelWatcher(ModelSource source, Duration interval, ServerMetrics metrics, Messages messages)
      throws IOException {
    this.source = source;
    this.metrics = metrics;
    this.messages = messages;
    loaded = version();
    try {
      current = load(null);
    } catch (OutOfMemoryError e) {
      throw new InvalidInputException(shortOfMemory("the model"));
    }
    timer.scheduleWithFixedDelay(
        this::look, interval.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
  }

  Answers current() {
    return current;
  }

  private SourceVersion version() throws IOException {
    return new SourceVersion(ModelStore.version(source.modelFolder()), source.exclusionsVersion());
  }

  /**
   * Loads all that any request will need, and then tests that the heap has room left for requests.
   * So a heap that is too small shows now, and not in the replies.
   *
   * @param unchanged the model to keep, if only the exclusions are new
   */
  private Answers load(@Nullable ServedModel unchanged) throws IOException {
    ServedModel model = unchanged == null ? ServedModel.open(source.modelFolder()) : unchanged;
    model.prepare();
    Answers answers = new Answers(model, source.readExclusions(), source.excludesKnown());
    long room = 2 * ByteBudget.limitForHeap();
    Runtime jvm = Runtime.getRuntime();
    if (jvm.totalMemory() - jvm.freeMemory() + 2 * room > jvm.maxMemory()) {
      byte[][] probe = new byte[(int) (room / PROBE_BYTES)][];
      Arrays.setAll(probe, k -> new byte[PROBE_BYTES]);
    }
    return answers;
  }

  private void look() {
    try {
      SourceVersion version = version();
      if (version.equals(loaded)
          || (version.equals(failed) && (tooLarge || ++looks % LOOKS_PER_RETRY != 0))) {
        return;
      }
      failed = version;
      tooLarge = false;
      boolean sameModel = version.model.equals(loaded.model);
      Answers next = load(sameModel ? current.model() : null);
      failed = null;
      if (!version.equals(version())) {
        return; // It was replaced meanwhile, so the next look loads it again.
      }
      current = next;
      loaded = version;
      lastWarning = "";
      metrics.reloads.inc();
      messages.note(
          "Now serving the model of "
              + next.health().written()
              + (sameModel ? " with the new exclusions." : "."));
    } catch (OutOfMemoryError e) {
      tooLarge = true;
      fail(shortOfMemory("the old model and the new one"));
    } catch (IOException | RuntimeException | VirtualMachineError | LinkageError e) {
      Throwable refusal = Failures.refusalIn(e);
      fail(refusal == null ? Failures.rootMessage(e) : String.valueOf(refusal.getMessage()));
    }
  }

  private void fail(String reason) {
    metrics.failedReloads.inc();
    String warning = "Still serving the model of " + current.health().written() + ". " + reason;
    if (!warning.equals(lastWarning) && !timer.isShutdown()) {
      lastWarning = warning;
      messages.warn(warning);
    }
  }

  private static String shortOfMemory(String what) {
    return String.format(
        Locale.ROOT,
        "A heap of %,d MB cannot hold %s, with room for requests. Raise --driver-memory.",
        Heap.limit() >> 20,
        what);
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
