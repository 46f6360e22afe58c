package rankfill.core.internal.solver;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One λ that was tried.
 *
 * @param zeta the paper's ζ: the relative change of the loss for each column gained
 * @param ndcg for implicit feedback, NDCG@20 on the entries that the fit held back; else null
 */
public record PathPoint(
    double lambda, int rank, double loss, double zeta, int iterations, @Nullable Double ndcg)
    implements Serializable {
  public PathPoint(double lambda, int rank, double loss, double zeta, int iterations) {
    this(lambda, rank, loss, zeta, iterations, null);
  }
}
