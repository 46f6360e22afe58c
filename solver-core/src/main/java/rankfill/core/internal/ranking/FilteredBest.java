package rankfill.core.internal.ranking;

/** Keeps a query's best items among those that pass a filter. */
public record FilteredBest(BestScores best, ItemFilter filter) implements PrunedSearch.ScoreSink {
  public FilteredBest(int count, ItemFilter filter) {
    this(new BestScores(count), filter);
  }

  @Override
  public float threshold() {
    return best.threshold();
  }

  @Override
  public void offer(int item, float score) {
    if (filter.allows(item)) {
      best.offer(item, score);
    }
  }
}
