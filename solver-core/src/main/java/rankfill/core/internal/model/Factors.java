package rankfill.core.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.ItemRows;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.dense.SelectableRows;

/**
 * All that a model knows of some ids of one side, with a row for each id. It is immutable.
 *
 * <p>The index {@link #UNKNOWN} stands for an id that the model has not seen. Such an id is taken
 * for an average one: its features and offset are zero, and their variances are the {@link Spread}
 * of the known ids.
 */
public final class Factors implements SelectableRows<Factors> {
  /** The index of an id that the model has not seen. */
  public static final int UNKNOWN = -1;

  private static final long serialVersionUID = 3L;

  // A method that returns changed factors sets the fields of a fresh copy. None changes later,
  // except that the spread is computed at its first use.
  private Matrix features;
  private @Nullable Matrix variances;
  private double[] offsets;
  private double[] offsetVariances;
  private int @Nullable [] counts;
  private double @Nullable [] noiseScales;
  private final Map<Extra<?>, SelectableRows<?>> extras = new HashMap<>();
  private volatile @Nullable Spread spread;

  /** The variances may be null, which means that all are zero. */
  public Factors(
      Matrix features, @Nullable Matrix variances, double[] offsets, double[] offsetVariances) {
    this.features = features;
    this.variances = variances;
    this.offsets = offsets;
    this.offsetVariances = offsetVariances;
  }

  /** Features alone, with no offsets and no uncertainty. */
  public static Factors exact(Matrix features) {
    return new Factors(features, null, new double[features.rows()], new double[features.rows()]);
  }

  private Factors copy() {
    Factors copy = new Factors(features, variances, offsets, offsetVariances);
    copy.counts = counts;
    copy.noiseScales = noiseScales;
    copy.extras.putAll(extras);
    copy.spread = spread;
    return copy;
  }

  /** With the spread of the whole side, which a part of that side cannot compute. Null is none. */
  public Factors with(@Nullable Spread whole) {
    Factors copy = copy();
    copy.spread = whole;
    return copy;
  }

  /** With an extra, or without it if the rows are null. */
  public <T extends SelectableRows<T>> Factors with(Extra<T> extra, @Nullable T rows) {
    Factors copy = copy();
    copy.extras.compute(extra, (key, old) -> rows);
    return copy;
  }

  public Factors withCounts(int @Nullable [] entries) {
    Factors copy = copy();
    copy.counts = entries;
    return copy;
  }

  public Factors withNoiseScales(double @Nullable [] scales) {
    Factors copy = copy();
    copy.noiseScales = scales;
    return copy;
  }

  /** With other features and offsets, and so another spread. */
  public Factors withMeans(Matrix newFeatures, double[] newOffsets) {
    Factors copy = copy();
    copy.features = newFeatures;
    copy.offsets = newOffsets;
    copy.spread = null;
    return copy;
  }

  /**
   * With each id in other units: its features, offset and noise are multiplied by its unit, and its
   * shift is added to the offset.
   */
  public Factors scaled(double[] units, double[] shifts) {
    Factors copy =
        withMeans(
            Matrix.of(count(), rank(), (i, k) -> units[i] * feature(i, k)),
            each(i -> units[i] * offset(i) + shifts[i]));
    copy.variances = Matrix.of(count(), rank(), (i, k) -> units[i] * units[i] * variance(i, k));
    copy.offsetVariances = each(i -> units[i] * units[i] * offsetVariance(i));
    copy.noiseScales = each(i -> units[i] * units[i] * noiseScale(i));
    return copy;
  }

  /** Whether any feature is uncertain. */
  public boolean hasVariances() {
    return variances != null && Arrays.stream(variances.data()).anyMatch(variance -> variance != 0);
  }

  /** Whether an extra names items by their indices, as a history does. */
  public boolean namesItems() {
    return extras.values().stream().anyMatch(rows -> rows instanceof ItemRows);
  }

  /** With {@link ItemRows#renumbered} applied to each extra that names items. */
  public Factors withItemsRenumbered(int[] table) {
    Factors copy = copy();
    copy.extras.replaceAll(
        (extra, rows) -> rows instanceof ItemRows<?> named ? named.renumbered(table) : rows);
    return copy;
  }

  public Factors withoutExtras() {
    Factors copy = copy();
    copy.extras.clear();
    return copy;
  }

  /** These factors are the first part. They decide which extras there are, and give the spread. */
  @Override
  public Factors stack(List<Factors> parts) {
    Factors all =
        new Factors(
            Matrix.stack(parts.stream().map(p -> p.features).toList()),
            variances == null
                ? null
                : Matrix.stack(
                    parts.stream()
                        .map(p -> p.variances == null ? new Matrix(p.count(), rank()) : p.variances)
                        .toList()),
            joined(parts, Factors::offset),
            joined(parts, Factors::offsetVariance));
    if (counts != null) {
      all.counts = parts.stream().flatMapToInt(p -> p.indices().map(p::entries)).toArray();
    }
    all.noiseScales = noiseScales == null ? null : joined(parts, Factors::noiseScale);
    extras.keySet().forEach(extra -> all.extras.put(extra, joined(parts, extra)));
    // A model without times has events only once some user has a dislike.
    if (get(Extra.EVENTS) == null && parts.stream().anyMatch(p -> p.get(Extra.EVENTS) != null)) {
      all.extras.put(Extra.EVENTS, joined(parts, Extra.EVENTS));
    }
    all.spread = spread();
    return all;
  }

