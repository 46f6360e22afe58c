package rankfill.core.internal.kernel;

import static java.util.Objects.requireNonNullElse;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/** Picks the vector kernels where they can run, once per JVM, and logs why if they cannot. */
public final class KernelChoice {
  /** Set this system property to {@code scalar} to do without the Vector API. */
  private static final String PROPERTY = "rankfill.kernels";

  private static final String MODULE = "jdk.incubator.vector";

  /** Enough calls for the optimising compiler to take up each kernel. */
  private static final int ROUNDS = 12_000;

  /** Enough where the kernels compile early, as the launcher's options make them do. */
  private static final int FEW_ROUNDS = 2_000;

  /** The kinds of fit, each of which needs some of the kernels. */
  public enum KernelUse {
    ADAPTIVE,
    IMPLICIT,
    PAPER
  }

  private static final KernelChoice CURRENT = choose();

  private final Kernels prototype;
  private final @Nullable String fallbackReason;

  private KernelChoice(Kernels prototype, @Nullable String fallbackReason) {
    this.prototype = prototype;
    this.fallbackReason = fallbackReason;
  }

  /** Kernels for the calling thread. */
  public static Kernels create() {
    return CURRENT.prototype.fresh();
  }

  /**
   * Gets the kernels compiled in the background. Until the JIT has compiled them, vector code runs
   * far slower than scalar code, which costs a short fit in a new JVM several seconds.
   */
  public static void warmUp(KernelUse use) {
    Thread thread = new Thread(() -> exercise(use), "rankfill-warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  private static void exercise(KernelUse use) {
    Kernels kernels = create();
    int[] index = new int[8];
    float[] floats = new float[4 * Kernels.TILE];
    double[] doubles = new double[24];
    // An odd number of vectors takes both the loops for two at a time and for one.
    FloatMatrix[] tables = {new FloatMatrix(8, 32), new FloatMatrix(8, 48)};
    FloatMatrix[] sums = {new FloatMatrix(1, 3 * 32), new FloatMatrix(1, 3 * 48)};
    FloatMatrix tile = new FloatMatrix(Kernels.TILE, Kernels.TILE);
    PairKernels pairs = kernels.pairs();
    Matrix[] doubleTables = {new Matrix(1, 16), new Matrix(1, 24)};
    for (int round = 0; round < (use == KernelUse.IMPLICIT ? FEW_ROUNDS : ROUNDS); round++) {
      FloatMatrix table = tables[use == KernelUse.ADAPTIVE ? round % 2 : 0];
      if (use == KernelUse.ADAPTIVE || use == KernelUse.IMPLICIT) {
        kernels.dots(floats, 0, table, index, 0, index.length, floats);
        kernels.multiply(floats, 0, 8, 1, table, 0, 8, table.stride(), floats, 0, 48);
      }
      if (use == KernelUse.ADAPTIVE) {
        kernels.moments(floats, floats, table, table, index, 0, index.length, floats, 0);
        pairs.dots(table, index, table, index, index.length, floats);
        pairs.moments(floats, floats, table, table, index, index.length, sums[round % 2], index);
      }
      if (use == KernelUse.IMPLICIT) {
        kernels.combine(floats, table, index, 0, index.length, floats, 0);
        kernels.dots(floats, 0, tile, index, 0, index.length, floats);
        kernels.anyReaches(floats, 0, round % 2);
        if (round % 8 == 0) {
          kernels.multiply(
              floats, 0, 8, 1, tile, 0, Kernels.TILE, Kernels.TILE, floats, 0, Kernels.TILE);
        }
      }
      if (use == KernelUse.PAPER) {
        kernels.dots(doubles, 0, doubleTables[round % 2], index, 0, index.length, doubles);
        kernels.combine(doubles, doubleTables[round % 2], index, 0, index.length, doubles, 0);
      } else {
        kernels.dot(floats, 0, floats, 0, floats.length);
      }
    }
    if (use == KernelUse.PAPER) {
      exerciseNetlib();
    }
  }

  private static void exerciseNetlib() {
    Matrix tall = Matrix.of(300, 60, (i, k) -> Math.sin((double) i * k));
    try (Workers alone = new Workers(1)) {
      for (int round = 0; round < 30; round++) {
        tall.times(Decompositions.eigen(tall.gram(alone)).vectors());
      }
    }
  }

  /** Either {@code vector} or {@code scalar}. */
  public static String name() {
    return CURRENT.fallbackReason == null ? "vector" : "scalar";
  }

  /** Why this JVM runs the scalar kernels, or null if it does not. */
  public static @Nullable String fallbackReason() {
    return CURRENT.fallbackReason;
  }

  private static KernelChoice choose() {
    if ("scalar".equals(System.getProperty(PROPERTY))) {
      return scalar("-D" + PROPERTY + "=scalar asks for them");
    }
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
      return scalar("the JVM was started without --add-modules=" + MODULE);
    }
    if (System.getProperty("java.vm.info", "").matches(".*(emulated-client|interpreted).*")) {
      return scalar("the JVM runs without its optimising compiler");
    }
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      if (!Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue())) {
        return scalar("this processor has no fused multiply-add");
      }
      // Loaded by name, so that no other class links against the incubating module.
      Kernels kernels =
          Class.forName(KernelChoice.class.getPackageName() + ".VectorKernels")
              .asSubclass(Kernels.class)
              .getDeclaredConstructor()
              .newInstance();
      return new KernelChoice(kernels, null);
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      return scalar("the vector kernels did not load: " + requireNonNullElse(e.getCause(), e));
    }
  }

  private static KernelChoice scalar(String cause) {
    String reason = "Using the slower scalar kernels, because " + cause + ".";
    System.getLogger(KernelChoice.class.getName()).log(System.Logger.Level.WARNING, reason);
    return new KernelChoice(new ScalarKernels(), reason);
  }
}
