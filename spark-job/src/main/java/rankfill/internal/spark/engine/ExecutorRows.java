package rankfill.internal.spark.engine;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.engine.Span;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;

/**
 * Rows in an RDD, a piece for each block. Maps are lazy, so the pieces are made by the next job
 * that reduces them.
 *
 * @param needs the cached rows and broadcasts from which the pieces are made
 * @param cache the one of those that is the pieces themselves, if they are kept
 */
record ExecutorRows<T>(
    KeptRows store,
    JavaRDD<T> pieces,
    List<KeptRows.Resource> needs,
    KeptRows.@Nullable Resource cache)
    implements Rows<T> {

  /** A reduction's result is small: at most a few square matrices as wide as a factor. */
  private static final long RESULT_BYTES = 1 << 20;

  static <T> ExecutorRows<T> of(Rows<T> rows) {
    return (ExecutorRows<T>) rows;
  }

  private static Span span(Ranges ranges) {
    int block = TaskContext.getPartitionId();
    return new Span(ranges.from(block), ranges.to(block) - ranges.from(block), Workers.ONE_THREAD);
  }

  /** Rows that are made from these and from more resources. */
  <R> ExecutorRows<R> derived(JavaRDD<R> made, List<KeptRows.Resource> more) {
    return new ExecutorRows<>(
        store, made, Stream.concat(needs.stream(), more.stream()).distinct().toList(), null);
  }

  @Override
  public Side side() {
    return store.side();
  }

  @Override
  public int count() {
    return store.ranges().size();
  }

  @Override
  public <R> ExecutorRows<R> map(Task<T, R> task) {
    Ranges ranges = store.ranges();
    return derived(pieces.map(piece -> task.run(piece, span(ranges))), List.of());
  }

  @Override
  public <U, R> Rows<R> zip(Rows<U> other, PairTask<T, U, R> task) {
    Ranges ranges = store.ranges();
    return derived(
        Partitions.zip(
            pieces, of(other).pieces, (mine, theirs) -> task.run(mine, theirs, span(ranges))),
        of(other).needs);
  }

  @Override
  public <S> S reduce(Task<T, S> task, Merge<S> merge) {
    return reduce(RESULT_BYTES, task, merge);
  }

  @Override
  public <S> S reduce(long bytes, Task<T, S> task, Merge<S> merge) {
    return Results.reduce(map(task).pieces, bytes, merge::merge).orElseThrow();
  }

  @Override
  public ExecutorRows<T> kept() {
    if (cache != null) {
      return this;
    }
    JavaRDD<Envelope<T>> cached = Envelope.cache(pieces, "rows");
    KeptRows.Resource resource = store.cached(cached, needs);
    return new ExecutorRows<>(store, opened(cached), List.of(resource), resource);
  }

  /**
   * Reads kept rows so that a task carries nothing of the steps before them. A plain map would hold
   * on to the partitions that the rows had before their lineage was cut. Those hold the previous
   * step's, and so on, until the chain is too deep to serialize. A union instead looks up its
   * parent's partition anew for each task.
   */
  private static <T> JavaRDD<T> opened(JavaRDD<Envelope<T>> cached) {
    return cached.union(Partitions.context(cached).emptyRDD()).map(Envelope::open);
  }

  @Override
  public Rows<T> pinned() {
    ExecutorRows<T> rows = kept();
    store.pin(requireNonNull(rows.cache));
    return rows;
  }

  @Override
  public T whole() {
    throw new IllegalStateException("These rows stay on the executors.");
  }

  @Override
  public void save(Snapshot snapshot, Saver<T> saver) {
    store.checkpoints().save(pieces, snapshot, saver);
  }
}
