package rankfill.internal.read.source;

import java.io.IOException;
import java.io.InputStream;

/**
 * Undoes what a spreadsheet does to a text that it took for one column: a line that starts with a
 * quote loses that and its partner, and the quotes between them are no longer doubled.
 */
final class UnquotedLines extends RewrittenText {
  private boolean atLineStart = true;
  private boolean quoted;

  UnquotedLines(InputStream text) {
    super(text);
  }

  @Override
  int next() throws IOException {
    int next = in.read();
    if (next == '"' && atLineStart && !quoted) {
      quoted = true;
      next = in.read();
    }
    if (next == '"' && quoted) {
      next = in.read();
      quoted = next == '"';
    }
    atLineStart = next == '\n' || next == '\r';
    return next;
  }
}
