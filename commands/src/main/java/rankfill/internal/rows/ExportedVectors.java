package rankfill.internal.rows;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.Terms;

/**
 * The rows of {@code export}: a vector for each id of one side, such that the dot product of a
 * user's and an item's is their unclipped prediction. A model of ratings has offsets, which two
 * more numbers bring into the product:
 *
 * <pre>
 *   user   features   1             mean + user offset
 *   item   features   item offset   1
 * </pre>
 *
 * @param flat whether each number gets a field of its own, as CSV needs
 */
public record ExportedVectors(Side side, IdType type, int length, boolean flat)
    implements Serializable {
  private static final int PART = 1 << 10;

  public static ExportedVectors of(ModelOutline model, Side side, boolean flat) {
    int length = model.rank() + (model.isImplicit() ? 0 : 2);
    require(length > 0, "The model has rank 0, so it has no vectors.");
    return new ExportedVectors(side, model.type(side), length, flat);
  }

  /** Tells what the products of the vectors lack of the scores in a model's lists, if anything. */
  public static Optional<String> shortfall(ModelOutline model) {
    Terms terms = model.terms();
    boolean timed = terms instanceof RankerTerms;
    if (!timed && !(terms.isImplicit() && terms.implicit().weights().blend() > 0)) {
      return Optional.empty();
    }
    return Optional.of(
        "The vectors hold the factors alone, and this model's lists also use "
            + (timed
                ? "neighbours, trends, sequence and repeats"
                : "the neighbours of a user's items")
            + ". For the same order, take a few hundred items from the index, and pass them to recommend --candidates.");
  }

  public List<Field> fields() {
    List<Field> fields = new ArrayList<>(List.of(Field.ofIds("id", type)));
    if (flat) {
      IntStream.rangeClosed(1, length)
          .forEach(k -> fields.add(new Field("v" + k, Field.Type.DOUBLE)));
    } else {
      fields.add(new Field("vector", Field.Type.FLOATS));
    }
    return fields;
  }

  /** The rows of some ids that the model knows. */
  public ResultRows rows(Model model, Ids ids) {
    int[] indices = model.ids(side).locate(ids);
    return new ResultRows(
        fields(),
        (indices.length + PART - 1) / PART,
        part ->
            Iterators.range(
                part * PART,
                Math.min(indices.length, (part + 1) * PART),
                k -> row(model, indices[k])));
  }

  private Object[] row(Model model, int index) {
    Factors factors = model.factors(side);
    double[] vector = Arrays.copyOf(factors.features(index), length);
    if (length > model.rank()) {
      boolean user = side == Side.USERS;
      vector[length - 2] = user ? 1 : factors.offset(index);
      vector[length - 1] = user ? model.terms().mean() + factors.offset(index) : 1;
    }
    Object id = model.id(side, index);
    if (flat) {
      return Stream.concat(Stream.of(id), Arrays.stream(vector).boxed()).toArray();
    }
    float[] floats = new float[length];
    for (int k = 0; k < length; k++) {
      floats[k] = (float) vector[k];
    }
    return new Object[] {id, floats};
  }
}
