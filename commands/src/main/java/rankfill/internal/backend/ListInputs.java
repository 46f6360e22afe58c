package rankfill.internal.backend;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.Ids;

/**
 * Whose lists a command writes, and the pairs that shape them.
 *
 * @param queries the ids to list for. If null, they are those of the given pairs, or else all that
 *     the model knows
 * @param excluded pairs that lists leave out
 * @param given the users' candidates, or the baskets' items
 * @param <E> a backend's handles on entries
 */
public record ListInputs<E>(@Nullable Ids queries, @Nullable E excluded, @Nullable E given) {}
