/** Internal: finding out what a file is, and reading it. docs/input.md states the rules. */
@NullMarked
package rankfill.internal.io;

import org.jspecify.annotations.NullMarked;