  private static double[] joined(List<Factors> parts, ToDoubleBiFunction<Factors, Integer> value) {
    return parts.stream()
        .flatMapToDouble(p -> p.indices().mapToDouble(i -> value.applyAsDouble(p, i)))
        .toArray();
  }

  /** A part that lacks the extra gets empty rows. */
  private <T extends SelectableRows<T>> T joined(List<Factors> parts, Extra<T> extra) {
    T first =
        parts.stream()
            .map(part -> part.get(extra))
            .filter(Objects::nonNull)
            .findFirst()
            .orElseThrow();
    List<T> all = new ArrayList<>();
    for (Factors part : parts) {
      T own = part.get(extra);
      all.add(own != null ? own : first.select(part.indices().map(i -> UNKNOWN).toArray()));
    }
    return RowData.joined(all);
  }

  /** The chosen indices in the given order; any may be {@link #UNKNOWN}. The spread stays. */
  @Override
  public Factors select(int[] chosen) {
    boolean exact = variances == null && Arrays.stream(chosen).noneMatch(index -> index == UNKNOWN);
    Factors some =
        new Factors(
            Matrix.of(chosen.length, rank(), (i, k) -> feature(chosen[i], k)),
            exact ? null : Matrix.of(chosen.length, rank(), (i, k) -> variance(chosen[i], k)),
            Arrays.stream(chosen).mapToDouble(this::offset).toArray(),
            Arrays.stream(chosen).mapToDouble(this::offsetVariance).toArray());
    some.counts = counts == null ? null : Arrays.stream(chosen).map(this::entries).toArray();
    some.noiseScales =
        noiseScales == null ? null : Arrays.stream(chosen).mapToDouble(this::noiseScale).toArray();
    extras.forEach((extra, rows) -> some.extras.put(extra, rows.select(chosen)));
    some.spread = spread();
    return some;
  }

  public int count() {
    return offsets.length;
  }

  public int rank() {
    return features.columns();
  }

  /** An extra, or null if the model does not keep it. */
  public <T extends SelectableRows<T>> @Nullable T get(Extra<T> extra) {
    return extra.type().cast(extras.get(extra));
  }

  /** The number of entries that each id had, or null in a model of format 1. */
  public int @Nullable [] counts() {
    return counts;
  }

  /** What each id multiplies the noise's variance by, or null if that is 1 for all. */
  public double @Nullable [] noiseScales() {
    return noiseScales;
  }

  public Spread spread() {
    Spread known = spread;
    if (known == null) {
      known = Spread.of(Spread.sums(this));
      spread = known;
    }
    return known;
  }

  public Matrix features() {
    return features;
  }

  public double[] features(int index) {
    return features.row(index);
  }

  /** Whether all of an id's features are zero, so that it has no direction and no taste. */
  public boolean isZero(int index) {
    return Arrays.stream(features(index)).allMatch(feature -> feature == 0);
  }

  public double[] variances(int index) {
    return variances == null ? new double[rank()] : variances.row(index);
  }

  public double feature(int index, int k) {
    return index == UNKNOWN ? 0 : features.get(index, k);
  }

  /** The dot product of one id's features with those of an id in other factors. */
  public double dot(int index, Factors others, int other) {
    double sum = 0;
    for (int k = 0; k < rank(); k++) {
      sum += feature(index, k) * others.feature(other, k);
    }
    return sum;
  }

  public double variance(int index, int k) {
    return index == UNKNOWN
        ? spread().features()[k]
        : variances == null ? 0 : variances.get(index, k);
  }

  public double offset(int index) {
    return index == UNKNOWN ? 0 : offsets[index];
  }

  public double offsetVariance(int index) {
    return index == UNKNOWN ? spread().offset() : offsetVariances[index];
  }

  /** The entries that an id had, or 0 if the model does not know. */
  public int entries(int index) {
    return index == UNKNOWN || counts == null ? 0 : counts[index];
  }

  /** An id's count of entries. Format 1 has no counts, so there the offset stands in. */
  public double popularity(int index) {
    return counts == null ? offset(index) : entries(index);
  }

  public double noiseScale(int index) {
    return index == UNKNOWN || noiseScales == null ? 1 : noiseScales[index];
  }

  private IntStream indices() {
    return IntStream.range(0, count());
  }

  private double[] each(IntToDoubleFunction value) {
    return indices().mapToDouble(value).toArray();
  }
}
