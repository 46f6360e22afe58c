package rankfill.core.internal.paper;

import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;

/** The paper's smooth f. It is known only through products with thin matrices. */
public interface SmoothLoss {
  /** The loss at a point, and one factor's gradient there. */
  record LossAndGradient(double loss, Matrix gradient) {}

  /**
   * The sizes that the paper's absolute constants count in. The paper's own f has a Lipschitz
   * constant of 1.
   *
   * @param spread the root mean square of the observations, in the units of a cell
   * @param count the observations
   * @param lipschitz that of ∇f, as far as steps need it
   */
  record LossScale(double spread, long count, double lipschitz) {}

  int size(Side side);

  /** The threads for dense work. */
  Workers workers();

  /** f(XYᵀ) and its gradient in {@code own}: ∇f·Y for the users, and ∇fᵀ·X for the items. */
  LossAndGradient evaluate(Side side, Matrix own, Matrix fixed);

  /**
   * The matrix whose SVD is the start, such as 𝒜*(b), times a dense one. For the items it is the
   * transpose that is multiplied.
   */
  Matrix startTimes(Side side, Matrix dense);

  /** The rough size of that matrix's cells; positive. */
  double startUnit();

  /** The sizes, given that matrix's SVD. */
  LossScale scale(SpectralStart start);
}
