/** Internal: the observed entries, from loose triples to compressed blocks. */
@NullMarked
package rankfill.core.internal.data;

import org.jspecify.annotations.NullMarked;
