package rankfill.core.internal.adaptive.conversion;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.RatingTerms;

/**
 * The features and then the offset of a typical id without entries, on each side. Moving both
 * factors so that it lies at zero, with the difference in the offsets and the mean, changes no
 * prediction, and lets an unknown id be all zeros.
 */
record Origin(double[] user, double[] item) implements Serializable {
  /** The share of later entries that is expected to have a new id. */
  private static final double NEW_SHARE = 0.005;

  static Origin zero(int rank) {
    return new Origin(new double[rank + 1], new double[rank + 1]);
  }

  /**
   * A weighted mean of each side. Non-negative features cannot move, so there the offset alone
   * makes up for them, on average over the other side.
   */
  static Origin of(EngineModel model, Setup setup) {
    int rank = model.rank();
    Origin means = new Origin(mean(model.users(), setup, rank), mean(model.items(), setup, rank));
    if (!setup.nonnegative()) {
      return means;
    }
    Origin offsets = zero(rank);
    offsets.user[rank] = means.user[rank] + dot(means.user, means.item);
    offsets.item[rank] = means.item[rank] + dot(means.user, means.item);
    return offsets;
  }

  /**
   * An unseen id is either too rare to have come up, or new. By Good and Turing's estimate the rare
   * ones are like the ids with one entry, and have those ids' share of the entries. A new one is
   * like the id of a random entry.
   */
  private static double[] mean(Rows<Factors> factors, Setup setup, int rank) {
    double[] sums =
        factors
            .zip(
                setup.counts(factors.side()),
                (piece, counts, span) -> {
                  double[] part = new double[rank + 2];
                  for (int i = 0; i < piece.count(); i++) {
                    double weight = (counts.get(i) == 1 ? 1 : 0) + NEW_SHARE * counts.get(i);
                    for (int k = 0; k < rank; k++) {
                      part[k] += weight * piece.feature(i, k);
                    }
                    part[rank] += weight * piece.offset(i);
                    part[rank + 1] += weight;
                  }
                  return part;
                })
            .sum((part, span) -> part.clone());
    return Arrays.stream(sums, 0, rank + 1).map(sum -> sum / sums[rank + 1]).toArray();
  }

  /** The origin that undoes this one. */
  Origin inverse() {
    int rank = user.length - 1;
    double product = dot(user, item);
    UnaryOperator<double[]> negated =
        own ->
            IntStream.rangeClosed(0, rank)
                .mapToDouble(k -> k < rank ? -own[k] : -own[k] - product)
                .toArray();
    return new Origin(negated.apply(user), negated.apply(item));
  }

  double movedMean(double mean) {
    return mean + user[user.length - 1] + item[item.length - 1] + dot(user, item);
  }

  Factors moved(Factors factors, Side side) {
    int rank = factors.rank();
    double[] own = side == Side.USERS ? user : item;
    double[] other = side == Side.USERS ? item : user;
    Matrix features = new Matrix(factors.count(), rank);
    double[] offsets = new double[factors.count()];
    for (int i = 0; i < offsets.length; i++) {
      offsets[i] = factors.offset(i) - own[rank];
      for (int k = 0; k < rank; k++) {
        features.set(i, k, factors.feature(i, k) - own[k]);
        offsets[i] += features.get(i, k) * other[k];
      }
    }
    return factors.withMeans(features, offsets);
  }

  EngineModel moved(EngineModel model) {
    RatingTerms terms = model.terms().ratings();
    return new EngineModel(
        model.users().map((piece, span) -> moved(piece, Side.USERS)),
        model.items().map((piece, span) -> moved(piece, Side.ITEMS)),
        terms.withMean(movedMean(terms.mean())));
  }

  /** Of the features. */
  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length - 1).mapToDouble(k -> a[k] * b[k]).sum();
  }
}
