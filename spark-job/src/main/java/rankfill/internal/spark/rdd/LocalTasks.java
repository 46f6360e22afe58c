package rankfill.internal.spark.rdd;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.collection.Iterator;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;

/**
 * Runs a job without serializing its arguments and results. That is possible in local mode, where
 * tasks are threads of the driver's JVM. It matters because serialization is the part of a pass
 * that more cores do not shorten.
 */
public final class LocalTasks {
  /** Set to false, it makes local mode serialise as a cluster does. */
  public static final String SETTING = "spark.rankfill.shareMemory";

  private static final AtomicLong NEXT_KEY = new AtomicLong();
  private static final Map<Long, Consumer<Object>> RUNNING = new ConcurrentHashMap<>();

  private LocalTasks() {}

  /**
   * A class, because for a lambda Spark would parse byte code for several milliseconds in each job.
   */
  private static final class LocalJob<T> extends AbstractFunction2<TaskContext, Iterator<T>, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final long key;

    LocalJob(long key) {
      this.key = key;
    }

    @Override
    public Object apply(TaskContext task, Iterator<T> partition) {
      // A task whose class loader has its own copy of this class finds nothing, and does nothing.
      Consumer<Object> work = RUNNING.getOrDefault(key, ignored -> {});
      while (partition.hasNext()) {
        work.accept(partition.next());
      }
      return key;
    }
  }

  /**
   * Maps an RDD that has one element in each partition.
   *
   * @return the results in order, or nothing if the tasks do not share the driver's memory
   */
  @SuppressWarnings("unchecked") // Only this RDD's tasks have the key.
  public static <T, R> Optional<List<R>> map(JavaRDD<T> rdd, Function<T, R> work) {
    if (!rdd.context().isLocal() || !rdd.context().getConf().getBoolean(SETTING, true)) {
      return Optional.empty();
    }
    Map<Integer, R> results = new ConcurrentSkipListMap<>();
    long key = NEXT_KEY.getAndIncrement();
    RUNNING.put(key, element -> results.put(TaskContext.getPartitionId(), work.apply((T) element)));
    try {
      rdd.context().runJob(rdd.rdd(), new LocalJob<T>(key), ClassTag$.MODULE$.apply(Object.class));
    } finally {
      RUNNING.remove(key);
    }
    return results.size() == rdd.getNumPartitions()
        ? Optional.of(List.copyOf(results.values()))
        : Optional.empty();
  }
}
