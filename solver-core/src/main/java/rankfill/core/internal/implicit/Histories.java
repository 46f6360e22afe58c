package rankfill.core.internal.implicit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.ItemLists;

/** Some users, by their indices, and the items of each. */
record Histories(int[] users, ItemLists items) implements Serializable {
  /** Chooses among a user's items, or returns null to leave the user out. */
  interface ItemSelector extends Serializable {
    int @Nullable [] of(int user, int[] items);
  }

  /** Every user's history, left where the user's row is. */
  static Rows<ItemLists> all(Engine engine, long entries) {
    return engine.scan(
        Side.USERS,
        Engine.Nothing.NOTHING,
        (int) (Integer.BYTES * (entries / engine.size(Side.USERS) + 2)),
        (block, own, shared) -> itemsOf(block));
  }

  static ItemLists itemsOf(Block block) {
    return new ItemLists(
        IntStream.rangeClosed(0, block.rows()).map(block::start).toArray(),
        Arrays.copyOf(block.index(), block.entries()),
        new float[0]);
  }

  /** Brings the histories of the users who have entries held back to the driver, in any layout. */
  static Histories ofSample(Engine engine, HeldBack heldBack) {
    if (engine.undividedSide() == Side.USERS) {
      return collect(engine, 0, (user, items) -> heldBack.samples(user) ? items : null);
    }
    // Each block has some items of every user. A pair is packed so that it sorts by its user.
    long[] pairs =
        engine
            .<Engine.Nothing, long[]>run(
                Side.ITEMS,
                Engine.Nothing.NOTHING,
                0,
                (block, own, shared) -> {
                  LongStream.Builder sampled = LongStream.builder();
                  for (int row = 0; row < block.rows(); row++) {
                    for (int e = block.start(row); e < block.start(row + 1); e++) {
                      if (heldBack.samples(block.index()[e])) {
                        sampled.add((long) block.index()[e] << 32 | (block.firstRow() + row));
                      }
                    }
                  }
                  return sampled.build().toArray();
                })
            .stream()
            .flatMapToLong(Arrays::stream)
            .sorted()
            .toArray();
    int[] start =
        IntStream.rangeClosed(0, pairs.length)
            .filter(e -> e == 0 || e == pairs.length || pairs[e] >> 32 != pairs[e - 1] >> 32)
            .toArray();
    return new Histories(
        Arrays.stream(start, 0, start.length - 1).map(e -> (int) (pairs[e] >> 32)).toArray(),
        new ItemLists(
            start, Arrays.stream(pairs).mapToInt(pair -> (int) pair).toArray(), new float[0]));
  }

  /** Brings a choice of the histories to the driver. The blocks must be those of the users. */
  static Histories collect(Engine engine, int bytesPerUser, ItemSelector choice) {
    List<Histories> parts =
        engine.run(
            Side.USERS,
            Engine.Nothing.NOTHING,
            bytesPerUser,
            (block, own, shared) -> {
              IntStream.Builder users = IntStream.builder();
              List<int[]> lists = new ArrayList<>();
              for (int row = 0; row < block.rows(); row++) {
                int[] chosen =
                    choice.of(
                        block.firstRow() + row,
                        Arrays.copyOfRange(block.index(), block.start(row), block.start(row + 1)));
                if (chosen != null) {
                  users.add(block.firstRow() + row);
                  lists.add(chosen);
                }
              }
              return new Histories(users.build().toArray(), ItemLists.of(lists));
            });
    return new Histories(
        parts.stream().flatMapToInt(part -> Arrays.stream(part.users)).toArray(),
        RowData.joined(parts.stream().map(Histories::items).toList()));
  }
}
