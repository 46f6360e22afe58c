package rankfill.core.internal.synthetic;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import rankfill.core.internal.Checks;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;

/**
 * A sample of the matrix left·rightᵀ, with noise as in the paper's experiments.
 *
 * @param entries the observed cells
 */
public record LowRankSample(Matrix left, Matrix right, Triples entries) {
  /**
   * Draws standard normal factors, then the cells, then the noise.
   *
   * @param noise the noise's norm as a share of the observed true values' norm; at rank 0, its
   *     standard deviation
   * @param condition column k is scaled so that the last is this many times weaker than the first
   */
  public static LowRankSample draw(
      int rows,
      int columns,
      int rank,
      Sampling sampling,
      double ratio,
      double noise,
      double condition,
      long seed) {
    Checks.requireCells(rows, columns);
    Checks.requireRank(rank, rows, columns);
    require(noise >= 0 && Double.isFinite(noise), "noise must be zero or positive, not %s.", noise);
    require(condition >= 1, "The condition number must be at least 1, not %s.", condition);
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, "low-rank sample"));
    BitSet cells = sampling.choose(rows, columns, ratio, random);
    Matrix left =
        Matrix.of(
            rows,
            rank,
            (i, k) -> random.nextGaussian() * Math.pow(condition, -k / Math.max(1.0, rank - 1)));
    Matrix right = Matrix.of(columns, rank, (i, k) -> random.nextGaussian());
    LowRankSample sample = new LowRankSample(left, right, new Triples(cells.cardinality()));
    int[] cell = cells.stream().toArray();
    double[] truth =
        Arrays.stream(cell).mapToDouble(c -> sample.truth(c / columns, c % columns)).toArray();
    double[] draws = Arrays.stream(cell).mapToDouble(c -> random.nextGaussian()).toArray();
    double scale = rank == 0 ? noise : noise * norm(truth) / norm(draws);
    for (int e = 0; e < cell.length; e++) {
      sample.entries.add(cell[e] / columns, cell[e] % columns, truth[e] + scale * draws[e], 1);
    }
    return sample;
  }

  public double truth(int row, int column) {
    double sum = 0;
    for (int k = 0; k < left.columns(); k++) {
      sum += left.get(row, k) * right.get(column, k);
    }
    return sum;
  }

  /** ‖estimate − truth‖ / ‖truth‖ over all cells: the paper's RE. */
  public double relativeError(Matrix.Cells estimate) {
    double error = 0;
    double size = 0;
    for (int i = 0; i < left.rows(); i++) {
      for (int j = 0; j < right.rows(); j++) {
        double truth = truth(i, j);
        double miss = estimate.at(i, j) - truth;
        error += miss * miss;
        size += truth * truth;
      }
    }
    return Math.sqrt(error / size);
  }

  private static double norm(double[] values) {
    return Math.sqrt(Arrays.stream(values).map(v -> v * v).sum());
  }
}
