package rankfill.core.internal.fit;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.attributes.AttributeEncoding;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Placement;
import rankfill.core.internal.model.Spread;

/**
 * Learns a {@link Placement} from a fitted side, and applies it to the engine's own ids that have
 * attributes and no entries.
 */
final class PlacementRegression {
  /**
   * The ridges to choose from, in ids: a group of attributes is shrunk as if so many ids had shown
   * it to have no effect.
   */
  private static final double[] RIDGES = {0.1, 1, 3, 10, 30, 100, 1000};

  /** The slopes at one ridge, and their degrees of freedom. */
  private record Regression(Matrix slopes, double freedom) {
    static Regression of(Matrix gram, Matrix cross, double[] scales, double ridge) {
      Matrix inverse =
          Decompositions.inverse(
                  Matrix.of(
                      gram.rows(),
                      gram.rows(),
                      (p, q) -> gram.get(p, q) + (p == q ? ridge * scales[p] : 0)))
              .matrix();
      return new Regression(inverse.times(cross), Arrays.stream(inverse.columnDots(gram)).sum());
    }

    double[] explained(Matrix gram, Matrix cross) {
      return slopes.columnDots(cross.plus(1, cross).plus(-1, gram.times(slopes)));
    }
  }

  private PlacementRegression() {}

  static EngineModel added(EngineModel model, Rows<Attributes> attributes) {
    Side side = attributes.side();
    AttributeEncoding encoding = attributes.reduce((piece, span) -> piece.encoding(), (a, b) -> a);
    boolean byEntries = !model.terms().isImplicit();
    Matrix moments =
        model
            .factors(side)
            .zip(attributes, (factors, given, span) -> moments(factors, given, byEntries))
            .reduce((piece, span) -> piece, (a, b) -> a.plus(1, b));
    require(
        moments.get(encoding.width(), encoding.width()) > 0,
        "None of the %s with entries is in their table of attributes. Check that its first field holds their ids, written the same way.",
        side.plural());
    Spread other = model.factors(side.other()).reduce((piece, span) -> piece.spread(), (a, b) -> a);
    // The weights are scaled to add up to the effective number of ids.
    Matrix scaled = new Matrix(moments.rows(), moments.columns());
    scaled.add(
        moments.get(encoding.width(), encoding.width()) / moments.get(encoding.width() + 1, 0),
        moments);
    Placement placement = solve(encoding, scaled, other, model.terms().common().nonnegative());
    Rows<Factors> placed =
        model
            .factors(side)
            .zip(attributes, (factors, given, span) -> placement.fill(factors, given));
    return new EngineModel(
        model.sides().with(side, placed),
        model.terms().with(model.terms().common().with(side, placement)));
  }

  /**
   * Sums over the ids with entries and attributes. With f for the attributes and then 1, and z for
   * the features and then the offset, the rows are those of f·(f, z)ᵀ, and a last one has z² + its
   * variance, and in its first cell the squared weights. For values an id counts by its entries, as
   * errors do. For events that would make every new item look popular.
   */
  private static Matrix moments(Factors factors, Attributes attributes, boolean byEntries) {
    int terms = attributes.encoding().width() + 1;
    int rank = factors.rank();
    Matrix sums = new Matrix(terms + 1, terms + rank + 1);
    double[] row = new double[sums.columns()];
    for (int i = 0; i < factors.count(); i++) {
      if (factors.entries(i) == 0 || !attributes.present()[i]) {
        continue;
      }
      double weight = byEntries ? factors.entries(i) : 1;
      sums.data()[terms * sums.stride()] += weight * weight;
      for (int p = 0; p < terms; p++) {
        row[p] = p < terms - 1 ? attributes.values().get(i, p) : 1;
      }
      for (int k = 0; k <= rank; k++) {
        row[terms + k] = k < rank ? factors.feature(i, k) : factors.offset(i);
        sums.data()[terms * sums.stride() + terms + k] +=
            weight
                * (row[terms + k] * row[terms + k]
                    + (k < rank ? factors.variance(i, k) : factors.offsetVariance(i)));
      }
      for (int p = 0; p < terms; p++) {
        for (int q = 0; row[p] != 0 && q < row.length; q++) {
          sums.data()[p * sums.stride() + q] += weight * row[p] * row[q];
        }
      }
    }
    return sums;
  }

