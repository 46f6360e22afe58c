package rankfill.core.internal.paper;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The columns after the first gradient step, longest first, and the values of λ they suggest.
 *
 * @param squaredNorms the paper's q, in units of the values; it says norms, but only squares
 *     reproduce its results
 * @param removal the λ at which each column is removed
 */
public record Breakpoints(double[] squaredNorms, double[] removal) {
  /** The knee needs the five largest gaps between columns. */
  private static final int LEAST_WIDTH_FOR_KNEE = 6;

  /** The paper's β(r): the λ at which exactly {@code rank} columns survive the first step. */
  public double beta(int rank) {
    return rank < removal.length ? removal[rank] : 0.99 * removal[removal.length - 1];
  }

  /** The columns that survive the first step at this λ. */
  int rankAt(double lambda) {
    return (int) Arrays.stream(removal).filter(least -> least > lambda).count();
  }

  /** The values of λ to try, largest first. */
  double[] candidates(int count) {
    int width = removal.length;
    int knee = width < LEAST_WIDTH_FOR_KNEE ? 1 : knee();
    if (knee == 1) {
      // Method 1: evenly spaced ranks.
      return IntStream.rangeClosed(1, count)
          .map(i -> (width * i + count - 1) / count)
          .distinct()
          .mapToDouble(this::beta)
          .toArray();
    }
    // Method 2: evenly spaced values.
    return IntStream.rangeClosed(0, count)
        .mapToDouble(i -> beta(knee) - (beta(knee) - beta(width)) * i / count)
        .toArray();
  }

  /** The paper's r₀: the first rank after which the gap is among the largest, in both senses. */
  private int knee() {
    int gaps = squaredNorms.length - 1;
    double[] gap =
        IntStream.range(0, gaps).mapToDouble(k -> squaredNorms[k] - squaredNorms[k + 1]).toArray();
    double[] relative =
        IntStream.range(0, gaps)
            .mapToDouble(k -> gap[k] / Math.max(squaredNorms[k + 1], 1e-3))
            .toArray();
    double fifthGap = Arrays.stream(gap).sorted().toArray()[gaps - 5];
    double secondRelative = Arrays.stream(relative).sorted().toArray()[gaps - 2];
    return IntStream.range(0, gaps)
            .filter(k -> gap[k] >= fifthGap && relative[k] >= secondRelative)
            .findFirst()
            .orElse(0)
        + 1;
  }
}
