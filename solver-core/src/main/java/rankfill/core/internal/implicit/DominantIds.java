package rankfill.core.internal.implicit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.ItemLists;

/**
 * Keeps one id from spoiling the fit for the rest. Suppose that a bot has visited 50,000 items
 * which nobody else has, in a shop with 2,000 real ones. Those items say nothing about anyone's
 * taste. But the weights of {@link Weighting} follow the density and the mean counts, which they
 * would change thirtyfold. So they are set aside: they take no part in the fit, and get no
 * features. The same goes for users whose only events are with one item, such as a landing page.
 *
 * @param counts each id's entries, less those that are set aside
 */
record DominantIds(LeftOut leftOut, BySide<Rows<RowCounts>> counts, List<String> warnings) {
  /**
   * An id is dominant if it has entries with this share of the other side. Its exclusive partners
   * are set aside if they make up this share too; fewer change the weights too little to matter.
   */
  private static final double SHARE = 1 / 3.0;

  /** A dominant id also has so many times the mean count, which no id of a dense table has. */
  private static final double TIMES_MEAN = 20;

  static DominantIds of(Engine engine, long entries) {
    BySide<Rows<RowCounts>> counts = BySide.of(engine::counts);
    BySide<BitSet> setAside = BySide.of(side -> new BitSet());
    List<String> warnings = new ArrayList<>();
    for (Side side : Side.values()) {
      Side other = side.other();
      double least = Math.max(SHARE * engine.size(other), TIMES_MEAN * entries / engine.size(side));
      int[] dominant = idsWithAtLeast(counts.get(side), least);
      if (dominant.length == 0) {
        continue;
      }
      ItemLists partners = partners(engine, side, dominant);
      BitSet exclusive = exclusive(partners.items(), RowCounts.whole(counts.get(other)));
      if (exclusive.cardinality() >= SHARE * engine.size(other)) {
        setAside.get(other).or(exclusive);
        int[] owners =
            IntStream.range(0, dominant.length)
                .flatMap(
                    k ->
                        Arrays.stream(partners.items(k))
                            .filter(exclusive::get)
                            .map(id -> dominant[k]))
                .toArray();
        int[] ofOther = Arrays.stream(partners.items()).filter(exclusive::get).toArray();
        counts =
            BySide.of(
                side,
                RowCounts.without(counts.get(side), owners),
                RowCounts.without(counts.get(other), ofOther));
        warnings.add(warning(side, dominant.length, exclusive.cardinality(), engine.size(other)));
      }
    }
    return new DominantIds(new LeftOut(HeldBack.NONE, setAside), counts, warnings);
  }

  private static int[] idsWithAtLeast(Rows<RowCounts> counts, double least) {
    return counts.reduce(
        (piece, span) ->
            IntStream.range(0, span.count())
                .filter(row -> piece.get(row) >= least)
                .map(row -> span.first() + row)
                .toArray(),
        (earlier, later) ->
            IntStream.concat(Arrays.stream(earlier), Arrays.stream(later)).toArray());
  }

  /** For each of some sorted ids, the other side's ids that it has entries with. */
  private static ItemLists partners(Engine engine, Side side, int[] ids) {
    boolean byRow = engine.undividedSide() == side;
    List<ItemLists> parts =
        engine.run(
            engine.undividedSide(),
            Engine.Nothing.NOTHING,
            byRow ? 0 : Integer.BYTES * ids.length,
            (block, own, shared) ->
                ItemLists.of(
                    Arrays.stream(ids)
                        .mapToObj(id -> byRow ? inRow(block, id) : inColumn(block, id))
                        .toList()));
    return ItemLists.of(
        IntStream.range(0, ids.length)
            .mapToObj(
                k -> parts.stream().flatMapToInt(part -> Arrays.stream(part.items(k))).toArray())
            .toList());
  }

  private static int[] inRow(Block block, int id) {
    int row = id - block.firstRow();
    return row < 0 || row >= block.rows()
        ? new int[0]
        : Arrays.copyOfRange(block.index(), block.start(row), block.start(row + 1));
  }

  private static int[] inColumn(Block block, int id) {
    return IntStream.range(0, block.rows())
        .filter(
            row ->
                Arrays.binarySearch(block.index(), block.start(row), block.start(row + 1), id) >= 0)
        .map(row -> block.firstRow() + row)
        .toArray();
  }

  /** The ids all of whose entries are among those listed. */
  private static BitSet exclusive(int[] listed, RowCounts counts) {
    int[] left = counts.counts().clone();
    BitSet exclusive = new BitSet();
    for (int id : listed) {
      exclusive.set(id, --left[id] == 0);
    }
    return exclusive;
  }

  private static String warning(Side side, int dominant, int exclusive, int all) {
    return String.format(
        Locale.ROOT,
        side == Side.USERS
            ? "%,d of the %,d items have events only with %s, perhaps a bot. They say nothing about other users, so they were left out of the fit and have no features."
            : "%,d of the %,d users have events only with %s, perhaps a landing page. They say nothing about other items, so they were left out of the fit and have no features.",
        exclusive,
        all,
        Words.count(dominant, side == Side.USERS ? "user" : "item"));
  }
}
