package rankfill.internal.modelfolder;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.data.EventLogBuilder;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.SelectableRows;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;
import rankfill.internal.parquet.FieldValues;
import rankfill.internal.parquet.ParquetField;
import rankfill.internal.parquet.ParquetField.ValueType;

/**
 * How an {@link Extra} is stored in a side's part files. A file has all of its fields or none. They
 * name an item by its row in {@code itemFactors/}.
 *
 * @param encoder gives the values of each field
 */
record ExtraFields<T extends SelectableRows<T>>(
    Extra<T> extra,
    List<ParquetField> fields,
    Function<T, List<FieldValues>> encoder,
    Decoder<T> decoder) {
  /** Refuses a file that has a fault. */
  interface FileCheck {
    void check(boolean sound, String fault) throws IOException;
  }

  /** Makes at least one row from the values of each field, for a model with so many items. */
  interface Decoder<T> {
    T decode(List<FieldValues> values, long items, FileCheck file) throws IOException;
  }

  /** The extras that a side may have. */
  static List<ExtraFields<?>> of(Side side) {
    return side == Side.USERS
        ? List.of(numbers(Extra.PATTERN, "pattern"), lists(Extra.LISTS, "history"), events())
        : List.of(
            numbers(Extra.PATTERN, "pattern"),
            lists(Extra.LISTS, "neighbours", "neighbourWeights"),
            numbers(Extra.ACTIVITY, "activity"),
            lists(Extra.SUCCESSORS, "successors", "successorWeights"),
            lists(Extra.NEXT_ITEMS, "nextItems", "nextItemWeights"));
  }

  /** Hands over each field's values for a range of rows, if the factors have this extra. */
  void write(Factors factors, int from, int to, BiConsumer<ParquetField, FieldValues> sink) {
    T rows = factors.get(extra);
    if (rows != null) {
      List<FieldValues> values = encoder.apply(rows.slice(from, to));
      for (int k = 0; k < fields.size(); k++) {
        sink.accept(fields.get(k), values.get(k));
      }
    }
  }

  private static ExtraFields<FloatMatrix> numbers(Extra<FloatMatrix> extra, String name) {
    return new ExtraFields<>(
        extra,
        List.of(ParquetField.listOf(name, ValueType.FLOAT)),
        rows -> List.of(FieldValues.ofLists(rows.data(), rows.rows(), rows.stride())),
        (values, items, file) -> {
          FieldValues cells = values.get(0);
          for (int row = 0; row < cells.rows(); row++) {
            file.check(
                cells.length(row) > 0 && cells.length(row) == cells.length(0),
                "a row of the wrong length");
          }
          return new FloatMatrix(
              Arrays.copyOf((float[]) cells.array(), cells.start(cells.rows())), cells.length(0));
        });
  }

  /** The names are those of the items' field and, if the lists have weights, of theirs. */
  private static ExtraFields<ItemLists> lists(Extra<ItemLists> extra, String... names) {
    List<ParquetField> fields = new ArrayList<>();
    for (String name : names) {
      fields.add(ParquetField.listOf(name, fields.isEmpty() ? ValueType.INT : ValueType.FLOAT));
    }
    return new ExtraFields<>(
        extra,
        fields,
        lists ->
            List.of(
                new FieldValues(lists.items(), lists.start()),
                new FieldValues(lists.weights(), lists.start())),
        (values, items, file) -> {
          int[] start = checkedStarts(values, items, file);
          int size = start[start.length - 1];
          return new ItemLists(
              start,
              Arrays.copyOf((int[]) values.get(0).array(), size),
              values.size() == 1
                  ? new float[0]
                  : Arrays.copyOf((float[]) values.get(1).array(), size));
        });
  }

  /** A user's dislikes follow the events, with a negative weight. */
  private static ExtraFields<EventLog> events() {
    return new ExtraFields<>(
        Extra.EVENTS,
        List.of(
            ParquetField.listOf("eventItems", ValueType.INT),
            ParquetField.listOf("eventTimes", ValueType.DOUBLE),
            ParquetField.listOf("eventWeights", ValueType.FLOAT)),
        ExtraFields::encodeEvents,
        (values, items, file) -> {
          int[] start = checkedStarts(values, items, file);
          int[] indices = (int[]) values.get(0).array();
          double[] times = (double[]) values.get(1).array();
          float[] weights = (float[]) values.get(2).array();
          EventLogBuilder log = new EventLogBuilder(start[start.length - 1]);
          for (int row = 0; row + 1 < start.length; row++) {
            for (int e = start[row]; e < start[row + 1]; e++) {
              log.add(indices[e], times[e], weights[e]);
            }
            log.endRow();
          }
          return log.build();
        });
  }

  private static List<FieldValues> encodeEvents(EventLog log) {
    int[] start = new int[log.rows() + 1];
    for (int row = 0; row < log.rows(); row++) {
      start[row + 1] = start[row] + log.start(row + 1) - log.start(row) + log.dislikes(row).length;
    }
    int[] items = new int[start[log.rows()]];
    double[] times = new double[items.length];
    float[] weights = new float[items.length];
    int at = 0;
    for (int row = 0; row < log.rows(); row++) {
      for (int e = log.start(row); e < log.start(row + 1); e++, at++) {
        items[at] = log.item(e);
        times[at] = log.time(e);
        weights[at] = log.weight(e);
      }
      for (int item : log.dislikes(row)) {
        items[at] = item;
        weights[at++] = -1;
      }
    }
    return List.of(
        new FieldValues(items, start),
        new FieldValues(times, start),
        new FieldValues(weights, start));
  }

  /** Where the rows start, which must be the same in all fields. The first field holds items. */
  private static int[] checkedStarts(List<FieldValues> values, long items, FileCheck file)
      throws IOException {
    int[] start = new int[values.get(0).rows() + 1];
    Arrays.setAll(start, values.get(0)::start);
    for (FieldValues field : values) {
      for (int row = 0; row < start.length; row++) {
        file.check(field.start(row) == start[row], "a row of the wrong length");
      }
    }
    int[] indices = (int[]) values.get(0).array();
    for (int e = 0; e < start[start.length - 1]; e++) {
      file.check(indices[e] >= 0 && indices[e] < items, "an item that the model lacks");
    }
    return start;
  }
}
