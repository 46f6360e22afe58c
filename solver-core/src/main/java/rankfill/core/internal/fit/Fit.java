package rankfill.core.internal.fit;

import java.util.List;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.loop.Solution;
import rankfill.core.internal.model.LowRankModel;

/** A finished fit: the model, clipped as the settings ask, and how it came about. */
public record Fit(LowRankModel model, Solution solution, DataSummary data, List<String> warnings) {}
