package rankfill.cli;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.Serializable;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.synthetic.LowRankSample;
import rankfill.core.internal.synthetic.OrderGenerator;
import rankfill.core.internal.synthetic.RatingGenerator;
import rankfill.core.internal.synthetic.Sampling;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.rows.Field;
import rankfill.internal.rows.ResultRows;

/** Writes synthetic entries. */
final class GenerateCommand extends Command {
  private static final int ENTRIES_PER_PART = 500_000;
  private static final long ORDER_LINES_PER_USER = 30;

  private final OutputOptions output = new OutputOptions(flags);
  private final Flag<String> scheme =
      flags
          .text(
              "--scheme NAME",
              "Either ratings, orders (a shop's log with times), or a sampling of a low-rank matrix: 1, 2, uniform or proportional. Default: ratings.")
          .byDefault("ratings");
  private final Flag<Integer> users =
      flags.add("--users M", Integer.class, "Default: 1000.").alias("--rows").byDefault(1000);
  private final Flag<Integer> items =
      flags.add("--items N", Integer.class, "Default: 1000.").alias("--columns").byDefault(1000);
  private final Flag<Integer> rank =
      flags
          .add("--rank R", Integer.class, "For orders, the categories of taste. Default: 10.")
          .byDefault(10);
  private final Flag<Long> entries =
      flags.add("--entries N", Long.class, "How many cells to observe, or order lines to write.");
  private final Flag<Double> ratio =
      flags
          .add(
              "--ratio SR",
              Double.class,
              "What share of the cells to observe. Default: 0.15, and 30 order lines for each user.")
          .byDefault(0.15);
  private final Flag<Double> noise =
      flags.add(
          "--noise X",
          Double.class,
          "For ratings its standard deviation (default 0.7); else its norm relative to the values' (default 0.1).");
  private final Flag<Double> condition =
      flags
          .add(
              "--condition X",
              Double.class,
              "The strongest factor over the weakest. Not for ratings.")
          .byDefault(1.0);
  private final Flag<String> truth =
      flags.path("--truth PATH", "Also write every cell without noise. Not for ratings.");
  private final Flag<Long> seed = flags.add("--seed N", Long.class, "Default: 0.").byDefault(0L);

  /** Makes the entries of a user, or of any other numbered piece. */
  private interface Pieces extends Serializable {
    Triples make(int index);
  }

  @Override
  void check() {
    require(!entries.isGiven() || !ratio.isGiven(), "Give --entries or --ratio, not both.");
    require(
        !isRatings() || !(condition.isGiven() || truth.isGiven()),
        "--condition and --truth do not apply to ratings.");
    require(
        !isOrders() || !(condition.isGiven() || truth.isGiven() || noise.isGiven()),
        "--condition, --truth and --noise do not apply to orders.");
  }

  private boolean isOrders() {
    return scheme.get().equalsIgnoreCase("orders");
  }

  private boolean isRatings() {
    return scheme.get().equalsIgnoreCase("ratings");
  }

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    double cells = (double) users.get() * items.get();
    long count = entries.isGiven() ? entries.get() : Math.round(ratio.get() * cells);
    Output target = output.open(backend);
    if (isOrders()) {
      long lines =
          entries.isGiven() || ratio.isGiven() ? count : ORDER_LINES_PER_USER * users.get();
      OrderGenerator generator =
          new OrderGenerator(users.get(), items.get(), lines, rank.get(), seed.get());
      backend.write(
          rows(new Field("time", Field.Type.STRING), users.get(), lines, generator::orders),
          target);
      return;
    }
    double spread = requireNonNullElse(noise.orNull(), isRatings() ? 0.7 : 0.1);
    if (isRatings()) {
      RatingGenerator generator =
          new RatingGenerator(users.get(), items.get(), count, rank.get(), spread, seed.get());
      backend.write(rows(users.get(), count, generator::ratings), target);
      return;
    }
    Output truthTarget = truth.isGiven() ? output.openBeside(truth.get(), backend) : null;
    LowRankSample sample =
        LowRankSample.draw(
            users.get(),
            items.get(),
            rank.get(),
            sampling(),
            count / cells,
            spread,
            condition.get(),
            seed.get());
    Triples observed = sample.entries();
    backend.write(rows(1, 0, whole -> observed), target);
    if (truthTarget != null) {
      Matrix left = sample.left();
      Matrix transposed = sample.right().transpose();
      backend.write(
          rows(users.get(), (long) cells, user -> cells(left, transposed, user)), truthTarget);
    }
  }

  private Sampling sampling() {
    for (Sampling sampling : Sampling.values()) {
      if (sampling.name().equalsIgnoreCase(scheme.get())
          || sampling.name().equals("SCHEME" + scheme.get())) {
        return sampling;
      }
    }
    throw new InvalidInputException(
        "There is no scheme "
            + scheme.get()
            + "; use ratings, orders, 1, 2, uniform or proportional.");
  }

  private static Triples cells(Matrix left, Matrix transposed, int user) {
    double[] values = left.slice(user, user + 1).times(transposed).row(0);
    Triples line = new Triples(values.length);
    for (int item = 0; item < values.length; item++) {
      line.add(user, item, values[item], 1);
    }
    return line;
  }

  private static ResultRows rows(int count, long entries, Pieces pieces) {
    return rows(new Field("rating", Field.Type.DOUBLE), count, entries, pieces);
  }

  /** The entries of so many pieces, with their values or their times. Ids count from 1. */
  private static ResultRows rows(Field third, int count, long entries, Pieces pieces) {
    int parts = (int) Math.min(count, entries / ENTRIES_PER_PART + 1);
    return new ResultRows(
        List.of(new Field("user", Field.Type.INT), new Field("item", Field.Type.INT), third),
        parts,
        part ->
            Iterators.flatMap(
                Iterators.range(
                    (int) ((long) count * part / parts),
                    (int) ((long) count * (part + 1) / parts),
                    pieces::make),
                GenerateCommand::rows));
  }

  private static Iterator<Object[]> rows(Triples made) {
    return Iterators.range(
        0,
        made.size(),
        e ->
            new Object[] {
              made.user(e) + 1,
              made.item(e) + 1,
              made.timed() ? written(made.time(e)) : (Object) made.value(e)
            });
  }

  private static String written(double seconds) {
    return Instant.ofEpochSecond((long) seconds).toString();
  }
}
