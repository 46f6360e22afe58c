package rankfill.core.internal.synthetic;

import static rankfill.core.internal.Checks.require;

import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import rankfill.core.internal.Heap;

/** How the observed cells of a generated matrix are chosen. */
public enum Sampling {
  /** The paper's Scheme 1, as its figures were made: the top cells by uniform draw × weights. */
  SCHEME1(2, 4),
  /** The paper's Scheme 2, likewise. */
  SCHEME2(3, 9),
  UNIFORM(1, 1),
  /** Drawn without replacement, with chances in proportion to Scheme 1's weights. */
  PROPORTIONAL(2, 4);

  private final int firstTenth;
  private final int secondTenth;

  Sampling(int firstTenth, int secondTenth) {
    this.firstTenth = firstTenth;
    this.secondTenth = secondTenth;
  }

  /** The chosen cells, numbered row by row. */
  public BitSet choose(int rows, int columns, double ratio, SplittableRandom random) {
    require(
        ratio > 0 && ratio <= 1,
        "The sampling ratio must lie above 0 and at most at 1, not %s.",
        ratio);
    require(
        (long) rows * columns <= Math.min(Integer.MAX_VALUE - 8, Heap.limit() / 16),
        "Sampling scores every cell, and %,d × %,d cells do not fit in memory. Choose a smaller matrix, or generate ratings.",
        rows,
        columns);
    float[] score = new float[rows * columns];
    for (int cell = 0; cell < score.length; cell++) {
      double weight = weight(cell / columns, rows) * weight(cell % columns, columns);
      score[cell] =
          (float)
              (this == PROPORTIONAL
                  ? weight / random.nextExponential()
                  : weight * random.nextDouble());
    }
    int wanted = (int) Math.max(1, Math.round(ratio * score.length));
    float cut = largest(score, wanted);
    BitSet chosen = new BitSet(score.length);
    IntStream.range(0, score.length).filter(cell -> score[cell] > cut).forEach(chosen::set);
    IntStream.range(0, score.length)
        .filter(cell -> score[cell] == cut)
        .limit(wanted - chosen.cardinality())
        .forEach(chosen::set);
    return chosen;
  }

  private int weight(int index, int size) {
    return index < size / 10 ? firstTenth : index < size / 5 ? secondTenth : 1;
  }

  /** The k-th largest score, by counting: the bits of a non-negative float sort as it does. */
  private static float largest(float[] scores, int k) {
    int bits = 0;
    int left = k;
    for (int shift = 16; shift >= 0; shift -= 16) {
      int[] counts = new int[1 << 16];
      for (float score : scores) {
        int raw = Float.floatToRawIntBits(score);
        if (shift == 16 || raw >>> 16 == bits >>> 16) {
          counts[(raw >>> shift) & 0xFFFF]++;
        }
      }
      int digit = counts.length - 1;
      for (; counts[digit] < left; digit--) {
        left -= counts[digit];
      }
      bits |= digit << shift;
    }
    return Float.intBitsToFloat(bits);
  }
}
