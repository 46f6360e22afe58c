package rankfill.core.internal.kernel;

import static java.util.Objects.requireNonNullElse;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;

/** Picks the vector kernels where they can run, once per JVM, and logs why if they cannot. */
public final class KernelChoice {
  /** Set this system property to {@code scalar} to do without the Vector API. */
  private static final String PROPERTY = "rankfill.kernels";

  private static final String MODULE = "jdk.incubator.vector";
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
          (Kernels)
              Class.forName(KernelChoice.class.getPackageName() + ".VectorKernels")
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
