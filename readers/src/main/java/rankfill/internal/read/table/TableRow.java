package rankfill.internal.read.table;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A row of a table of ids.
 *
 * @param id a Long or a String
 * @param cells those of the other fields; null is a gap
 */
public record TableRow(Object id, @Nullable String[] cells) implements Serializable {}
