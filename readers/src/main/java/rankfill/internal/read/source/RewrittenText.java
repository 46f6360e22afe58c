package rankfill.internal.read.source;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;

/** A text that a subclass rewrites byte by byte as it is read. */
abstract class RewrittenText extends InputStream {
  final InputStream in;

  RewrittenText(InputStream text) {
    in = new BufferedInputStream(text);
  }

  /** The next byte of the rewritten text, or -1 at its end. */
  abstract int next() throws IOException;

  @Override
  public int read() throws IOException {
    return next();
  }

  /** Unlike the inherited method, this swallows no error. */
  @Override
  public int read(byte[] target, int at, int length) throws IOException {
    for (int count = 0; count < length; count++) {
      int next = next();
      if (next < 0) {
        return count == 0 ? -1 : count;
      }
      target[at + count] = (byte) next;
    }
    return length;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
