package rankfill.core.internal.table;

import java.util.List;
import rankfill.core.Completion;

/**
 * A table with its gaps filled.
 *
 * @param deviations the standard deviation of each gap's value about its fill; 0 for a known cell
 * @param period the steps in a cycle of the rows that was used, or 0
 * @param lowRank the matrix completion, which is one of the estimators
 */
public record FilledTable(
    double[][] values,
    double[][] deviations,
    List<FieldQuality> quality,
    boolean ordered,
    int period,
    Completion lowRank) {}
