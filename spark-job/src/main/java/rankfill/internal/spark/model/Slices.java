package rankfill.internal.spark.model;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.IdCuts;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;

/**
 * A model's ids of one side, cut into a share for each task. Whether the model is whole or in
 * shards, a task gets its ids together with a model that knows them.
 *
 * @param router finds the slice of any id, known or not
 */
public record Slices(Side side, Router router, JavaRDD<Slice> rdd) {
  /** The ids in a slice of a whole model, unless there are idle cores. */
  private static final int RANGE = 16_384;

  /** Gives a task some ids that were broadcast. */
  interface IdSource extends Supplier<Ids>, Serializable {}

  /** A task's ids, and a model that knows them if the whole model does. */
  public record Slice(Model model, Ids ids) {}

  /** What a task does with its slice, and the entries that were sent to it. */
  public interface SliceWork<R> extends Serializable {
    R run(Slice slice, List<Chunk> entries) throws Exception;
  }

  /** Cuts so many ids into consecutive ranges. Any other id goes to a slice by its hash. */
  static Slices ranges(
      JavaSparkContext context, Side side, Shared<Model> model, IdSource ids, long size) {
    int count =
        (int) Math.max(1, Math.min(size, Math.max(context.defaultParallelism(), size / RANGE)));
    int length = (int) Math.max(1, (size + count - 1) / count);
    return new Slices(
        side,
        id -> {
          int index = ids.get().indexOf(id);
          return index == Factors.UNKNOWN ? Math.floorMod(Router.hash(id), count) : index / length;
        },
        Partitions.numbered(context, count)
            .map(
                slice -> {
                  int end = (int) Math.min(size, (slice + 1L) * length);
                  return new Slice(
                      model.value(), ids.get().select(IntStream.range(slice * length, end)));
                }));
  }

  public int count() {
    return rdd.getNumPartitions();
  }

  /** Each slice's entries, in the input's order. */
  public JavaRDD<List<Chunk>> route(@Nullable JavaRDD<Chunk> entries, Scratch scratch) {
    return entries == null
        ? Partitions.numbered(Partitions.context(rdd), count()).map(slice -> List.of())
        : router.route(entries, side, count(), scratch);
  }

  /** One result for each slice. */
  public <R> JavaRDD<R> with(@Nullable JavaRDD<Chunk> entries, Scratch scratch, SliceWork<R> work) {
    return Partitions.zip(rdd, route(entries, scratch), work::run);
  }

  /** The slices with these ids in place of the model's own: each once, sorted, unknown ones too. */
  public Slices withIds(JavaRDD<Ids> wanted, Scratch scratch) {
    Router to = router;
    JavaRDD<Ids> routed =
        scratch.<Ids, Ids, Ids>exchange(
            wanted, count(), to::split, (slice, parts) -> IdCuts.union(parts, false));
    return new Slices(
        side, router, Partitions.zip(rdd, routed, (slice, ids) -> new Slice(slice.model(), ids)));
  }
}
