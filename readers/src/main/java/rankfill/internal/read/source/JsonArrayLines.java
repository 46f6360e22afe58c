package rankfill.internal.read.source;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/**
 * Turns one JSON array of records into JSON Lines as it is read: the outer brackets and all line
 * breaks go, and each comma between two records becomes a line break.
 */
final class JsonArrayLines extends RewrittenText {
  private int depth;
  private boolean inString;
  private boolean escaped;

  JsonArrayLines(InputStream text) {
    super(text);
  }

  /** Whether a text that starts with these bytes is an array of objects. */
  static boolean startsWith(byte[] head) {
    int seen = 0;
    for (int at = 0; at < head.length && seen < 3; at++) {
      if (head[at] > ' ' || head[at] < 0) {
        if (head[at] != "[{\"".charAt(seen++)) {
          return false;
        }
      }
    }
    return seen == 3;
  }

  @Override
  int next() throws IOException {
    int next = in.read();
    if (next < 0 && depth > 0) {
      throw new EOFException();
    }
    if (inString) {
      inString = escaped || next != '"';
      escaped = !escaped && next == '\\';
      return next;
    }
    inString = next == '"';
    if (next == '[' || next == '{') {
      return depth++ == 0 && next == '[' ? ' ' : next;
    }
    if (next == ']' || next == '}') {
      return --depth == 0 && next == ']' ? '\n' : next;
    }
    return next == '\n' || next == '\r' ? ' ' : next == ',' && depth == 1 ? '\n' : next;
  }
}
