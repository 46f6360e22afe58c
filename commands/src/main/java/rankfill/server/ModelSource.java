package rankfill.server;

import java.io.IOException;
import java.util.List;
import rankfill.internal.ids.Chunk;
import rankfill.internal.storage.Location;

/** Internal: what a server loads, at its start and whenever any of it has changed. */
public interface ModelSource {
  Location modelFolder();

  /** Text that changes whenever the excluded pairs do, and that is cheap to get. */
  default String exclusionsVersion() throws IOException {
    return "";
  }

  /** Reads the (user, item) pairs that lists leave out. */
  default List<Chunk> readExclusions() throws IOException {
    return List.of();
  }
}
