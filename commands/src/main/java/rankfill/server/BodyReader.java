package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.NanoTime;

/** Collects a request's body as it arrives, without ever waiting for the client. */
final class BodyReader {
  static final int MAX_BYTES = 1 << 20;

  /** Without a deadline, a client could keep its share of the budget by sending a byte a time. */
  private static final int MAX_SECONDS = 60;

  private final Request request;
  private final ByteBudget.Lease lease;
  private byte[] bytes = new byte[0];
  private int size;

  BodyReader(Request request, ByteBudget.Lease lease) {
    this.request = request;
    this.lease = lease;
  }

  /**
   * Takes what has arrived, and tells whether the body is whole. If it is not, call this again once
   * the request has more.
   *
   * @throws Refusal if the body is too large, too slow or cut short, or the server has no room
   */
  boolean readAvailable() {
    checkSize(request.getLength());
    for (Content.Chunk chunk = request.read(); chunk != null; chunk = request.read()) {
      if (chunk.getFailure() instanceof TimeoutException
          || NanoTime.secondsSince(request.getBeginNanoTime()) > MAX_SECONDS) {
        chunk.release();
        throw new Refusal(HttpStatus.REQUEST_TIMEOUT_408, "The body did not arrive in time.");
      }
      if (Content.Chunk.isFailure(chunk)) {
        throw new Refusal(HttpStatus.BAD_REQUEST_400, "The body did not arrive whole.");
      }
      try {
        append(chunk.getByteBuffer());
      } finally {
        chunk.release();
      }
      if (chunk.isLast()) {
        return true;
      }
    }
    lease.growTo(bytes.length);
    return false;
  }

  /** A small body that arrives at once is never held for long, so it needs no lease. */
  private void append(ByteBuffer more) {
    int needed = size + more.remaining();
    checkSize(needed);
    if (needed > bytes.length) {
      int capacity = Math.min(MAX_BYTES, Math.max(needed, 2 * bytes.length));
      if (capacity > ByteBudget.SMALL) {
        lease.growTo(capacity);
      }
      bytes = Arrays.copyOf(bytes, capacity);
    }
    more.get(bytes, size, needed - size);
    size = needed;
  }

  private static void checkSize(long length) {
    if (length > MAX_BYTES) {
      throw new Refusal(
          HttpStatus.PAYLOAD_TOO_LARGE_413, "A body may have " + MAX_BYTES + " bytes.");
    }
  }

  int size() {
    return size;
  }

  /** The whole body. Decoding is strict, since a replaced byte would make an id unknown. */
  String text() {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, 0, size)).toString();
    } catch (CharacterCodingException e) {
      throw new Refusal(HttpStatus.BAD_REQUEST_400, "The body is not UTF-8.");
    }
  }
}
