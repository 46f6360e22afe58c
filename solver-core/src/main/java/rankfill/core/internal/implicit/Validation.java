package rankfill.core.internal.implicit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.NeighbourBlend;
import rankfill.core.internal.ranking.BestScores;
import rankfill.core.internal.ranking.Candidates;
import rankfill.core.internal.ranking.RankingSums;

/**
 * Judges factors by NDCG@20 on the entries that are held back. It runs on the driver, for a bounded
 * sample of the users.
 */
final class Validation {
  private static final int TOP = 20;

  /** How lists are made from the factors: see {@link ImplicitWeights}. */
  record ScoreAdjustment(double popularityExponent, double blend) {
    static final ScoreAdjustment PLAIN = new ScoreAdjustment(0, 0);
  }

  private final Engine engine;
  private final HeldBack heldBack;

  /** The users with entries held back, those entries, and their others. */
  private final int[] users;

  private final ItemLists wanted;
  private final ItemLists known;
  private final RowCounts itemCounts;

  Validation(Engine engine, HeldBack heldBack) {
    this.engine = engine;
    this.heldBack = heldBack;
    Histories sample =
        Histories.collect(
            engine,
            0,
            (user, items) ->
                heldBack.samples(user)
                        && Arrays.stream(items).anyMatch(item -> heldBack.holds(user, item))
                    ? items
                    : null);
    users = sample.users();
    wanted = part(sample, true);
    known = part(sample, false);
    itemCounts = new RowCounts(engine.counts(Side.ITEMS).whole().counts().clone());
    for (int item : wanted.items()) {
      itemCounts.counts()[item]--;
    }
  }

  private ItemLists part(Histories sample, boolean held) {
    return ItemLists.of(
        IntStream.range(0, users.length)
            .mapToObj(
                k ->
                    Arrays.stream(sample.items().items(k))
                        .filter(item -> heldBack.holds(users[k], item) == held)
                        .toArray())
            .toList());
  }

  HeldBack heldBack() {
    return heldBack;
  }

  int entries() {
    return wanted.items().length;
  }

  /** The problem without the entries that are held back. */
  Events events(boolean nonnegative) {
    int[] sampled = users;
    int[] start = wanted.start();
    Rows<RowCounts> userCounts =
        engine
            .counts(Side.USERS)
            .map(
                (piece, span) -> {
                  int[] left = piece.counts().clone();
                  for (int k = 0; k < sampled.length; k++) {
                    int row = sampled[k] - span.first();
                    if (row >= 0 && row < left.length) {
                      left[row] -= start[k + 1] - start[k];
                    }
                  }
                  return new RowCounts(left);
                });
    return new Events(
        engine, heldBack, userCounts, engine.hold(Side.ITEMS, itemCounts), nonnegative);
  }

  /**
   * The NDCG of each adjustment. They share the product of the factors, which is most of the work.
   */
  double[] ndcg(
      FactorPair factors, List<ScoreAdjustment> adjustments, @Nullable ItemLists neighbours) {
    FloatMatrix queries = sampledRows(factors.users(), users, factors.width());
    FloatMatrix items = factors.items().whole();
    Candidates candidates = new Candidates(items.rows(), factors.width(), items::get);
    List<float[]> itemScales =
        adjustments.stream()
            .map(
                adjustment -> {
                  double[] relative =
                      Weighting.relative(itemCounts, adjustment.popularityExponent());
                  return FloatMatrix.of(1, relative.length, (i, k) -> relative[k]).data();
                })
            .toList();
    int share = 4 * candidates.group();
    List<List<RankingSums>> parts =
        engine
            .workers()
            .map(
                (users.length + share - 1) / share,
                part -> {
                  Judge judge = new Judge(adjustments, itemScales, neighbours);
                  FloatMatrix scores = candidates.newScores(candidates.group());
                  for (int first = part * share;
                      first < Math.min(users.length, (part + 1) * share);
                      first += scores.rows()) {
                    int end = Math.min(users.length, first + scores.rows());
                    candidates.score(queries, first, end, scores);
                    for (int k = first; k < end; k++) {
                      judge.add(k, scores, k - first);
                    }
                  }
                  return judge.sums;
                });
    return IntStream.range(0, adjustments.size())
        .mapToDouble(
            k ->
                parts.stream()
                    .map(part -> part.get(k))
                    .reduce(new RankingSums(TOP), RankingSums::merge)
                    .ndcg())
        .toArray();
  }

  private static FloatMatrix sampledRows(Rows<FloatMatrix> factor, int[] users, int width) {
    return factor.reduce(
        (piece, span) -> {
          int[] mine =
              Arrays.stream(users)
                  .map(user -> user - span.first())
                  .filter(row -> row >= 0 && row < span.count())
                  .toArray();
          return FloatMatrix.of(mine.length, width, (i, k) -> piece.get(mine[i], k));
        },
        (earlier, later) -> RowData.joined(List.of(earlier, later)));
  }

  /** One thread's sums. */
  private final class Judge {
    private final List<ScoreAdjustment> adjustments;
    private final List<float[]> itemScales;
    private final @Nullable NeighbourBlend mixer;
    private final List<RankingSums> sums;
    private final float[] plain = new float[itemCounts.counts().length];
    private final float[] listed = new float[plain.length];

    Judge(
        List<ScoreAdjustment> adjustments,
        List<float[]> itemScales,
        @Nullable ItemLists neighbours) {
      this.adjustments = adjustments;
      this.itemScales = itemScales;
      mixer = neighbours == null ? null : new NeighbourBlend(neighbours);
      sums = adjustments.stream().map(adjustment -> new RankingSums(TOP)).toList();
    }

    void add(int user, FloatMatrix scores, int row) {
      System.arraycopy(scores.data(), row * scores.stride(), plain, 0, plain.length);
      int[] history = known.items(user);
      int[] hits = wanted.items(user);
      for (int k = 0; k < adjustments.size(); k++) {
        scale(plain, itemScales.get(k), listed);
        if (mixer != null && adjustments.get(k).blend() > 0) {
          mixer.apply(listed, 0, history, adjustments.get(k).blend());
        }
        for (int item : history) {
          listed[item] = Float.NEGATIVE_INFINITY;
        }
        sums.get(k).add(BestScores.of(listed, 0, listed.length, TOP), hits, hits.length);
      }
    }
  }

  private static void scale(float[] scores, float[] itemScale, float[] scaled) {
    for (int item = 0; item < scaled.length; item++) {
      scaled[item] = scores[item] * itemScale[item];
    }
  }
}
