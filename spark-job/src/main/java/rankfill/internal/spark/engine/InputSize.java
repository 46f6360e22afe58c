package rankfill.internal.spark.engine;

import java.io.Serializable;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.data.Side;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.Results;

/**
 * The size of the input, from which the engine and the blocks are chosen. It takes one job, whose
 * result does not grow with the input.
 *
 * @param entries the entries, repeats included
 * @param skipped the rows that were left out
 * @param timed whether the entries have times
 * @param disliked whether some of them are dislikes
 */
record InputSize(
    long entries, long skipped, boolean timed, boolean disliked, IdSample users, IdSample items)
    implements Serializable {
  /** All ids of a side of middling size, which spares a job to gather them. */
  static final int SAMPLED_IDS = 1 << 17;

  /** A sampled id on each side. {@link Results#room} leaves a margin for long texts. */
  private static final int BYTES_PER_SAMPLED_ID = 64;

  static InputSize of(JavaRDD<Chunk> chunks, int sampledIds) {
    int capacity =
        (int)
            Math.max(
                16, Math.min(sampledIds, Results.room(chunks.context()) / BYTES_PER_SAMPLED_ID));
    return Results.reduce(
            chunks.map(chunk -> of(chunk, capacity)),
            (long) capacity * BYTES_PER_SAMPLED_ID,
            InputSize::merge)
        .orElseGet(() -> of(new Chunk(), capacity));
  }

  private static InputSize of(Chunk chunk, int capacity) {
    InputSize size =
        new InputSize(
            chunk.entries.size(),
            chunk.skipped,
            chunk.entries.timed(),
            chunk.entries.hasDislikes(),
            new IdSample(capacity),
            new IdSample(capacity));
    for (Side side : Side.values()) {
      size.ids(side).add(IdCounts.of(chunk, side));
    }
    return size;
  }

  IdSample ids(Side side) {
    return side == Side.USERS ? users : items;
  }

  private InputSize merge(InputSize other) {
    return new InputSize(
        entries + other.entries,
        skipped + other.skipped,
        timed || other.timed,
        disliked || other.disliked,
        users.merge(other.users),
        items.merge(other.items));
  }
}
