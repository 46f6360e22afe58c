package rankfill.core.internal.fit;

import java.util.List;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.Solution;

/**
 * A finished fit, and how it came about.
 *
 * @param rows the model, clipped as the settings ask. If a side is on the executors, it lasts as
 *     long as the engine
 */
public record Fit(EngineModel rows, Solution solution, DataSummary data, List<String> warnings) {
  /** The whole model on the driver. */
  public Model model() {
    return rows.whole();
  }
}
