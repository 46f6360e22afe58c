package rankfill.internal.backend;

import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.solver.StartUse;

/**
 * All that a backend needs to know for one fit, apart from the entries.
 *
 * @param <M> the backend's models
 * @param blocks the blocks for each side, or null to choose them from the size
 * @param startLost the share of the start's entries that are gone, where the solver cannot tell
 * @param baseline whether to fit an offsets-only model too, for comparison
 */
public record FitRequest<M>(
    Settings settings,
    EngineKind engine,
    @Nullable Integer blocks,
    @Nullable M warmStart,
    StartUse startUse,
    double startLost,
    @Nullable String checkpointDir,
    boolean baseline) {
  /** A request whose start, if it has one, is a model of earlier data. */
  public FitRequest(
      Settings settings,
      EngineKind engine,
      @Nullable Integer blocks,
      @Nullable M warmStart,
      @Nullable String checkpointDir,
      boolean baseline) {
    this(settings, engine, blocks, warmStart, StartUse.CONTINUE, 0, checkpointDir, baseline);
  }
}
