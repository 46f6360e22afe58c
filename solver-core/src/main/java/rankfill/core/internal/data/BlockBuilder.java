package rankfill.core.internal.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;

/**
 * Sorts loose entries into a {@link Block} by stable counting sorts, and merges repeated pairs. If
 * they have times, the first and the last of a pair's repeats are its earliest and its latest.
 */
public final class BlockBuilder {
  private final int firstRow;
  private final int[] start;
  private final int[] index;
  private final Values values;

  /** In a block of the transpose, each pair's first time, once one has been seen. */
  private double @Nullable [] firstTimes;

  /** Where each row's next entry goes. */
  private final int[] next;

  /** Makes room for the rows from {@code firstRow} on, which have so many entries each. */
  private BlockBuilder(int firstRow, int[] counts) {
    this.firstRow = firstRow;
    start = new int[counts.length + 1];
    for (int row = 0; row < counts.length; row++) {
      start[row + 1] = Math.addExact(start[row], counts[row]);
    }
    next = Arrays.copyOf(start, counts.length);
    index = new int[start[counts.length]];
    values = new Values(index.length);
  }

  /** A block of the matrix, from the pieces that {@link Triples#split} dealt it, in input order. */
  public static Block byUser(
      List<Triples> pieces, Ranges ranges, int block, Duplicates duplicates) {
    return byUser(pieces, ranges.from(block), counts(pieces, ranges, block), duplicates);
  }

  /** The same for the users with these counts of entries. Other users' entries are passed over. */
  public static Block byUser(
      List<Triples> entries, int firstUser, int[] counts, Duplicates duplicates) {
    BlockBuilder builder = new BlockBuilder(firstUser, counts);
    boolean timed = entries.stream().anyMatch(Triples::timed);
    EventLog log = null;
    if (timed || entries.stream().anyMatch(Triples::hasDislikes)) {
      double[] times = new double[builder.index.length];
      entries.forEach(piece -> builder.scatter(piece, times));
      log = new TimeSorter(builder.index, builder.values, times).sort(builder.start, timed);
    } else {
      entries.forEach(piece -> builder.scatter(piece, null));
    }
    builder.sortRows();
    Block block = builder.merge(duplicates, log);
    return log != null && timed ? block.withTimes(firstTimes(block, log)) : block;
  }

  private static double[] firstTimes(Block block, EventLog log) {
    double[] times = new double[block.entries()];
    for (int row = 0; row < block.rows(); row++) {
      int end = block.start(row + 1);
      for (int e = log.start(row + 1) - 1; e >= log.start(row); e--) {
        times[Arrays.binarySearch(block.index(), block.start(row), end, log.item(e))] = log.time(e);
      }
    }
    return times;
  }

  private double[] firstTimes() {
    if (firstTimes == null) {
      firstTimes = new double[index.length];
    }
    return firstTimes;
  }

  /**
   * A block of the transpose, from the pieces that {@link Block#transpose} dealt it, in block
   * order.
   */
  public static Block byItem(List<Triples> pieces, Ranges ranges, int block) {
    BlockBuilder builder = new BlockBuilder(ranges.from(block), counts(pieces, ranges, block));
    pieces.forEach(piece -> builder.scatter(piece, piece.timed() ? builder.firstTimes() : null));
    return builder.asItems();
  }

  /** The same for the items with these counts of entries, straight from all blocks by user. */
  public static Block byItem(List<Block> byUser, int firstItem, int[] counts) {
    BlockBuilder builder = new BlockBuilder(firstItem, counts);
    for (Block block : byUser) {
      for (int row = 0; row < block.rows(); row++) {
        builder.scatterTransposed(block, row, block.firstRow() + row);
      }
    }
    return builder.asItems();
  }

  static Block transposed(Block block, int[] counts) {
    BlockBuilder builder = new BlockBuilder(0, counts);
    for (int row = 0; row < block.rows(); row++) {
      builder.scatterTransposed(block, row, row);
    }
    return builder.asItems();
  }

  private static int[] counts(List<Triples> pieces, Ranges ranges, int block) {
    int firstRow = ranges.from(block);
    int[] counts = new int[ranges.to(block) - firstRow];
    for (Triples piece : pieces) {
      for (int e = 0; e < piece.size(); e++) {
        counts[piece.user(e) - firstRow]++;
      }
    }
    return counts;
  }

  private void scatter(Triples piece, double @Nullable [] times) {
    for (int e = 0; e < piece.size(); e++) {
      int row = piece.user(e) - firstRow;
      if (row >= 0 && row < next.length) {
        int at = next[row]++;
        index[at] = piece.item(e);
        values.set(at, piece.value(e), piece.weight(e));
        if (times != null) {
          times[at] = piece.time(e);
        }
      }
    }
  }

  private void scatterTransposed(Block block, int row, int rowIndex) {
    int[] items = block.index();
    int end = block.start(row + 1);
    int found = Arrays.binarySearch(items, block.start(row), end, firstRow);
    for (int e = found < 0 ? ~found : found; e < end && items[e] - firstRow < next.length; e++) {
      int at = next[items[e] - firstRow]++;
      index[at] = rowIndex;
      values.set(at, block.values().value(e), block.values().weight(e));
      if (block.times().length > 0) {
        firstTimes()[at] = block.times()[e];
      }
    }
  }

  private Block asItems() {
    return new Block(Side.ITEMS, firstRow, start, index, values, 0, null).withTimes(firstTimes);
  }

  private void sortRows() {
    RowSorter sorter = new RowSorter();
    for (int row = 0; row + 1 < start.length; row++) {
      sorter.sort(index, values, start[row], start[row + 1]);
    }
  }

  private Block merge(Duplicates duplicates, @Nullable EventLog log) {
    int given = start[start.length - 1];
    int kept = 0;
    int from = 0;
    for (int row = 1; row < start.length; row++) {
      int end = start[row];
      while (from < end) {
        int to = from + 1;
        while (to < end && index[to] == index[from]) {
          to++;
        }
        if (to - from > 1) {
          mergeRun(from, to, duplicates);
        }
        if (kept < from) {
          index[kept] = index[from];
          values.set(kept, values.value(from), values.weight(from));
        }
        kept++;
        from = to;
      }
      start[row] = kept;
    }
    if (kept < index.length) {
      values.resize(kept);
    }
    return new Block(
        Side.USERS,
        firstRow,
        start,
        kept < index.length ? Arrays.copyOf(index, kept) : index,
        values,
        given - kept,
        log);
  }

  /** Leaves the entry that stands for a run of repeats at the run's first position. */
  private void mergeRun(int from, int to, Duplicates duplicates) {
    List<Integer> byValue =
        IntStream.range(from, to)
            .boxed()
            .sorted(Comparator.comparingDouble(values::value).thenComparingDouble(values::weight))
            .toList();
    if (duplicates == Duplicates.MEAN) {
      // Summed in order of value, so that input order cannot change the rounding.
      double least = values.value(byValue.get(0));
      double excess = 0;
      double weight = 0;
      for (int e : byValue) {
        excess += values.weight(e) * (values.value(e) - least);
        weight += values.weight(e);
      }
      values.set(from, least + excess / weight, (float) (weight / (to - from)));
      return;
    }
    int chosen =
        switch (duplicates) {
          case LAST -> to - 1;
          case MIN -> byValue.get(0);
          case MAX -> byValue.get(to - from - 1);
          default -> from;
        };
    values.set(from, values.value(chosen), values.weight(chosen));
  }
}
