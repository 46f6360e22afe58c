/**
 * Internal: the backend that runs commands on this JVM's threads, with no Spark or Hadoop class.
 */
@NullMarked
package rankfill.internal.local;

import org.jspecify.annotations.NullMarked;
