package rankfill.server;

import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.jetty.http.HttpStatus;
import rankfill.core.internal.Heap;

/**
 * Bounds the memory that slow clients can make the server hold: the bodies that are still arriving,
 * and the large replies that have not been taken yet.
 */
final class ByteBudget {
  /** A request of up to this many bytes is small. Nearly all real ones are. */
  static final int SMALL = 64 << 10;

  private static final long MOST_BYTES = 64L << 20;

  private final long limit;
  private final AtomicLong held = new AtomicLong();

  ByteBudget(long limit) {
    this.limit = limit;
  }

  /** The limit for this JVM: a sixteenth of the heap, but room for the largest body. */
  static long limitForHeap() {
    long share = Math.min(MOST_BYTES, Heap.limit() / 16);
    return Math.max(2L * BodyReader.MAX_BYTES, share);
  }

  long held() {
    return held.get();
  }

  /** One request's part of the budget. It is used by one thread at a time. */
  final class Lease {
    private long bytes;

    /**
     * Raises the lease to a size, or refuses the request with 503. Large requests may fill only
     * three quarters of the budget, so that a crowd of them cannot shut out the small ones.
     */
    void growTo(long size) {
      long more = size - bytes;
      long most = size <= SMALL ? limit : limit / 4 * 3;
      if (more > 0) {
        if (held.getAndUpdate(now -> now + more <= most ? now + more : now) + more > most) {
          throw new Refusal(
              HttpStatus.SERVICE_UNAVAILABLE_503,
              "The server holds as many bytes of other requests as it can. Try again soon.");
        }
        bytes = size;
      }
    }

    void release() {
      held.addAndGet(-bytes);
      bytes = 0;
    }
  }
}
