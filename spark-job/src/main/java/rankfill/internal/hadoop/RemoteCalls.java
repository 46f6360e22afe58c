package rankfill.internal.hadoop;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.PathAccessDeniedException;
import org.apache.hadoop.fs.PathIsDirectoryException;
import org.apache.hadoop.fs.PathIsNotDirectoryException;
import org.apache.hadoop.fs.PathPermissionException;
import org.apache.hadoop.security.AccessControlException;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Outages;

/**
 * Sorts the failures of Hadoop's file systems. Every vendor has its own exceptions for an outage,
 * but all use Hadoop's to say that a path is missing, forbidden or of the wrong kind. So whatever
 * is not one of those is an outage.
 */
final class RemoteCalls {
  private RemoteCalls() {}

  /** A request to a file system. */
  interface Call<T> {
    T run() throws IOException;
  }

  static <T> T on(Location place, Call<T> call) throws IOException {
    try {
      return call.run();
    } catch (FileNotFoundException
        | AccessDeniedException
        | AccessControlException
        | PathAccessDeniedException
        | PathPermissionException
        | FileAlreadyExistsException
        | ParentNotDirectoryException
        | PathIsDirectoryException
        | PathIsNotDirectoryException
        | ChecksumException e) {
      throw e;
    } catch (IOException e) {
      throw Outages.caused(e) ? e : new Outages.RemoteFailure(place, e);
    }
  }
}
