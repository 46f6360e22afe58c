package rankfill.core.internal.solver;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Factors;

/**
 * Solves for users against a model's items, which stay as they are. It is a solver's half step,
 * repeated until the rows stand still. It is immutable.
 */
public interface NewUserSolver extends Serializable {
  /**
   * Factors for a block's users.
   *
   * @param items the model's index of each item that the block refers to, or {@link
   *     Factors#UNKNOWN}
   * @param attributes those of the block's users, or null
   */
  Factors solve(Block block, int[] items, @Nullable Attributes attributes);

  /**
   * Factors and counts for users that the model has fitted, once they have had a block's entries
   * too.
   *
   * @param old the model's row for each of the block's users
   */
  Factors update(Factors old, Block block, int[] items);

  /**
   * Tells what each item of one user's history adds to the user's scores.
   *
   * @param before one row: the user before these entries, or an average one
   * @param after one row: the user with them
   * @param history indices of the model's items, each with its value
   */
  HistoryShares shares(Factors before, Factors after, int[] history, double[] values);
}
