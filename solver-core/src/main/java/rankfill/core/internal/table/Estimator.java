package rankfill.core.internal.table;

/** The methods that each estimate every gap. {@link Estimates} computes them. */
enum Estimator {
  /** The matrix completion. */
  LOW_RANK(EstimatorNeeds.NOTHING),
  /** The regression on the other fields of the row. */
  REGRESSION(EstimatorNeeds.FEW_FIELDS),
  /** The mean of similar rows. */
  SIMILAR_ROWS(EstimatorNeeds.FEW_FIELDS),
  /** The regression, corrected by its errors in similar rows. */
  REGRESSION_NEAR_ROWS(EstimatorNeeds.FEW_FIELDS),

  /** The straight line between the field's known cells. */
  INTERPOLATION(EstimatorNeeds.ORDER),
  /** The matrix completion, plus the interpolation of its errors. */
  LOW_RANK_IN_TIME(EstimatorNeeds.ORDER),
  /** The regression, plus the interpolation of its errors. */
  REGRESSION_IN_TIME(EstimatorNeeds.ORDER_AND_FEW_FIELDS),
  /** The regression, plus the mean of its errors over a longer time. */
  REGRESSION_WITH_DRIFT(EstimatorNeeds.ORDER_AND_FEW_FIELDS),
  /** The likeliest values if each row depends on the one before it. */
  AUTOREGRESSION(EstimatorNeeds.ORDER_AND_FEW_FIELDS),

  /** The field's mean at the same phase of the other cycles. */
  PHASE_MEAN(EstimatorNeeds.SEASONS),
  /** The regression on the field's other cells in the same cycle. */
  WITHIN_CYCLE(EstimatorNeeds.SEASONS),
  /** The regression on the field's cells at the same phase of other cycles. */
  ACROSS_CYCLES(EstimatorNeeds.SEASONS),
  /** The same, corrected by its errors in the rest of the cycle. */
  ACROSS_THEN_WITHIN(EstimatorNeeds.SEASONS),
  /** That in turn, corrected by its errors in the row's other fields. */
  ALL_THREE(EstimatorNeeds.SEASONS);

  /** What a table must have for a method to apply. */
  enum EstimatorNeeds {
    NOTHING,
    FEW_FIELDS,
    ORDER,
    ORDER_AND_FEW_FIELDS,
    SEASONS
  }

  final EstimatorNeeds needs;

  Estimator(EstimatorNeeds needs) {
    this.needs = needs;
  }

  boolean usesOrder() {
    return needs != EstimatorNeeds.NOTHING && needs != EstimatorNeeds.FEW_FIELDS;
  }
}
