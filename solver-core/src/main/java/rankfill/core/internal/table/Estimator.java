package rankfill.core.internal.table;

/** The methods that each estimate every gap. {@link Estimates} computes them. */
enum Estimator {
  /** The matrix completion. */
  LOW_RANK(Needs.NOTHING),
  /** The regression on the other fields of the row. */
  REGRESSION(Needs.FEW_FIELDS),
  /** The mean of similar rows. */
  SIMILAR_ROWS(Needs.FEW_FIELDS),
  /** The regression, corrected by its errors in similar rows. */
  REGRESSION_NEAR_ROWS(Needs.FEW_FIELDS),

  /** The straight line between the field's known cells. */
  INTERPOLATION(Needs.ORDER),
  /** The matrix completion, plus the interpolation of its errors. */
  LOW_RANK_IN_TIME(Needs.ORDER),
  /** The regression, plus the interpolation of its errors. */
  REGRESSION_IN_TIME(Needs.ORDER_AND_FEW_FIELDS),
  /** The regression, plus the mean of its errors over a longer time. */
  REGRESSION_WITH_DRIFT(Needs.ORDER_AND_FEW_FIELDS),
  /** The likeliest values if each row depends on the one before it. */
  AUTOREGRESSION(Needs.ORDER_AND_FEW_FIELDS),

  /** The field's mean at the same phase of the other cycles. */
  PHASE_MEAN(Needs.SEASONS),
  /** The regression on the field's other cells in the same cycle. */
  WITHIN_CYCLE(Needs.SEASONS),
  /** The regression on the field's cells at the same phase of other cycles. */
  ACROSS_CYCLES(Needs.SEASONS),
  /** The same, corrected by its errors in the rest of the cycle. */
  ACROSS_THEN_WITHIN(Needs.SEASONS),
  /** That in turn, corrected by its errors in the row's other fields. */
  ALL_THREE(Needs.SEASONS);

  /** What a table must have for a method to apply. */
  enum Needs {
    NOTHING,
    FEW_FIELDS,
    ORDER,
    ORDER_AND_FEW_FIELDS,
    SEASONS
  }

  final Needs needs;

  Estimator(Needs needs) {
    this.needs = needs;
  }

  boolean usesOrder() {
    return needs != Needs.NOTHING && needs != Needs.FEW_FIELDS;
  }
}
