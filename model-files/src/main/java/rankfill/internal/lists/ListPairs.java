package rankfill.internal.lists;

import java.util.List;
import rankfill.internal.ids.Chunk;

/**
 * The (query, item) pairs that shape each query's own list. Those of other queries are passed over.
 *
 * @param excluded the items to leave out
 * @param given each user's candidates, or each basket's items; empty for the other kinds of list
 */
public record ListPairs(List<Chunk> excluded, List<Chunk> given) {}
