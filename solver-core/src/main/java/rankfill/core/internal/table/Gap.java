package rankfill.core.internal.table;

/**
 * What is known of a gap or a hidden cell before its estimates are blended.
 *
 * @param distance 0 if a neighbouring row knows the field, and 1 more each time that distance
 *     doubles
 * @param emptiness 0 in a row that is under 60% empty, 1 under 90%, and otherwise 2
 * @param estimates each estimator's, on the field's scale and less the field's median
 */
record Gap(int row, int field, int distance, int emptiness, double[] estimates) {
  static final int DISTANCES = 8;
  static final int EMPTINESSES = 3;
  static final int KINDS = EMPTINESSES * DISTANCES;

  static int distance(double steps) {
    return Math.min(
        DISTANCES - 1, 32 - Integer.numberOfLeadingZeros((int) Math.max(0, steps - 0.5)));
  }

  static int emptiness(int known, int fields) {
    return 10 * known > 4 * fields ? 0 : 10 * known > fields ? 1 : 2;
  }

  /** Gaps of one kind are about equally hard, and suit the same estimators. */
  int kind(boolean ordered) {
    return EMPTINESSES * (ordered ? distance : 0) + emptiness;
  }
}
