/** The command line. Its flags, its output and {@link rankfill.cli.Main} are public API. */
@NullMarked
package rankfill.cli;

import org.jspecify.annotations.NullMarked;
