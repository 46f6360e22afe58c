package rankfill.core.internal.dense;

import java.util.stream.IntStream;
import org.netlib.util.intW;

/** Decompositions of small square matrices. */
public final class Decompositions {
  private Decompositions() {}

  /** Eigenvalues, largest first, and their eigenvectors as columns. */
  public record Eigen(double[] values, Matrix vectors) {}

  /** A = left · diag(values) · rightᵀ, largest value first. */
  public record Svd(Matrix left, double[] values, Matrix right) {}

  /** The eigenpairs of a positive semidefinite matrix. */
  public static Eigen eigen(Matrix symmetric) {
    int n = symmetric.rows();
    double[] cells = symmetric.data().clone();
    double[] rising = eigenvalues("V", n, cells, symmetric.stride());
    return new Eigen(
        IntStream.range(0, n).mapToDouble(k -> Math.max(0, rising[n - 1 - k])).toArray(),
        Matrix.of(n, n, (i, k) -> cells[(n - 1 - k) * symmetric.stride() + i]));
  }

  /** The largest eigenvalue of a positive semidefinite matrix; 0 if it has no rows. */
  public static double largestEigenvalue(Matrix symmetric) {
    int n = symmetric.rows();
    return n == 0 ? 0 : eigenvalues("N", n, symmetric.data().clone(), symmetric.stride())[n - 1];
  }

  private static double[] eigenvalues(String job, int n, double[] cells, int stride) {
    double[] values = new double[n];
    if (n > 0) {
      double[] work = new double[64 * n];
      intW status = new intW(0);
      Netlib.SOLVERS.dsyev(job, "L", n, cells, stride, values, work, work.length, status);
      check("dsyev", status);
    }
    return values;
  }

  public static Svd svd(Matrix square) {
    int n = square.rows();
    Matrix left = new Matrix(n, n);
    Matrix rightTransposed = new Matrix(n, n);
    double[] values = new double[n];
    if (n > 0) {
      double[] work = new double[64 * n];
      intW status = new intW(0);
      int stride = square.stride();
      // LAPACK sees the transpose, so its U and Vᵀ are our Vᵀ and U.
      Netlib.SOLVERS.dgesvd(
          "A",
          "A",
          n,
          n,
          square.data().clone(),
          stride,
          values,
          rightTransposed.data(),
          stride,
          left.data(),
          stride,
          work,
          work.length,
          status);
      check("dgesvd", status);
    }
    return new Svd(left, values, rightTransposed.transpose());
  }

  /** Solves a positive definite system. */
  public static double[] solve(Matrix symmetric, double[] rightSide) {
    int n = symmetric.rows();
    double[] solution = rightSide.clone();
    if (n > 0) {
      intW status = new intW(0);
      Netlib.SOLVERS.dposv(
          "L", n, 1, symmetric.data().clone(), symmetric.stride(), solution, n, status);
      check("dposv", status);
    }
    return solution;
  }

  private static void check(String routine, intW status) {
    if (status.val != 0) {
      throw new ArithmeticException("LAPACK's " + routine + " failed with status " + status.val);
    }
  }
}
