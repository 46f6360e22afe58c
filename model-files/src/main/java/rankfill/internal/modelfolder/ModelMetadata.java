package rankfill.internal.modelfolder;

import static java.util.Objects.requireNonNullElse;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.LossKind;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.LearnedTerms;
import rankfill.core.internal.model.LowRankModel;
import rankfill.core.internal.model.ModelTerms;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.Spread;
import rankfill.internal.ids.IdType;
import rankfill.internal.ids.IndexedModel;
import rankfill.internal.json.Records;

/**
 * A model's metadata. Component names, here and in the records that it holds, are the stored keys:
 * add to them, and never rename or remove one.
 *
 * @param timestamp when the model was written, in milliseconds since 1970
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
    @Nullable Clip clip,
    StoredNoise noise,
    @Nullable LearnedTerms learned,
    @Nullable Table userFactors,
    @Nullable Table itemFactors,
    Map<String, String> files)
    implements Records.WithNulls, Serializable {
  /** The range of predictions, with null where there is no limit. */
  public record Clip(@Nullable Double min, @Nullable Double max)
      implements Records.WithNulls, Serializable {}

  /** The keys of a {@link Noise}. */
  public record StoredNoise(
      double variance,
      double temperature,
      double meanWeight,
      LossKind loss,
      double lossWidth,
      double quantile)
      implements Serializable {}

  /** One side's part files, in the order of their rows, and what an unknown id gets. */
  public record Table(List<Part> parts, Spread spread) implements Serializable {}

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
      Stage stage,
      IndexedModel shard,
      List<Part> users,
      List<Part> items,
      Map<String, String> files) {
    LowRankModel model = shard.model();
    Noise noise = model.noise();
    Double min = Double.isFinite(model.clipMin()) ? Double.valueOf(model.clipMin()) : null;
    Double max = Double.isFinite(model.clipMax()) ? Double.valueOf(model.clipMax()) : null;
    return new ModelMetadata(
        System.currentTimeMillis(),
        stage,
        model.rank(),
        users.stream().mapToLong(Part::rows).sum(),
        items.stream().mapToLong(Part::rows).sum(),
        shard.type(Side.USERS),
        shard.type(Side.ITEMS),
        model.mean(),
        model.searchedEntries(),
        min == null && max == null ? null : new Clip(min, max),
        new StoredNoise(
            noise.variance,
            noise.temperature,
            noise.meanWeight,
            noise.kind,
            noise.width,
            noise.quantile),
        model.terms().learned(),
        new Table(List.copyOf(users), model.users().spread()),
        new Table(List.copyOf(items), model.items().spread()),
        files);
  }

  /** Whether what was read from a file has all its keys, and sizes that agree. */
  boolean isSound() {
    boolean sound = stage != null && noise != null && noise.loss != null && rank >= 0;
    for (Side side : Side.values()) {
      sound &= type(side) != null && count(side) >= 0;
      Table table = table(side);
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
  public @Nullable Table table(Side side) {
    return side == Side.USERS ? userFactors : itemFactors;
  }

  public ModelTerms terms() {
    Clip range = requireNonNullElse(clip, new Clip(null, null));
    return new ModelTerms(
        mean,
        new Noise(
            noise.variance,
            noise.temperature,
            noise.meanWeight,
            noise.loss,
            noise.lossWidth,
            noise.quantile),
        searchedEntries,
        requireNonNullElse(range.min, Double.NEGATIVE_INFINITY),
        requireNonNullElse(range.max, Double.POSITIVE_INFINITY),
        requireNonNullElse(learned, LearnedTerms.NONE));
  }
}
