package rankfill.core.internal.dense;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;

/**
 * The JVM versions of BLAS and LAPACK. A native library would bring its own threads into ours, and
 * would make a result depend on what happens to be installed.
 */
final class Netlib {
  static final BLAS ROUTINES = JavaBLAS.getInstance();
  static final LAPACK SOLVERS = JavaLAPACK.getInstance();

  static {
    // The translated Fortran finds its machine constants on first use, without a lock.
    SOLVERS.dlamch("E");
  }

  private Netlib() {}
}
