package rankfill.internal.local;

import java.util.List;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.internal.backend.Backend;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.InputSummary;

/** Entries in this JVM: all of an input, or a part of it. */
public record LocalEntries(List<Chunk> chunks, InputSummary input) implements Backend.Entries {
  @Override
  public long count() {
    long count = 0;
    for (Chunk chunk : chunks) {
      count += chunk.entries.size();
    }
    return count;
  }

  /** One side's ids, sorted. */
  Ids ids(Side side) {
    Ids all = new Ids();
    for (Chunk chunk : chunks) {
      all.addAll(chunk.ids(side));
    }
    return all.sorted();
  }
}
