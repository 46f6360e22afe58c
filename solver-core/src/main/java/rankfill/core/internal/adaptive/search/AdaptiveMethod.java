package rankfill.core.internal.adaptive.search;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.AdaptiveIteration;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Method;
import rankfill.core.internal.solver.StopReason;

/**
 * Lets {@link SolverLoop} drive the adaptive solver. In each step the rank search plans an
 * iteration, and then takes in its result.
 */
public final class AdaptiveMethod implements Method {
  private final Engine engine;
  private final Setup setup;
  private RankSearch search;
  private int iterations;

  public AdaptiveMethod(Engine engine, Setup setup, RankSearch search) {
    this.engine = engine;
    this.setup = setup;
    this.search = search;
  }

  public RankSearch search() {
    return search;
  }

  @Override
  public Iteration step(int number) {
    search.observe(AdaptiveIteration.take(engine, setup, search.plan()), number);
    iterations = number;
    Iterate shown = search.result();
    engine.releaseAllBut(
        Stream.of(search.fits().next(), shown.posterior())
            .<Rows<?>>flatMap(
                posterior -> Stream.of(posterior.users().rows(), posterior.items().rows()))
            .toList());
    return new Iteration(
        number,
        shown.lambda() * setup.unit() * setup.unit(),
        shown.rank(),
        shown.objective(),
        shown.error() * setup.unit());
  }

  @Override
  public @Nullable StopReason verdict() {
    if (search.state().phase() != SearchState.Phase.CONVERGED) {
      return null;
    }
    // A non-negative fit gives up the search for its rank after half of its iterations. The
    // columns' age counts from there.
    boolean cutShort =
        setup.nonnegative() && iterations - search.state().age() >= setup.maxIterations() / 2;
    return cutShort ? StopReason.MAX_ITERATIONS : StopReason.CONVERGED;
  }

  @Override
  public void save(Snapshot snapshot) {
    new AdaptiveCheckpoint(engine, setup).save(search, snapshot);
  }

  @Override
  public void restore(Snapshot snapshot) {
    search = new AdaptiveCheckpoint(engine, setup).restore(snapshot);
  }
}
