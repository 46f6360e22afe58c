package rankfill.core.internal.solver;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.EngineModel;

/**
 * All that a fit is given.
 *
 * @param start an earlier model to start from, or null
 * @param attributes those of each side that has any
 */
public record FitInput(
    Engine engine,
    Settings settings,
    @Nullable EngineModel start,
    StartUse startUse,
    Map<Side, Rows<Attributes>> attributes,
    Monitor monitor) {
  /** The input of a fit whose start, if it has one, is a model of earlier data. */
  public FitInput(
      Engine engine,
      Settings settings,
      @Nullable EngineModel start,
      Map<Side, Rows<Attributes>> attributes,
      Monitor monitor) {
    this(engine, settings, start, StartUse.CONTINUE, attributes, monitor);
  }
}
