package rankfill.core.internal.temporal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.ranking.BestScores;
import rankfill.core.internal.ranking.Ranker;
import rankfill.core.internal.ranking.UserSignals;
import rankfill.core.internal.ranking.WeightedItems;

/**
 * A sample of the users who have held-back events, brought to the driver to learn the weights from.
 *
 * @param past their features and events before the cutoff
 * @param later their held-back events
 */
record JudgedUsers(Factors past, EventLog later, long seed) implements Serializable {
  /** About so many users suffice for a few hundred weights, and their examples take 150 MB. */
  private static final double SIZE = 6500;

  /** Of one user's held-back items, only the earliest count, so that a robot costs no more. */
  private static final int MOST_CHOICES = 200;

  /** The users in one task. */
  private static final int BATCH = 256;

  /** The kinds of signal get their shares from the best items of so many users. */
  private static final int SHARES_USERS = 1000;

  private static final int SHARES_TOP = 10;

  static JudgedUsers sample(Rows<Factors> users, Rows<EventLog> logs, Cutoff cutoff, long seed) {
    double eligible =
        logs.sum((log, span) -> new double[] {withLaterEvents(log, span, cutoff).count()})[0];
    long salt = Hashing.mix(seed, "judged users");
    return users
        .zip(
            logs,
            (factors, log, span) -> {
              int[] rows =
                  withLaterEvents(log, span, cutoff)
                      .filter(
                          row ->
                              Hashing.uniform(Hashing.mix(salt, (long) span.first() + row))
                                      * eligible
                                  < SIZE)
                      .toArray();
              EventLog own = log.select(rows);
              EventLog.EventTest isPast = (k, time) -> cutoff.isPast(span.first() + rows[k], time);
              return new JudgedUsers(
                  factors.select(rows).with(Extra.EVENTS, own.filtered(isPast)),
                  own.filtered((k, time) -> !isPast.keeps(k, time)),
                  salt);
            })
        .reduce((piece, span) -> piece, JudgedUsers::plus);
  }

  private static IntStream withLaterEvents(EventLog log, Span span, Cutoff cutoff) {
    return IntStream.range(0, log.rows())
        .filter(
            row ->
                log.start(row) < log.start(row + 1)
                    && !cutoff.isPast(span.first() + row, log.time(log.start(row + 1) - 1)));
  }

  private JudgedUsers plus(JudgedUsers more) {
    return new JudgedUsers(
        RowData.joined(List.of(past, more.past)), RowData.joined(List.of(later, more.later)), seed);
  }

  /**
   * The weights under which these users' later events are likeliest.
   *
   * @param defaults the weights to start from, which also choose the rows of the examples
   * @param items with their signals from before the cutoff
   * @param counts the users that each item had before the cutoff
   */
  RankerWeights learn(RankerWeights defaults, Factors items, int[] counts, Workers workers) {
    Ranker ranker = new Ranker(defaults, items);
    int[] listable = IntStream.range(0, counts.length).filter(item -> counts[item] > 0).toArray();
    int[] unborn = IntStream.range(0, counts.length).filter(item -> counts[item] == 0).toArray();
    WeightedItems[] choices = new WeightedItems[later.rows()];
    Arrays.setAll(choices, user -> choices(user, counts, defaults.meanWeight()));
    int[] users =
        IntStream.range(0, choices.length).filter(u -> choices[u].items().length > 0).toArray();
    List<Example> examples = new ArrayList<>();
    workers
        .map(
            (users.length + BATCH - 1) / BATCH,
            batch -> {
              int[] some =
                  Arrays.copyOfRange(
                      users, batch * BATCH, Math.min(users.length, (batch + 1) * BATCH));
              UserSignals signals = ranker.newSignals();
              Iterator<float[]> allScores = ranker.scores(past, some, signals);
              List<Example> part = new ArrayList<>();
              for (int user : some) {
                float[] scores = allScores.next();
                for (int item : unborn) {
                  scores[item] = Float.NEGATIVE_INFINITY;
                }
                part.add(
                    Example.of(signals, scores, choices[user], listable, Hashing.mix(seed, user)));
              }
              return part;
            })
        .forEach(examples::addAll);
    Map<String, double[]> signals =
        ChoiceRegression.byName(ChoiceRegression.learn(examples, workers));
    return defaults.learned(
        signals, shares(examples, ranker.withWeights(signals)), examples.size());
  }

  /** A user's later items that existed before, each with the greatest weight among its events. */
  private WeightedItems choices(int user, int[] counts, double meanWeight) {
    Map<Integer, Double> weights = new LinkedHashMap<>();
    for (int e = later.start(user);
        e < later.start(user + 1) && weights.size() < MOST_CHOICES;
        e++) {
      if (counts[later.item(e)] > 0) {
        weights.merge(later.item(e), later.weight(e) / meanWeight, Math::max);
      }
    }
    return new WeightedItems(
        weights.keySet().stream().mapToInt(item -> item).toArray(),
        weights.values().stream().mapToDouble(weight -> weight).toArray());
  }

  /** How much each kind of signal lifts the users' best items above a typical item, as a share. */
  private static Map<String, Double> shares(List<Example> examples, Ranker ranker) {
    Map<String, Double> sums = new TreeMap<>();
    for (int k = 0; k < examples.size(); k += 1 + examples.size() / SHARES_USERS) {
      Example example = examples.get(k);
      double[] scores = ranker.scores(example.values(), example.traits());
      float[] single = new float[scores.length];
      for (int row = 0; row < scores.length; row++) {
        single[row] = (float) scores[row];
      }
      for (int row : BestScores.of(single, 0, single.length, SHARES_TOP)) {
        ranker
            .parts(example.values(), row, example.traits())
            .forEach((kind, part) -> sums.merge(kind.label(), Math.max(0, part), Double::sum));
      }
    }
    double total = sums.values().stream().mapToDouble(sum -> sum).sum();
    sums.replaceAll((kind, sum) -> total > 0 ? sum / total : 0);
    return sums;
  }
}
