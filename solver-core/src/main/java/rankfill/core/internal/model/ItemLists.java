package rankfill.core.internal.model;

import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.data.ItemRows;
import rankfill.core.internal.dense.FloatMatrix;

/**
 * A list of items for each row: a user's history, or an item's neighbours with their weights.
 *
 * @param start where each row's list starts, and then the end of the last
 * @param items indices among the model's items
 * @param weights one for each listed item; empty for histories
 */
public record ItemLists(int[] start, int[] items, float[] weights) implements ItemRows<ItemLists> {

  /** Lists without weights. */
  public static ItemLists of(List<int[]> lists) {
    int[] start = new int[lists.size() + 1];
    for (int row = 0; row < lists.size(); row++) {
      start[row + 1] = start[row] + lists.get(row).length;
    }
    int[] items = new int[start[lists.size()]];
    for (int row = 0; row < lists.size(); row++) {
      System.arraycopy(lists.get(row), 0, items, start[row], lists.get(row).length);
    }
    return new ItemLists(start, items, new float[0]);
  }

  public int rows() {
    return start.length - 1;
  }

  public int[] items(int row) {
    return row == Factors.UNKNOWN
        ? new int[0]
        : Arrays.copyOfRange(items, start[row], start[row + 1]);
  }

  public float[] weights(int row) {
    return row == Factors.UNKNOWN || weights.length == 0
        ? new float[0]
        : Arrays.copyOfRange(weights, start[row], start[row + 1]);
  }

  @Override
  public ItemLists select(int[] chosen) {
    List<Integer> rows = Arrays.stream(chosen).boxed().toList();
    ItemLists lists = of(rows.stream().map(this::items).toList());
    return new ItemLists(lists.start, lists.items, FloatMatrix.join(rows, this::weights));
  }

  @Override
  public ItemLists renumbered(int[] table) {
    int[] newStart = new int[start.length];
    int[] newItems = new int[items.length];
    float[] newWeights = new float[weights.length];
    int size = 0;
    for (int row = 0; row < rows(); row++) {
      for (int e = start[row]; e < start[row + 1]; e++) {
        if (table[items[e]] != Factors.UNKNOWN) {
          if (weights.length > 0) {
            newWeights[size] = weights[e];
          }
          newItems[size++] = table[items[e]];
        }
      }
      newStart[row + 1] = size;
    }
    return new ItemLists(
        newStart,
        Arrays.copyOf(newItems, size),
        Arrays.copyOf(newWeights, Math.min(size, weights.length)));
  }

  @Override
  public ItemLists stack(List<ItemLists> parts) {
    int[] joined = new int[parts.stream().mapToInt(ItemLists::rows).sum() + 1];
    int row = 0;
    for (ItemLists part : parts) {
      for (int i = 0; i < part.rows(); i++, row++) {
        joined[row + 1] = joined[row] + part.start[i + 1] - part.start[i];
      }
    }
    return new ItemLists(
        joined,
        parts.stream().flatMapToInt(part -> Arrays.stream(part.items)).toArray(),
        FloatMatrix.join(parts, ItemLists::weights));
  }
}
