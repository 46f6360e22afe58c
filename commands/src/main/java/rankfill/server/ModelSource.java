package rankfill.server;

import java.io.IOException;
import java.util.List;
import rankfill.internal.ids.Chunk;
import rankfill.internal.storage.Location;

/** Internal: what a server loads, at its start and whenever any of it has changed. */
public interface ModelSource {
  Location modelFolder();

  /** Whether lists leave out the items of the model's own histories, unless a request says not. */
  boolean excludesKnown();

  /** Text that changes whenever the excluded pairs do, and that is cheap to get. */
  String exclusionsVersion() throws IOException;

  /** Reads the (user, item) pairs that lists leave out. */
  List<Chunk> readExclusions() throws IOException;
}
