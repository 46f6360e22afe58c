package rankfill.core.internal.model;

import org.jspecify.annotations.Nullable;

/** The terms of a model of implicit feedback, whose scores order the items and are not values. */
public record ImplicitTerms(CommonTerms common, ImplicitWeights weights, double errorVariance)
    implements Terms {
  @Override
  public ImplicitTerms with(CommonTerms other) {
    return new ImplicitTerms(other, weights, errorVariance);
  }

  @Override
  public boolean isImplicit() {
    return true;
  }

  @Override
  public double mean() {
    return 0;
  }

  @Override
  public boolean holdsHistories() {
    return weights.blend() > 0;
  }

  @Override
  public @Nullable Rescorer rescorer(Factors users, Factors items) {
    ItemLists histories = users.get(Extra.LISTS);
    ItemLists neighbours = items.get(Extra.LISTS);
    if (weights.blend() == 0 || histories == null || neighbours == null) {
      return null;
    }
    NeighbourBlend blend = new NeighbourBlend(neighbours);
    return (user, scores, at) -> blend.apply(scores, at, histories.items(user), weights.blend());
  }
}
