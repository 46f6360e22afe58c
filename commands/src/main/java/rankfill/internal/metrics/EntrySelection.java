package rankfill.internal.metrics;

import java.io.Serializable;
import rankfill.internal.ids.Chunk;

/** Picks entries to test on. It travels to wherever the chunks are. */
public interface EntrySelection extends Serializable {
  /** Says for each entry of a chunk whether it is held out. */
  boolean[] held(Chunk chunk);
}
