/** Internal: Algorithms 1 and 2 of Li, Bian and Toh, their start point and their λ strategy. */
@NullMarked
package rankfill.core.internal.paper;

import org.jspecify.annotations.NullMarked;
