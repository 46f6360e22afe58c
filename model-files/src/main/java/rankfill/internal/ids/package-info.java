/** Internal: entries as readers deliver them, in chunks that each have their own table of ids. */
@NullMarked
package rankfill.internal.ids;

import org.jspecify.annotations.NullMarked;
