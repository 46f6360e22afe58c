package rankfill.core.internal.solver;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.Stationarity;
import rankfill.core.internal.model.EngineModel;

/**
 * What a solver hands back.
 *
 * @param rankAtLimit whether the rank was to be found, and is the most that was allowed
 * @param gains by how much each kept column lowers the loss, largest first
 * @param droppedGains the same for the columns that were dropped last
 * @param path the values of λ that were tried, in order
 * @param stationarity null if the solver is not of the paper's kind
 */
public record Solution(
    EngineModel model,
    boolean rankAtLimit,
    SolverLoop.Outcome outcome,
    double lambda,
    double[] singularValues,
    double[] gains,
    double[] droppedGains,
    List<PathPoint> path,
    @Nullable Stationarity stationarity,
    List<String> warnings) {
  public Solution with(EngineModel other) {
    return new Solution(
        other,
        rankAtLimit,
        outcome,
        lambda,
        singularValues,
        gains,
        droppedGains,
        path,
        stationarity,
        warnings);
  }
}
