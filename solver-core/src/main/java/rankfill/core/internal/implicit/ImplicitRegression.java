package rankfill.core.internal.implicit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.solver.HistoryShares;
import rankfill.core.internal.solver.RowSystem;

/**
 * Solves for rows of one side while the other side's factor stays as the fit left it. It is the
 * {@link ImplicitHalfStep} from zero, with enough steps to converge. Immutable.
 */
final class ImplicitRegression implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int STEPS = 10;
  private static final int PROJECTED_STEPS = 40;

  private final int rank;
  private final ImplicitHalfStep step;

  /** The fixed factor, in the basis of the half step. */
  private final FloatMatrix fixed;

  /** Each row is a vector of that basis. It is null if the basis is the model's own. */
  private final @Nullable FloatMatrix basis;

  /**
   * Prepares the solver.
   *
   * @param gram the weighted Gram matrix of the whole fixed side
   * @param weighting that of the side to solve for
   */
  ImplicitRegression(FloatMatrix other, Matrix gram, Weighting weighting, Terms terms) {
    rank = gram.rows();
    double ridge = terms.implicit().weights().ridge();
    if (terms.common().nonnegative()) {
      step = ImplicitHalfStep.nonnegative(weighting, ridge, gram, LeftOut.NONE, PROJECTED_STEPS);
      fixed = other;
      basis = null;
    } else {
      Decompositions.Eigen eigen = Decompositions.eigen(gram);
      step = ImplicitHalfStep.turned(weighting, ridge, eigen.values(), null, LeftOut.NONE, STEPS);
      fixed = TallProducts.times(other, eigen.vectors(), Workers.ONE_THREAD);
      basis = FloatMatrix.of(rank, rank, (i, k) -> eigen.vectors().get(k, i));
    }
  }

  /** The features of a block's rows, whose entries are events with rows of the fixed factor. */
  Matrix solve(Block events) {
    CountedRows start = new CountedRows(new FloatMatrix(events.rows(), rank), RowCounts.of(events));
    return features(step.solve(start, 0, step.sums(events, fixed)).factor());
  }

  /**
   * The features of a row that has had more events, when its earlier ones are not known. The old
   * features x solved A·x = b, so an estimate of A gives b back, and the new events are added to
   * both. In that estimate, each earlier event was with a typical row of the fixed factor.
   *
   * @param typicalSquares see {@link #meanSquares}
   */
  double[] extend(double[] old, int oldCount, int[] events, float[] typicalSquares) {
    float[] before = penalty(oldCount);
    float[] after = penalty(oldCount + events.length);
    for (int k = 0; k < rank; k++) {
      before[k] += oldCount * typicalSquares[k];
      after[k] += oldCount * typicalSquares[k];
    }
    float[] sum = system(new int[0], oldCount, before).times(inBasis(old));
    RowSystem grown = system(events, oldCount + events.length, after);
    float[] added = grown.combination(ones(events.length));
    for (int k = 0; k < rank; k++) {
      sum[k] += added[k];
    }
    double[] solved = features(new FloatMatrix(grown.solve(sum), fixed.stride())).row(0);
    return basis == null ? Arrays.stream(solved).map(x -> Math.max(0, x)).toArray() : solved;
  }

  /** The mean square of each coordinate of the fixed factor, with the rows weighted so. */
  float[] meanSquares(IntUnaryOperator weights) {
    double[] sums = new double[rank];
    long total = 0;
    for (int row = 0; row < fixed.rows(); row++) {
      int weight = weights.applyAsInt(row);
      total += weight;
      for (int k = 0; k < rank; k++) {
        sums[k] += weight * fixed.get(row, k) * fixed.get(row, k);
      }
    }
    long all = Math.max(1, total);
    return FloatMatrix.of(1, rank, (i, k) -> sums[k] / all).data();
  }

  /** A non-negative feature that is 0 stays there, so only the others carry a share. */
  HistoryShares shares(double[] own, int count, int[] events) {
    float[] penalty = penalty(count);
    for (int k = 0; basis == null && k < rank; k++) {
      penalty[k] = own[k] > 0 ? penalty[k] : 0;
    }
    RowSystem system = system(events, count, penalty);
    return other -> {
      float[] shares = system.weightedDots(system.solve(inBasis(other)));
      return IntStream.range(0, shares.length).mapToDouble(e -> shares[e]).toArray();
    };
  }

  /** The diagonal part of the normal equations of a row with so many events. */
  private float[] penalty(int count) {
    double ridge = step.ridge() * step.weighting().ridge(count) + Float.MIN_NORMAL;
    float ofGram = basis == null ? 0 : step.weighting().cellWeight(count);
    return FloatMatrix.of(1, rank, (i, k) -> ridge + ofGram * step.diagonal()[k]).data();
  }

  private RowSystem system(int[] events, int count, float[] penalty) {
    float ofGram = step.weighting().cellWeight(count);
    return new RowSystem(fixed, events, ones(events.length), penalty, step.gram(), ofGram);
  }

  private static float[] ones(int count) {
    float[] ones = new float[count];
    Arrays.fill(ones, 1);
    return ones;
  }

  private float[] inBasis(double[] features) {
    float[] plain = FloatMatrix.of(1, rank, (i, k) -> features[k]).data();
    if (basis == null) {
      return plain;
    }
    Kernels kernels = KernelChoice.create();
    float[] turned = new float[plain.length];
    for (int k = 0; k < rank; k++) {
      turned[k] = kernels.dot(basis.data(), k * basis.stride(), plain, 0, plain.length);
    }
    return turned;
  }

  private Matrix features(FloatMatrix solved) {
    if (basis == null) {
      return Matrix.of(solved.rows(), rank, solved::get);
    }
    FloatMatrix plain = new FloatMatrix(solved.rows(), rank);
    TallProducts.addProduct(
        KernelChoice.create(), solved, 0, solved.rows(), basis, plain.data(), 0, plain.stride());
    return Matrix.of(solved.rows(), rank, plain::get);
  }
}
