package rankfill.internal.modelfolder;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.dense.SelectableRows;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.parquet.FieldValues;
import rankfill.internal.parquet.ParquetField;
import rankfill.internal.parquet.ParquetReader;

/** Collects the rows of part files, which must have exactly so many ids between them. */
final class PartReader {
  private final ModelMetadata metadata;
  private final Side side;
  private final int count;
  private final Ids ids = new Ids();
  private final Matrix features;
  private final double[] offsets;
  private final double[] offsetVariances;
  private final List<ExtraRows<?>> extras = new ArrayList<>();
  private @Nullable Matrix variances;
  private int @Nullable [] counts;
  private double @Nullable [] noiseScales;

  PartReader(ModelMetadata metadata, Side side, int count) {
    this.metadata = metadata;
    this.side = side;
    this.count = count;
    features = new Matrix(count, metadata.rank());
    offsets = new double[count];
    offsetVariances = new double[count];
    ExtraFields.of(side).forEach(extra -> extras.add(new ExtraRows<>(extra)));
  }

  /** Adds a part's rows, and closes it. */
  void read(ParquetReader file) throws IOException {
    try (file) {
      // Before format 3 the footer had no checksum, and a damaged name would make an optional field
      // vanish.
      int known = 0;
      for (ParquetField field : FactorTable.fields(side, metadata.type(side))) {
        known += file.has(field) ? 1 : 0;
      }
      check(known == file.fields().size(), "a field of an unknown name or type");
      for (int group = 0; group < file.rowGroups(); group++) {
        int first = ids.size();
        int rows = file.rows(group);
        check(rows <= count - first, "more than its " + count + " rows");
        readIds(file.read(group, FactorTable.id(metadata.type(side))));
        readFactors(file, group, first);
        readExtras(file, group, first);
      }
    }
  }

  ModelSide result() throws IOException {
    check(ids.size() == count, ids.size() + " of its " + count + " rows");
    ModelMetadata.PartList table = metadata.table(side);
    Factors factors =
        new Factors(features, variances, offsets, offsetVariances)
            .withCounts(counts)
            .withNoiseScales(noiseScales)
            .with(table == null ? null : table.spread());
    for (ExtraRows<?> extra : extras) {
      factors = extra.addTo(factors);
    }
    return new ModelSide(ids, metadata.type(side), factors);
  }

  private void readIds(FieldValues values) throws IOException {
    for (int row = 0; row < values.rows(); row++) {
      Object id = values.get(row);
      int index = ids.size();
      check(id != null && ids.addAny(id) == index, "an id that is missing or repeated");
    }
  }

  private void readFactors(ParquetReader file, int group, int first) throws IOException {
    int rank = metadata.rank();
    copy(file.read(group, FactorTable.FEATURES), rank, features.data(), features.stride(), first);
    copy(file.read(group, FactorTable.OFFSET), 1, offsets, 1, first);
    copy(file.read(group, FactorTable.OFFSET_VARIANCE), 1, offsetVariances, 1, first);
    FieldValues values = file.read(group, FactorTable.VARIANCES);
    if (values.start(values.rows()) > 0) {
      variances = variances == null ? new Matrix(count, rank) : variances;
      copy(values, rank, variances.data(), variances.stride(), first);
    }
  }

  private void readExtras(ParquetReader file, int group, int first) throws IOException {
    if (file.has(FactorTable.COUNT)) {
      counts = counts == null ? new int[count] : counts;
      copy(file.read(group, FactorTable.COUNT), 1, counts, 1, first);
    }
    if (file.has(FactorTable.NOISE_SCALE)) {
      if (noiseScales == null) {
        noiseScales = new double[count];
        Arrays.fill(noiseScales, 1);
      }
      copy(file.read(group, FactorTable.NOISE_SCALE), 1, noiseScales, 1, first);
    }
    for (ExtraRows<?> extra : extras) {
      extra.read(file, group);
    }
  }

  /** The row groups of one extra that have been read so far. */
  private final class ExtraRows<T extends SelectableRows<T>> {
    private final ExtraFields<T> stored;
    private final List<T> groups = new ArrayList<>();
    private final IntStream.Builder places = IntStream.builder();
    private int rows;

    ExtraRows(ExtraFields<T> stored) {
      this.stored = stored;
    }

    void read(ParquetReader file, int group) throws IOException {
      boolean present = file.has(stored.fields().get(0));
      for (int row = 0; row < file.rows(group); row++) {
        places.add(present ? rows + row : Factors.UNKNOWN);
      }
      if (present && file.rows(group) > 0) {
        List<FieldValues> values = new ArrayList<>();
        for (ParquetField field : stored.fields()) {
          check(file.has(field), "no field " + field.name());
          values.add(file.read(group, field));
        }
        groups.add(stored.decoder().decode(values, metadata.items(), PartReader.this::check));
        rows += file.rows(group);
      }
    }

    Factors addTo(Factors factors) throws IOException {
      if (rows == 0) {
        return factors;
      }
      T all = RowData.joined(groups);
      // A fold-in may bring dislikes to only some shards of a model without times.
      check(
          rows == count || stored.extra().equals(Extra.EVENTS),
          stored.fields().get(0).name() + " in only some of its rows");
      return factors.with(
          stored.extra(), rows == count ? all : all.select(places.build().toArray()));
    }
  }

  /** Copies rows of one length into an array whose rows lie a stride apart. */
  private void copy(FieldValues values, int length, Object target, int stride, int first)
      throws IOException {
    for (int row = 0; row < values.rows(); row++) {
      check(values.length(row) == length, "a row of the wrong length");
      System.arraycopy(values.array(), values.start(row), target, (first + row) * stride, length);
    }
  }

  private void check(boolean sound, String fault) throws IOException {
    if (!sound) {
      throw new IOException(FactorTable.folder(side) + " has " + fault);
    }
  }
}