  private static Placement solve(
      AttributeEncoding encoding, Matrix moments, Spread other, boolean nonnegative) {
    int width = encoding.width();
    int columns = moments.columns() - width - 1;
    double ids = moments.get(width, width);
    IntToDoubleFunction mean = q -> moments.get(width, q) / ids;
    Matrix.Cells centred =
        (p, q) -> moments.get(p, q) - ids * mean.applyAsDouble(p) * mean.applyAsDouble(q);
    Matrix gram = Matrix.of(width, width, centred);
    Matrix cross = Matrix.of(width, columns, (p, k) -> centred.at(p, width + 1 + k));
    double[] scales = groupVariances(encoding, gram, ids);
    double[] total =
        IntStream.range(width + 1, width + 1 + columns)
            .mapToDouble(q -> moments.get(width + 1, q) - ids * Math.pow(mean.applyAsDouble(q), 2))
            .toArray();
    // A feature matters to a prediction by the size of the other side's, and an offset by 1.
    IntToDoubleFunction importance = k -> k < columns - 1 ? other.features()[k] : 1;
    ToDoubleFunction<double[]> weighted =
        squares ->
            IntStream.range(0, columns)
                .mapToDouble(k -> importance.applyAsDouble(k) * squares[k])
                .sum();
    double all = weighted.applyAsDouble(total);

    // Generalised cross-validation.
    Regression best =
        Arrays.stream(RIDGES)
            .mapToObj(ridge -> Regression.of(gram, cross, scales, ridge))
            .min(
                Comparator.comparingDouble(
                    fit ->
                        (all - weighted.applyAsDouble(fit.explained(gram, cross)))
                            / Math.pow(Math.max(1e-9, ids - 1 - fit.freedom), 2)))
            .orElseThrow();
    Matrix slopes = best.slopes;
    double[] explained = best.explained(gram, cross);
    double[][] weights =
        Matrix.of(
                width + 1,
                columns,
                (p, k) ->
                    p < width
                        ? slopes.get(p, k)
                        : mean.applyAsDouble(width + 1 + k)
                            - IntStream.range(0, width)
                                .mapToDouble(q -> mean.applyAsDouble(q) * slopes.get(q, k))
                                .sum())
            .toRows();
    double[] shares =
        encoding.groups().stream()
            .mapToDouble(
                group ->
                    IntStream.range(group.from(), group.to())
                        .mapToDouble(
                            p ->
                                IntStream.range(0, columns)
                                    .mapToDouble(
                                        k ->
                                            importance.applyAsDouble(k)
                                                * slopes.get(p, k)
                                                * cross.get(p, k))
                                    .sum())
                        .sum())
            .map(share -> all > 0 ? Math.max(0, share / all) : 0)
            .toArray();
    return new Placement(
        encoding,
        weights,
        IntStream.range(0, columns)
            .mapToDouble(k -> Math.max(0, total[k] - explained[k]) / ids)
            .toArray(),
        shares,
        nonnegative);
  }

  /** For each attribute, the variance of its whole group. */
  private static double[] groupVariances(AttributeEncoding encoding, Matrix gram, double ids) {
    double[] variances = new double[encoding.width()];
    for (AttributeEncoding.AttributeGroup group : encoding.groups()) {
      double variance =
          IntStream.range(group.from(), group.to()).mapToDouble(p -> gram.get(p, p) / ids).sum();
      Arrays.fill(variances, group.from(), group.to(), Math.max(1e-6, variance));
    }
    return variances;
  }
}
