package rankfill.internal.measurements;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.measurement.MeasurementBlock;
import rankfill.core.internal.model.Ids;

/** Terms and values in any order, each under its measurement's name. */
public final class LooseRows implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Ids names = new Ids();

  /** Each term's row, column and coefficient. */
  private final Triples terms = new Triples(0);

  /** Each term's measurement, as an index of {@link #names}. */
  private int[] owners = new int[0];

  /** The user of each entry is a measurement. Weight 0 marks one that is to be left out. */
  private final Triples values = new Triples(0);

  void addTerm(Object measurement, int user, int item, double coefficient) {
    if (terms.size() == owners.length) {
      owners = Arrays.copyOf(owners, Math.addExact(owners.length, 16 + owners.length / 2));
    }
    owners[terms.size()] = names.addAny(measurement);
    terms.add(user, item, coefficient, 1);
  }

  void addValue(Object measurement, double value, float weight) {
    values.add(names.addAny(measurement), 0, value, weight);
  }

  int terms() {
    return terms.size();
  }

  int values() {
    return values.size();
  }

  long skipped() {
    return IntStream.range(0, values.size()).filter(v -> values.weight(v) == 0).count();
  }

  /** A piece for each block, with rows and columns looked up in the two tables. */
  List<LooseRows> deal(int blocks, int[] users, int[] items) {
    List<LooseRows> pieces = Stream.generate(LooseRows::new).limit(blocks).toList();
    long[] keys = keys();
    copy(name -> pieces.get(Math.floorMod(keys[name], blocks)), terms.renumber(users, items));
    return pieces;
  }

  private void copy(IntFunction<LooseRows> target, Triples indexed) {
    for (int t = 0; t < indexed.size(); t++) {
      target
          .apply(owners[t])
          .addTerm(names.get(owners[t]), indexed.user(t), indexed.item(t), indexed.value(t));
    }
    for (int v = 0; v < values.size(); v++) {
      target
          .apply(values.user(v))
          .addValue(names.get(values.user(v)), values.value(v), values.weight(v));
    }
  }

  private long[] keys() {
    return IntStream.range(0, names.size())
        .mapToLong(name -> MeasurementBlock.key(names.get(name)))
        .toArray();
  }

  /**
   * Joins the terms and the values that a block was dealt. Their order does not matter. It refuses
   * a measurement that is in only one of the tables, or that has two values.
   */
  public static MeasurementBlock join(
      List<LooseRows> pieces, String termsTable, String valuesTable) {
    LooseRows all = new LooseRows();
    pieces.forEach(piece -> piece.copy(name -> all, piece.terms));
    return all.join(termsTable, valuesTable);
  }

  private MeasurementBlock join(String termsTable, String valuesTable) {
    int[] value = new int[names.size()];
    Arrays.fill(value, -1);
    for (int v = 0; v < values.size(); v++) {
      require(
          value[values.user(v)] < 0,
          "Measurement %s comes twice in %s. Give each reading a name of its own.",
          names.get(values.user(v)),
          valuesTable);
      value[values.user(v)] = v;
    }
    // Each measurement's terms as a linked list.
    int[] first = new int[names.size()];
    int[] next = new int[terms.size()];
    Arrays.fill(first, -1);
    for (int t = 0; t < terms.size(); t++) {
      next[t] = first[owners[t]];
      first[owners[t]] = t;
    }
    long[] keys = keys();
    MeasurementBlock.BlockAssembler block = new MeasurementBlock.BlockAssembler();
    for (int name :
        IntStream.range(0, keys.length)
            .boxed()
            .sorted(Comparator.comparingLong(i -> keys[i]))
            .toList()) {
      require(
          first[name] >= 0,
          "Measurement %s has a value in %s, but no terms in %s.",
          names.get(name),
          valuesTable,
          termsTable);
      require(
          value[name] >= 0,
          "Measurement %s has terms in %s, but no row in %s. To leave it out, give it an empty value.",
          names.get(name),
          termsTable,
          valuesTable);
      List<MeasurementBlock.Term> own = new ArrayList<>();
      for (int t = first[name]; t >= 0; t = next[t]) {
        own.add(new MeasurementBlock.Term(terms.user(t), terms.item(t), terms.value(t)));
      }
      if (values.weight(value[name]) > 0) {
        block.add(keys[name], own, values.value(value[name]), values.weight(value[name]));
      }
    }
    return block.build();
  }
}
