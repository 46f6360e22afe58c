package rankfill.core.internal.solver;

import rankfill.core.internal.Words;
import rankfill.core.internal.option.Options;

/** What any solver says when a limit, and not the data, has ended its work. */
public final class LimitWarnings {
  private LimitWarnings() {}

  public static String ofIterations(int limit) {
    return "The fit was cut short by its limit of "
        + Words.count(limit, "iteration")
        + " before it converged; raise "
        + Options.MAX_ITER
        + ".";
  }

  /** If the rank is below the one that the settings allow, memory has limited it. */
  public static String ofRank(int rank, int allowed) {
    return "The rank reached its limit of "
        + rank
        + (rank < allowed
            ? ", set by the driver's memory."
            : "; a higher " + Options.MAX_RANK + " may fit better.");
  }
}
