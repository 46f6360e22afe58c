package rankfill.benchmarks.speed;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import rankfill.core.Duplicates;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.ScalarKernels;
import rankfill.core.internal.loss.SquaredLoss;
import rankfill.core.internal.paper.GradientPass;
import rankfill.core.internal.synthetic.LowRankSample;
import rankfill.core.internal.synthetic.Sampling;

/** The paper's gradient pass over one block, on either kind of kernel. */
@State(Scope.Benchmark)
public class GradientBenchmark {
  private static final int SIZE = 2000;
  private static final int ENTRIES = 400_000;

  @Param({"32", "64"})
  public int width;

  @Param({"vector", "scalar"})
  public String kernels = "vector";

  private final Block block;
  private Matrix x = new Matrix(0, 0);
  private Matrix y = new Matrix(0, 0);

  public GradientBenchmark() {
    Triples entries =
        LowRankSample.draw(
                SIZE, SIZE, 5, Sampling.UNIFORM, (double) ENTRIES / SIZE / SIZE, 0.1, 1, 0)
            .entries();
    block =
        BlockBuilder.byUser(List.of(entries), Ranges.balance(new int[SIZE], 1), 0, Duplicates.MEAN);
  }

  @Setup
  public void drawFactors() {
    require(KernelChoice.fallbackReason() == null, "%s", KernelChoice.fallbackReason());
    SplittableRandom random = new SplittableRandom(0);
    x = Matrix.of(SIZE, width, (i, k) -> random.nextGaussian());
    y = Matrix.of(SIZE, width, (i, k) -> random.nextGaussian());
    // As in a fit, netlib's vector code runs too, and shapes the JIT's view of the Vector API.
    try (Workers alone = new Workers(1)) {
      IntStream.range(0, 20).forEach(round -> x.times(x.gram(alone)));
    }
  }

  @Benchmark
  @OperationsPerInvocation(ENTRIES)
  public GradientPass.GradientRows gradient() {
    return new GradientPass(new SquaredLoss(), 0, 1)
        .run(block, x, y, kernels.equals("vector") ? KernelChoice.create() : new ScalarKernels());
  }
}
