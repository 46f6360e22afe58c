package rankfill.internal.modelfolder;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.modelfolder.ModelMetadata.Part;
import rankfill.internal.parquet.FieldValues;
import rankfill.internal.parquet.ParquetField;
import rankfill.internal.parquet.ParquetWriter;
import rankfill.internal.storage.Location;

/**
 * Writes the part files of a model that is being saved. It can be sent to Spark's tasks. Every call
 * makes a file of a new name, so a task may be retried or duplicated.
 *
 * @param folder the model's new folder. Any further file that is written there gets a checksum too.
 */
public record PartWriter(Location folder) implements Serializable {
  private static final int NUMBERS_PER_GROUP = 1 << 19;
  private static final int NUMBERS_PER_PART = 1 << 22;

  /** Writes all that a shard has of a side, as the part with this number. */
  public Part writeShard(Model shard, Side side, int number) throws IOException {
    return write(shard, side, number, 0, shard.ids(side).size());
  }

  /** Writes a whole side, in parts that are small enough to be loaded as shards. */
  public List<Part> writeSide(Model model, Side side) throws IOException {
    int count = model.ids(side).size();
    int step = rowsFor(NUMBERS_PER_PART, model);
    List<Part> parts = new ArrayList<>();
    for (int from = 0; from == 0 || from < count; from += step) {
      parts.add(write(model, side, parts.size(), from, Math.min(count, from + step)));
    }
    return parts;
  }

  private static int rowsFor(int numbers, Model model) {
    return Math.max(1, numbers / (2 * model.rank() + 8));
  }

  private Part write(Model model, Side side, int number, int from, int to) throws IOException {
    String digits = Integer.toString(number);
    String name =
        String.join(
            "-",
            "part",
            "0".repeat(Math.max(0, 5 - digits.length())).concat(digits),
            FactorTable.uniqueName().concat(".parquet"));
    Location file = folder.child(FactorTable.folder(side)).child(name);
    List<ParquetField> fields = new FieldGroup(model, side, from, from).fields;
    ParquetWriter writer = new ParquetWriter(file, fields, ParquetWriter.Style.FACTORS);
    try (writer) {
      int step = rowsFor(NUMBERS_PER_GROUP, model);
      for (int first = from; first < to; first += step) {
        writer.write(new FieldGroup(model, side, first, Math.min(to, first + step)).values);
      }
    }
    Ids ids = model.ids(side);
    String firstId = from == to ? null : ids.get(from).toString();
    String lastId = from == to ? null : ids.get(to - 1).toString();
    return new Part(name, writer.length(), writer.checksum(), to - from, firstId, lastId);
  }

  /** A range of one side's rows, field by field. */
  private static final class FieldGroup {
    final List<ParquetField> fields = new ArrayList<>();
    final List<FieldValues> values = new ArrayList<>();
    private final int from;
    private final int to;

    FieldGroup(Model model, Side side, int from, int to) {
      this.from = from;
      this.to = to;
      Factors factors = model.factors(side);
      addIds(model.ids(side), model.type(side));
      addFactors(factors, model.isImplicit());
      addExtras(factors, side);
    }

    private void add(ParquetField field, FieldValues content) {
      fields.add(field);
      values.add(content);
    }

    private void addIds(Ids ids, IdType type) {
      int[] ints = new int[to - from];
      long[] longs = new long[to - from];
      String[] texts = new String[to - from];
      for (int i = 0; i < to - from; i++) {
        Object id = ids.get(from + i);
        switch (type) {
          case INT -> ints[i] = ((Number) id).intValue();
          case LONG -> longs[i] = ((Number) id).longValue();
          case STRING -> texts[i] = id.toString();
        }
      }
      add(
          FactorTable.id(type),
          FieldValues.of(type == IdType.INT ? ints : type == IdType.LONG ? longs : texts));
    }

    private void addFactors(Factors factors, boolean implicit) {
      int rows = to - from;
      int rank = factors.rank();
      double[] features = new double[rows * rank];
      // An implicit model has no variances, and zeros would double its size.
      int varying = implicit && !factors.hasVariances() ? 0 : rank;
      double[] variances = new double[rows * varying];
      double[] offsets = new double[rows];
      double[] offsetVariances = new double[rows];
      for (int i = 0; i < rows; i++) {
        System.arraycopy(factors.features(from + i), 0, features, i * rank, rank);
        if (varying > 0) {
          System.arraycopy(factors.variances(from + i), 0, variances, i * rank, rank);
        }
        offsets[i] = factors.offset(from + i);
        offsetVariances[i] = factors.offsetVariance(from + i);
      }

      add(FactorTable.FEATURES, FieldValues.ofLists(features, rows, rank));
      add(FactorTable.OFFSET, FieldValues.of(offsets));
      add(FactorTable.VARIANCES, FieldValues.ofLists(variances, rows, varying));
      add(FactorTable.OFFSET_VARIANCE, FieldValues.of(offsetVariances));
    }

    private void addExtras(Factors factors, Side side) {
      int[] counts = factors.counts();
      if (counts != null) {
        add(FactorTable.COUNT, FieldValues.of(Arrays.copyOfRange(counts, from, to)));
      }
      double[] scales = factors.noiseScales();
      if (scales != null) {
        add(FactorTable.NOISE_SCALE, FieldValues.of(Arrays.copyOfRange(scales, from, to)));
      }
      for (ExtraFields<?> extra : ExtraFields.of(side)) {
        extra.write(factors, from, to, this::add);
      }
    }
  }
}
