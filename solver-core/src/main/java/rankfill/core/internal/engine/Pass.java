package rankfill.core.internal.engine;

import java.io.Serializable;
import rankfill.core.internal.data.Block;

/**
 * Work on one block. It must not change its arguments, and what it computes for a row must not
 * depend on the block's other rows: that is what makes a fit the same on any engine and block
 * count. Under Spark, the arguments and the result travel by Java serialization.
 *
 * @param <O> the block's own rows of the factor that moves
 * @param <F> the whole of the factor that stays fixed
 * @param <R> the result
 */
public interface Pass<O, F, R> extends Serializable {
  R run(Block block, O own, F fixed);
}
