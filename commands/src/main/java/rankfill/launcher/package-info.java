/** Internal: what submit/rankfill runs: a command in a plain JVM, or in Spark if it needs that. */
@NullMarked
package rankfill.launcher;

import org.jspecify.annotations.NullMarked;
