/**
 * Internal: how a solver works on the entries without knowing whether they lie in this JVM or on
 * Spark's executors.
 *
 * <h2>Blocks</h2>
 *
 * <p>Take the ratings of three users and four items. They are cut into two {@link
 * rankfill.core.internal.data.Block blocks} by user. A block lists its rows' entries one row after
 * the other: {@code index} has each entry's item, and {@code start} says where each row begins.
 *
 * <pre>
 *           item 0  1  2  3
 *   user 0     [ 5  .  3  . ]    block 0    start = [0, 2, 3]   index = [0, 2, 1]
 *   user 1     [ .  4  .  . ]                                  values = [5, 3, 4]
 *              - - - - - - - -
 *   user 2     [ 1  .  2  4 ]    block 1    start = [0, 3]      index = [0, 2, 3]
 *                                                              values = [1, 2, 4]
 * </pre>
 *
 * <p>The same entries are also cut by item. There a row is an item, and {@code index} holds users.
 * The block of items 2 and 3 has start = [0, 2, 3], index = [0, 2, 2] and values = [3, 2, 4].
 *
 * <h2>A half step</h2>
 *
 * <p>A half step improves the factor of one side while the other side's stays fixed. For a simple
 * case, let the rank be 1, the items' factor be y = [1, 2, 1, 2], and the ridge be 1. Each user's
 * best value is then Σ rating·y ÷ (1 + Σ y²), with both sums over that user's entries:
 *
 * <pre>
 *              Σ rating·y               Σ y²             new x
 *   user 0     5·1 + 3·1       =  8     1 + 1     = 2     8 / 3     block 0
 *   user 1     4·2             =  8     4         = 4     8 / 5     block 0
 *   user 2     1·1 + 2·1 + 4·2 = 11     1 + 1 + 4 = 6    11 / 7     block 1
 * </pre>
 *
 * <p>A block needs only its own entries and y, so all blocks can work at once. The items' half step
 * is the same with the blocks by item and the new x.
 *
 * <p>With millions of users, x is too large to send to every block. It then stays beside the blocks
 * by user, and there are no blocks by item. Each block sums what it has for every item, and those
 * partial sums are added up. For item 2, block 0 gives 3·x₀ and x₀², and block 1 gives 2·x₂ and
 * x₂². Only the totals reach the driver, which divides them.
 *
 * <h2>The way through the code</h2>
 *
 * <p>So that one piece of code serves both cases, the sums are kept apart from what is done with
 * them. A half step passes through these types, in this order:
 *
 * <ol>
 *   <li>{@link Engine#update} is called by the solver, with both factors as {@link Rows}.
 *   <li>A {@link RowPass} describes the half step. It is {@code HalfStep} for ratings, and {@code
 *       ImplicitHalfStep} for events.
 *   <li>Its {@link RowPass#solve} does each row's arithmetic, which is the division above. In the
 *       real solvers it is a few steps of conjugate gradients, in {@code RowUpdate} or {@code
 *       ImplicitRowUpdate}.
 *   <li>Whenever that needs sums, it asks an {@link EntrySums}. For one block that is {@code
 *       ResidualSums} or {@code EventSums}. For all blocks together it is Spark's {@code
 *       PartialSums}, which passes the request on to those.
 *   <li>They walk the entries in {@link Batches}, which suit the cache, and each {@link Batch}
 *       calls the vectorized kernels.
 * </ol>
 */
@NullMarked
package rankfill.core.internal.engine;

import org.jspecify.annotations.NullMarked;
