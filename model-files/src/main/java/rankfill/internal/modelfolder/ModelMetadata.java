package rankfill.internal.modelfolder;

import static java.util.Objects.requireNonNullElse;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.ImplicitTerms;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.Placement;
import rankfill.core.internal.model.PriorTerms;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.model.Spread;
import rankfill.core.internal.model.Terms;
import rankfill.internal.json.Records;

/**
 * A model's metadata. Component names, here and in the records that it holds, are the stored keys:
 * add to them, and never rename or remove one.
 *
 * @param timestamp when the model was written, in milliseconds since 1970
 * @param noise under implicit feedback, only its variance means something: the mean squared error
 * @param learned null in format 1
 * @param userFactors null in format 1, like {@code itemFactors}
 * @param files the checksum of each further file, by its path in the folder; empty before format 3
 */
public record ModelMetadata(
    long timestamp,
    Stage stage,
    int rank,
    long users,
    long items,
    IdType userIdType,
    IdType itemIdType,
    double mean,
    long searchedEntries,
    @Nullable Long searchedSettings,
    @Nullable Clip clip,
    Noise noise,
    @Nullable Learned learned,
    @Nullable PartList userFactors,
    @Nullable PartList itemFactors,
    Map<String, String> files)
    implements Records.WithNulls, Serializable {
  /** The range of predictions, with null where there is no limit. */
  public record Clip(@Nullable Double min, @Nullable Double max)
      implements Records.WithNulls, Serializable {
    /** The range of these terms, or null if they do not clip. */
    public static @Nullable Clip of(CommonTerms terms) {
      Double min = Double.isFinite(terms.clipMin()) ? Double.valueOf(terms.clipMin()) : null;
      Double max = Double.isFinite(terms.clipMax()) ? Double.valueOf(terms.clipMax()) : null;
      return min == null && max == null ? null : new Clip(min, max);
    }
  }

  /** The parts of the {@link Terms} that format 1 lacks. Each kind of terms sets its own keys. */
  public record Learned(
      @Nullable ImplicitWeights implicit,
      @Nullable RankerWeights ranker,
      @Nullable PriorTerms priors,
      double @Nullable [] valueCaps,
      @Nullable Placement userPlacement,
      @Nullable Placement itemPlacement,
      boolean nonnegative)
      implements Serializable {
    private static final Learned NONE = new Learned(null, null, null, null, null, null, false);

    private static Learned of(Terms terms) {
      boolean implicit = terms.isImplicit();
      return new Learned(
          implicit ? terms.implicit().weights() : null,
          terms instanceof RankerTerms timed ? timed.weights() : null,
          implicit ? null : terms.ratings().priors(),
          implicit ? null : terms.ratings().valueCaps(),
          terms.common().placement(Side.USERS),
          terms.common().placement(Side.ITEMS),
          terms.common().nonnegative());
    }
  }

  /** One side's part files, in the order of their rows, and what an unknown id gets. */
  public record PartList(List<Part> parts, Spread spread) implements Serializable {}

  /**
   * A part file. Its ids are spelled as text, and are null if it has no rows. Before format 3 it
   * has no checksum.
   */
  public record Part(
      String file,
      long bytes,
      @Nullable String crc32,
      int rows,
      @Nullable String firstId,
      @Nullable String lastId)
      implements Serializable {}

  /** The metadata of a model with these parts, from the model or any shard of it. */
  static ModelMetadata of(
      Stage stage, Model model, List<Part> users, List<Part> items, Map<String, String> files) {
    Terms terms = model.terms();
    return new ModelMetadata(
        System.currentTimeMillis(),
        stage,
        model.rank(),
        users.stream().mapToLong(Part::rows).sum(),
        items.stream().mapToLong(Part::rows).sum(),
        model.type(Side.USERS),
        model.type(Side.ITEMS),
        terms.mean(),
        terms.common().searchedEntries(),
        terms.common().searchedSettings(),
        Clip.of(terms.common()),
        terms instanceof RatingTerms ratings
            ? ratings.noise()
            : Noise.normal(terms.errorVariance()),
        Learned.of(terms),
        new PartList(List.copyOf(users), model.users().spread()),
        new PartList(List.copyOf(items), model.items().spread()),
        files);
  }

  /** Whether what was read from a file has all its keys, and sizes that agree. */
  boolean isSound() {
    boolean sound = stage != null && noise != null && noise.loss() != null && rank >= 0;
    for (Side side : Side.values()) {
      sound &= type(side) != null && count(side) >= 0;
      PartList table = table(side);
      if (table != null) {
        long rows = 0;
        for (Part part : table.parts) {
          sound &= part.file != null && part.rows >= 0;
          rows += part.rows;
        }
        double[] spread = table.spread == null ? null : table.spread.features();
        sound &= rows == count(side) && spread != null && spread.length == rank;
      }
    }
    return sound;
  }

  public long count(Side side) {
    return side == Side.USERS ? users : items;
  }

  public IdType type(Side side) {
    return side == Side.USERS ? userIdType : itemIdType;
  }

  /** A side's parts, or null in format 1, whose parts are in no order. */
  public @Nullable PartList table(Side side) {
    return side == Side.USERS ? userFactors : itemFactors;
  }

  public Terms terms() {
    Clip range = requireNonNullElse(clip, new Clip(null, null));
    Learned more = requireNonNullElse(learned, Learned.NONE);
    CommonTerms common =
        new CommonTerms(searchedEntries, more.nonnegative)
            .searchedOn(searchedEntries, requireNonNullElse(searchedSettings, 0L))
            .clippedTo(
                requireNonNullElse(range.min, Double.NEGATIVE_INFINITY),
                requireNonNullElse(range.max, Double.POSITIVE_INFINITY))
            .with(Side.USERS, more.userPlacement)
            .with(Side.ITEMS, more.itemPlacement);
    if (more.implicit == null) {
      return new RatingTerms(common, mean, noise, more.priors, more.valueCaps);
    }
    ImplicitTerms factors = new ImplicitTerms(common, more.implicit, noise.variance());
    return more.ranker == null ? factors : new RankerTerms(factors, more.ranker);
  }
}
