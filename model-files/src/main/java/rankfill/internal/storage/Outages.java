package rankfill.internal.storage;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.regex.Pattern;
import rankfill.core.internal.Failures;

/** Tells failures of the storage, which a later run may get past, from faults in what it holds. */
public final class Outages {
  /**
   * How disks, mounts and clients speak of an outage, where no {@link RemoteFailure} says so. Their
   * exceptions go by name, because they need not be on the class path.
   */
  private static final Pattern SIGNS =
      Pattern.compile(
          "SafeModeException|StandbyException|RetriableException|BlockMissingException"
              + "|QuotaExceededException|AWSService(Throttled|IO)Exception|AWSStatus500Exception"
              + "|InvalidAbfsRestOperationException|ServerBusy|OperationTimedOut|[sS]erver is busy"
              + "|Service Unavailable|Internal Server Error|Bad Gateway|Gateway Timeout"
              + "|Too Many Requests|No space left on device|Disk quota exceeded|Input/output error"
              + "|Stale file handle|Too many open files|Transport endpoint is not connected"
              + "|Connection timed out|Host is down");

  private Outages() {}

  /** A remote file system failed to answer a request. That says nothing about what it holds. */
  public static final class RemoteFailure extends IOException {
    private static final long serialVersionUID = 1;

    /** The path is named here, and the reason is not the cause, because users see the innermost. */
    public RemoteFailure(Location place, Exception reason) {
      super("The storage of " + place + " failed: " + Failures.rootMessage(reason));
      addSuppressed(reason);
    }
  }

  /** Whether the failure, or any of its causes, is one of the network, a server or a disk. */
  public static boolean caused(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof RemoteFailure
          || cause instanceof SocketException
          || cause instanceof UnknownHostException
          || cause instanceof InterruptedIOException
          || (cause instanceof IOException && SIGNS.matcher(cause.toString()).find())) {
        return true;
      }
    }
    return false;
  }
}
