package rankfill.core.internal.implicit;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.kernel.TallProducts;

/** The factors X and Y, with so many columns. */
record FactorPair(Rows<FloatMatrix> users, Rows<FloatMatrix> items, int width) {
  private static final double START_SPREAD = 0.1;
  private static final String USERS = "users";
  private static final String ITEMS = "items";
  private static final String WIDTH = "width";
  private static final String FACTOR = "factor";

  /** Returns factors without columns. */
  static FactorPair empty(Events events) {
    BySide<Rows<FloatMatrix>> rows =
        BySide.of(
            side -> events.counts(side).map((counts, span) -> new FloatMatrix(span.count(), 0)));
    return new FactorPair(rows.users(), rows.items(), 0);
  }

  /**
   * Adds columns up to a new width. They are zero in X, so that no score changes, and random in Y.
   * A hash draws each number, so it does not depend on how the rows are cut into pieces.
   */
  FactorPair widened(int newWidth, Events events, long seed) {
    int old = width;
    long salt = Hashing.mix(seed, "implicit start");
    boolean nonnegative = events.isNonnegative();

    return new FactorPair(
            users.map((piece, span) -> resized(piece, old, newWidth)),
            items.zip(
                events.counts(Side.ITEMS),
                (piece, counts, span) -> {
                  FloatMatrix wider = resized(piece, old, newWidth);
                  for (int row = 0; row < wider.rows(); row++) {
                    long ofRow = Hashing.mix(salt, span.first() + row);
                    for (int k = old; k < newWidth && counts.get(row) > 0; k++) {
                      wider.set(row, k, START_SPREAD * draw(Hashing.mix(ofRow, k), nonnegative));
                    }
                  }
                  return wider;
                }),
            newWidth)
        .kept();
  }

  /** Non-negative draws are mostly small, so that the columns start far from parallel. */
  private static double draw(long hash, boolean nonnegative) {
    double uniform = Hashing.uniform(hash);
    return nonnegative
        ? Math.pow(StrictMath.log1p(-uniform), 2) / 5
        : Math.sqrt(12) * (uniform - 0.5);
  }

  /** Keeps so many leading columns. */
  FactorPair truncated(int rank) {
    return new FactorPair(
        users.map((piece, span) -> resized(piece, rank, rank)),
        items.map((piece, span) -> resized(piece, rank, rank)),
        rank);
  }

  private static FloatMatrix resized(FloatMatrix rows, int kept, int width) {
    FloatMatrix copy = new FloatMatrix(rows.rows(), width);
    for (int row = 0; row < copy.rows(); row++) {
      System.arraycopy(rows.data(), row * rows.stride(), copy.data(), row * copy.stride(), kept);
    }
    return copy;
  }

  /** See {@link Rows#kept}. */
  FactorPair kept() {
    return new FactorPair(users.kept(), items.kept(), width);
  }

  Rows<FloatMatrix> factor(Side side) {
    return side == Side.USERS ? users : items;
  }

  FactorPair with(Side side, Rows<FloatMatrix> rows) {
    return side == Side.USERS
        ? new FactorPair(rows, items, width)
        : new FactorPair(users, rows, width);
  }

  /** X·left and Y·right. */
  FactorPair times(Matrix left, Matrix right) {
    return new FactorPair(
        users.map((piece, span) -> TallProducts.times(piece, left, span.workers())),
        items.map((piece, span) -> TallProducts.times(piece, right, span.workers())),
        left.columns());
  }

  Matrix gram(Side side) {
    int columns = width;
    return factor(side)
        .reduce(
            (piece, span) -> TallProducts.gram(piece, columns, span.workers()),
            (a, b) -> a.plus(1, b));
  }

  void save(Snapshot to) {
    to.put(WIDTH, width);
    users.save(to.section(USERS), (piece, part) -> part.put(FACTOR, piece));
    items.save(to.section(ITEMS), (piece, part) -> part.put(FACTOR, piece));
  }

  /** The saved pair, or null if none was saved. */
  static @Nullable FactorPair restore(Engine engine, Snapshot from) {
    return from.has(WIDTH)
        ? new FactorPair(
            engine.restore(Side.USERS, from.section(USERS), part -> part.floatMatrix(FACTOR)),
            engine.restore(Side.ITEMS, from.section(ITEMS), part -> part.floatMatrix(FACTOR)),
            from.integer(WIDTH))
        : null;
  }
}
