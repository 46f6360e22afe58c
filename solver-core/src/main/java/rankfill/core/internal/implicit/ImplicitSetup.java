package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.solver.FitInput;

/** What stays fixed during an implicit fit. */
final class ImplicitSetup {
  private static final int MAX_ITERATIONS = 100;

  private final FitInput input;
  private final int maxRank;
  private final Events allEvents;
  private @Nullable Validation validation;
  private @Nullable AdjustmentSearch adjustments;

  ImplicitSetup(FitInput input, DominantIds dominant, int maxRank) {
    this.input = input;
    this.maxRank = maxRank;
    allEvents =
        new Events(engine(), dominant.leftOut(), dominant.counts(), settings().nonnegative());
  }

  Engine engine() {
    return input.engine();
  }

  Settings settings() {
    return input.settings();
  }

  long entries() {
    return allEvents.entries();
  }

  /** The most columns that the factors may have. With a fixed rank, it is that rank. */
  int maxRank() {
    return maxRank;
  }

  int maxIterations() {
    return requireNonNullElse(settings().maxIter(), MAX_ITERATIONS);
  }

  Events allEvents() {
    return allEvents;
  }

  /** A warm start needs no validation, so it is made on first use. */
  Validation validation() {
    if (validation == null) {
      validation = new Validation(engine(), allEvents, settings().seed());
    }
    return validation;
  }

  AdjustmentSearch adjustments() {
    if (adjustments == null) {
      adjustments =
          new AdjustmentSearch(
              validation(), mayUseNeighbours() ? neighbours(validation().rest()) : null);
    }
    return adjustments;
  }

  /** Neighbours link any two items, so they need all items on the driver. */
  boolean mayUseNeighbours() {
    return settings().neighbours() && engine().distributedSide() != Side.ITEMS;
  }

  ItemLists neighbours(Events events) {
    return Neighbours.of(engine(), entries(), events.leftOut(), settings().seed());
  }

  FactorPair random(int width) {
    return widened(FactorPair.empty(allEvents), width);
  }

  FactorPair widened(FactorPair factors, int width) {
    return factors.widened(width, allEvents, settings().seed());
  }
}
