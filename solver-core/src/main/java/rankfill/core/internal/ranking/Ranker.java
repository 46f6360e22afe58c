package rankfill.core.internal.ranking;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.PlainArrays.addScaled;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.ranking.Reason.SignalKind;

/**
 * Orders the items of a model with times. An item's score for a user is the sum of its {@link
 * Signal}s, each times a weight that follows the user's {@link Trait}s. Every item gets its score,
 * so there is no shortlist that a filter could empty. A ranker is immutable, and threads may share
 * it.
 */
public final class Ranker {
  /** Scoring items one by one beats scoring all, if at most this share is allowed. */
  private static final double FEW_ALLOWED = 0.05;

  private final RankerWeights terms;
  private final ItemSignals items;

  /** For each trait, the weight that one unit of it adds to each signal. */
  private final double[][] weights = new double[Trait.ALL.size()][Signal.ALL.size()];

  /** For each trait, what one unit of it adds to each item's score through the item's signals. */
  private final float[][] itemScores;

  /** A user without features or events. This user's list is the one of trending items. */
  private final UserProfile nobody;

  private final FixedRanking trending;

  /**
   * Work space that lists have finished with. A server would otherwise make one for each request.
   */
  private final Queue<UserSignals> idle = new ConcurrentLinkedQueue<>();

  public Ranker(RankerWeights terms, Factors itemFactors) {
    this(terms, new ItemSignals(itemFactors, terms.horizon()));
  }

  private Ranker(RankerWeights terms, ItemSignals items) {
    this.terms = terms;
    this.items = items;
    itemScores = new float[weights.length][items.count()];
    for (Signal signal : Signal.ALL) {
      double[] stored = terms.signals().getOrDefault(signal.key(), new double[0]);
      for (int trait = 0; trait < Math.min(stored.length, weights.length); trait++) {
        weights[trait][signal.column()] = stored[trait];
      }
    }
    for (int trait = 0; trait < weights.length; trait++) {
      for (int item = 0; item < items.count(); item++) {
        itemScores[trait][item] = (float) itemScore(item, weights[trait]);
      }
    }
    History none = new History(EventLog.empty(0), Factors.UNKNOWN, terms, new int[0]);
    nobody =
        UserProfile.of(
            Factors.exact(new Matrix(0, items.rank())),
            Factors.UNKNOWN,
            none,
            items,
            terms.horizon(),
            KernelChoice.create());
    double[] ofNobody = weightsFor(nobody.traits());
    trending = new FixedRanking(items.count(), item -> itemScore(item, ofNobody));
  }

  /** A ranker of the same items with other weights. */
  public Ranker withWeights(Map<String, double[]> signals) {
    return new Ranker(terms.learned(signals, terms.shares(), terms.judgedUsers()), items);
  }

  /** An item's own signals count by how far they lie from those of a typical item. */
  private double itemScore(int item, double[] of) {
    double sum = 0;
    for (int k = 0; k < items.typical.length; k++) {
      sum += of[ItemSignals.FIRST + k] * (items.values.get(item, k) - items.typical[k]);
    }
    return sum;
  }

  /** The weight of each signal for a user with these traits. */
  double[] weightsFor(double[] traits) {
    double[] sum = new double[Signal.ALL.size()];
    for (int trait = 0; trait < traits.length; trait++) {
      for (int k = 0; k < sum.length; k++) {
        sum[k] += traits[trait] * weights[trait][k];
      }
    }
    return sum;
  }

  /** See {@link TopK#lists}. A user who is {@link Factors#UNKNOWN} gets what is trending. */
  Iterator<TopK.Best> lists(Factors users, int[] rows, int count, IntFunction<ItemFilter> filters) {
    if (Arrays.stream(rows).allMatch(row -> row == Factors.UNKNOWN)) {
      return Iterators.range(0, rows.length, q -> trending.list(count, filters.apply(q)));
    }
    IntPredicate inFull = q -> rows[q] != Factors.UNKNOWN && !allowsFew(filters.apply(q));
    int[] searched = IntStream.range(0, rows.length).filter(inFull).map(q -> rows[q]).toArray();
    UserSignals signals = newSignals();
    Iterator<float[]> scores =
        searched.length == 0 ? Collections.emptyIterator() : scores(users, searched, signals);
    return Iterators.range(
        0,
        rows.length,
        q -> {
          ItemFilter filter = filters.apply(q);
          TopK.Best list;
          if (rows[q] == Factors.UNKNOWN) {
            list = trending.list(count, filter);
          } else if (allowsFew(filter)) {
            load(users, rows[q], signals);
            list = ordered(rows[q], filter.passing(items.count()), count, signals);
          } else {
            list = ordered(rows[q], best(scores.next(), count, filter), count, signals);
          }
          if (q == rows.length - 1) {
            idle.add(signals);
          }
          return list;
        });
  }

  private static int[] best(float[] scores, int count, ItemFilter filter) {
    for (int item : filter.excluded()) {
      scores[item] = Float.NEGATIVE_INFINITY;
    }
    int[] allowed = filter.allowed();
    if (allowed == null) {
      return BestScores.of(scores, 0, scores.length, count);
    }
    float[] ofAllowed = new float[allowed.length];
    for (int k = 0; k < allowed.length; k++) {
      ofAllowed[k] = scores[allowed[k]];
    }
    return BestScores.among(allowed, ofAllowed, count);
  }

