/**
 * Internal: a fitted model in the units of the values, whichever solver made it.
 *
 * <pre>
 *   Model ─┬─ users: ModelSide ─┬─ Ids        ["ann", "bo"]
 *          │                    └─ Factors    a row for each id: features, offset, extras
 *          ├─ items: ModelSide    the same
 *          └─ Terms               RatingTerms, ImplicitTerms or RankerTerms
 * </pre>
 *
 * <p>To predict for "bo" and an item, look up both ids to get the indices of their rows, and call
 * {@link Model#predict}. With a mean of 3.5, offsets of 0.2 and −0.1, and the features [1, 0.5] and
 * [0.4, −0.2], that gives 3.5 + 0.2 − 0.1 + (0.4 − 0.1) = 3.9.
 *
 * <p>A solver works by indices and knows no ids, so it returns an {@link EngineModel}.
 */
@NullMarked
package rankfill.core.internal.model;

import org.jspecify.annotations.NullMarked;
