package rankfill.internal.spark.rdd;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/**
 * Collects what a job caches, shuffles and broadcasts, and frees it all when it is closed. A job
 * that returns a lazy result leaves its scratch open, and Spark then frees those things once
 * nothing refers to the result.
 */
public final class Scratch implements AutoCloseable {
  private final Deque<Runnable> releases = new ArrayDeque<>();

  public <T> JavaRDD<T> cache(JavaRDD<T> rdd, String name) {
    JavaRDD<Envelope<T>> cached = Envelope.cache(rdd, name);
    onClose(() -> Cleanup.uncache(cached));
    return cached.map(Envelope::open);
  }

  /**
   * Computes an RDD now and cuts its lineage, so that it outlives what it was made from. It is kept
   * on two executors' disks or, if Spark has a checkpoint folder, there.
   */
  public <T> JavaRDD<T> replicate(JavaRDD<T> rdd, String name) {
    SparkContext context = rdd.context();
    boolean reliable = context.getCheckpointDir().isDefined();
    JavaRDD<Envelope<T>> kept =
        rdd.map(Envelope::new)
            .setName("Rankfill " + name)
            .persist(
                reliable || Partitions.executors(context) == 1
                    ? StorageLevel.DISK_ONLY()
                    : StorageLevel.DISK_ONLY_2());
    onClose(() -> Cleanup.dropCheckpoint(kept));
    if (reliable) {
      kept.checkpoint();
    } else {
      kept.rdd().localCheckpoint();
    }
    kept.foreachPartition(partition -> {});
    return kept.map(Envelope::open);
  }

  public <T> Shared<T> share(JavaSparkContext context, T value) {
    Shared<T> shared = new Shared<>(context, value);
    onClose(shared::close);
    return shared;
  }

  /** The pieces that each target of an {@link Exchange} gets. */
  public <S, P> JavaRDD<List<P>> exchange(
      JavaRDD<S> sources, int targets, Exchange.Dealer<S, P> dealer) {
    return exchange(sources, targets, dealer, (target, pieces) -> pieces);
  }

  /** The output of an {@link Exchange}. */
  public <S, P, T> JavaRDD<T> exchange(
      JavaRDD<S> sources,
      int targets,
      Exchange.Dealer<S, P> dealer,
      Exchange.Assembler<P, T> assembler) {
    Exchange<T> exchange = new Exchange<>(sources, targets, dealer, assembler);
    onClose(exchange::close);
    return exchange.output();
  }

  public void onClose(Runnable release) {
    releases.push(release);
  }

  @Override
  public void close() {
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
  }
}