  private boolean allowsFew(ItemFilter filter) {
    int[] allowed = filter.allowed();
    return allowed != null && allowed.length <= FEW_ALLOWED * items.count();
  }

  /** All lists end here, so an item has the same score to the last bit however it was found. */
  private TopK.Best ordered(int row, int[] found, int count, UserSignals signals) {
    double[] scores = scores(signals.values(found), signals.traits());
    int[] order =
        IntStream.range(0, found.length)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(k -> -scores[k]).thenComparing(k -> found[k]))
            .limit(count)
            .mapToInt(k -> k)
            .toArray();
    return new TopK.Best(
        row,
        Arrays.stream(order).map(k -> found[k]).toArray(),
        Arrays.stream(order).mapToDouble(k -> scores[k]).toArray());
  }

  /** The score of each row of {@link UserSignals#values}, for a user with these traits. */
  public double[] scores(FloatMatrix values, double[] traits) {
    double[] of = weightsFor(traits);
    double[] scores = new double[values.rows()];
    for (int row = 0; row < scores.length; row++) {
      for (int column = 0; column < of.length; column++) {
        scores[row] += of[column] * centered(values, row, column);
      }
    }
    return scores;
  }

  /** A signal's value in a row of {@link UserSignals#values}, less that of a typical item. */
  double centered(FloatMatrix values, int row, int column) {
    int ofItem = column - ItemSignals.FIRST;
    return values.get(row, column)
        - (ofItem >= 0 && ofItem < items.typical.length ? items.typical[ofItem] : 0);
  }

  /**
   * What each kind of signal adds to the score of a row of values. The parts sum to the score. A
   * known item suits the user's taste mostly because it has shaped that taste, so there that part
   * counts as repeats.
   */
  public Map<SignalKind, Double> parts(FloatMatrix values, int row, double[] traits) {
    double[] of = weightsFor(traits);
    boolean known = values.get(row, Signal.KNOWN.column()) > 0;
    Map<SignalKind, Double> parts = new EnumMap<>(SignalKind.class);
    for (Signal signal : Signal.ALL) {
      int column = signal.column();
      SignalKind kind =
          known && signal.kind() == SignalKind.TASTE ? SignalKind.REPEATS : signal.kind();
      parts.merge(kind, of[column] * centered(values, row, column), Double::sum);
    }
    return parts;
  }

  /** Work space for one thread's signals. One that a list has finished with is used again. */
  public UserSignals newSignals() {
    UserSignals used = idle.poll();
    return used != null ? used : new UserSignals(items, terms.horizon(), nobody);
  }

  /**
   * Why some items are in the list of one user.
   *
   * @param ofFactors for a listed item, what each of the user's items, in ascending order, adds to
   *     the factors' product
   */
  public List<Reason> reasons(Factors user, int[] listed, IntFunction<double[]> ofFactors) {
    UserSignals signals = newSignals();
    load(user, 0, signals);
    List<Reason> reasons = SignalReasons.of(this, items, signals, listed, ofFactors);
    idle.add(signals);
    return reasons;
  }

  /** Makes these the signals of one user. */
  void load(Factors users, int row, UserSignals signals) {
    signals.load(profile(users, row, signals));
  }

  private UserProfile profile(Factors users, int row, UserSignals signals) {
    EventLog log = users.get(Extra.EVENTS);
    History history =
        new History(
            requireNonNullElse(log, EventLog.empty(0)),
            log == null ? Factors.UNKNOWN : row,
            terms,
            signals.scratch());
    return UserProfile.of(users, row, history, items, terms.horizon(), signals.kernels());
  }

  /**
   * The scores of all items in single precision, for one user after the other. Each step loads that
   * user into the signals, and overwrites the array that the step before returned.
   */
  public Iterator<float[]> scores(Factors users, int[] rows, UserSignals signals) {
    // Most of the work is one matrix product with the items' features. Each user has two rows in
    // it: the taste and the direction of the UserProfile.
    int panels = (2 * rows.length + Kernels.PANEL - 1) / Kernels.PANEL;
    Candidates vectors = items.vectors();
    FloatMatrix products = vectors.newScores(Math.min(vectors.group(), panels * Kernels.PANEL));
    UserProfile[] group = new UserProfile[products.rows() / 2];
    float[] scores = new float[items.count()];
    return Iterators.range(
        0,
        rows.length,
        q -> {
          if (q % group.length == 0) {
            Arrays.setAll(
                group, k -> q + k < rows.length ? profile(users, rows[q + k], signals) : nobody);
            vectors.score(queries(group), 0, products.rows(), products);
          }
          UserProfile user = group[q % group.length];
          signals.load(user);
          Arrays.fill(scores, 0);
          for (int trait = 0; trait < itemScores.length; trait++) {
            addScaled((float) user.traits()[trait], itemScores[trait], scores);
          }
          double[] of = weightsFor(user.traits());
          float[] single = FloatMatrix.of(1, of.length, (row, k) -> of[k]).data();
          signals.scoreAll(products, 2 * (q % group.length), single, scores);
          return scores;
        });
  }

  private FloatMatrix queries(UserProfile[] group) {
    FloatMatrix queries = new FloatMatrix(2 * group.length, items.rank());
    int stride = queries.stride();
    for (int k = 0; k < group.length; k++) {
      System.arraycopy(group[k].taste(), 0, queries.data(), 2 * k * stride, stride);
      System.arraycopy(group[k].direction(), 0, queries.data(), (2 * k + 1) * stride, stride);
    }
    return queries;
  }
}
