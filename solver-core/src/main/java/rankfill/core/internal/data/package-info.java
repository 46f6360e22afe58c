/**
 * Internal: the observed entries, by the indices of their users and items. They arrive in any order
 * as {@link Triples}. {@link Ranges} cuts a side into shares of about equal work, and {@link
 * BlockBuilder} sorts each share's entries into a {@link Block}, which the solvers then read in
 * every iteration. The package {@code engine} shows blocks on a small matrix.
 */
@NullMarked
package rankfill.core.internal.data;

import org.jspecify.annotations.NullMarked;
