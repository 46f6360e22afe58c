package rankfill.internal.spark.rdd;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.Heap;

/** Brings results to the driver, in order, without passing {@code spark.driver.maxResultSize}. */
public final class Results {
  /** What a task's result may hold beyond its rows: metrics, and a histogram of residuals. */
  static final long BYTES_PER_TASK = 80_000;

  private static final long METRICS_BYTES = 4_000;

  /** The most partial results that one task, or the driver, merges. */
  private static final int FAN_IN = 32;

  private Results() {}

  /** Merges two results, the earlier one first. It may change and return either. */
  public interface Merger<T> extends BinaryOperator<T>, Serializable {}

  /** Collects an RDD of about so many bytes, in as many jobs as that takes. */
  public static <T> List<T> collect(JavaRDD<T> rdd, long bytes) {
    List<T> all = new ArrayList<>();
    forEach(rdd, bytes, all::add);
    return all;
  }

  /**
   * Collects a number from each partition. Spark spreads only the tasks of one job over the
   * executors, so this takes as few jobs as it can.
   */
  public static long[] numbers(JavaRDD<Long> rdd) {
    LongStream.Builder all = LongStream.builder();
    inJobs(rdd, METRICS_BYTES * rdd.getNumPartitions(), all::add);
    return all.build().toArray();
  }

  /** Hands over an RDD's elements, and holds only one job's results at a time. */
  public static <T> void forEach(JavaRDD<T> rdd, long bytes, Consumer<T> receiver) {
    inJobs(rdd, bytes + BYTES_PER_TASK * rdd.getNumPartitions(), receiver);
  }

  private static <T> void inJobs(JavaRDD<T> rdd, long bytes, Consumer<T> receiver) {
    JavaRDD<Envelope<T>> sealed = rdd.map(Envelope::new);
    int partitions = rdd.getNumPartitions();
    long jobs = bytes / room(rdd.context()) + 1;
    int perJob = (int) Math.max(1, partitions / jobs);
    for (int first = 0; first < partitions; first += perJob) {
      int[] batch = IntStream.range(first, Math.min(partitions, first + perJob)).toArray();
      for (List<Envelope<T>> part : sealed.collectPartitions(batch)) {
        part.forEach(envelope -> receiver.accept(envelope.open()));
      }
    }
  }

  /** Hands over an RDD's elements in jobs or, if a partition may be too large for one, in pages. */
  public static <T> void forEach(
      JavaRDD<T> rdd, long bytes, long largestPartition, Consumer<T> receiver) {
    if (largestPartition <= room(rdd.context())) {
      forEach(rdd, bytes, receiver);
    } else {
      forEachLarge(rdd, receiver);
    }
  }

  /** Hands over an RDD's elements one at a time, even if one alone is over the limit. */
  @SuppressWarnings("unchecked") // It reads what the tasks wrote.
  public static <T> void forEachLarge(JavaRDD<T> rdd, Consumer<T> receiver) {
    try (ResultStream stream = new ResultStream(rdd.map(Results::serialized))) {
      while (stream.hasMore()) {
        receiver.accept((T) new ObjectInputStream(stream).readObject());
      }
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("Could not read a task's result", e);
    }
  }

  private static byte[] serialized(Object element) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(element);
    }
    return bytes.toByteArray();
  }

  /** The bytes to plan for in one job's results: a third of the limit, as partitions differ. */
  public static long room(SparkContext context) {
    long limit = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return Math.max(1, Math.min(limit == 0 ? Long.MAX_VALUE : limit, Heap.limit() / 2) / 3);
  }

  /**
   * Merges an RDD's elements, of about so many bytes each, in their order. Many partitions are
   * merged on the executors first, so what reaches the driver does not grow with their number.
   */
  public static <T> Optional<T> reduce(JavaRDD<T> rdd, long bytes, Merger<T> merger) {
    JavaRDD<T> level = rdd.mapPartitions(items -> merged(items, merger).stream().iterator());
    List<Exchange<?>> exchanges = new ArrayList<>();
    while (level.getNumPartitions() > FAN_IN) {
      Exchange<Optional<T>> fewer =
          new Exchange<Optional<T>>(
              level,
              (level.getNumPartitions() + FAN_IN - 1) / FAN_IN,
              (T sum, BiConsumer<Integer, T> send) ->
                  send.accept(TaskContext.getPartitionId() / FAN_IN, sum),
              (target, parts) -> merged(parts.iterator(), merger));
      exchanges.add(fewer);
      level = fewer.output().flatMap(sum -> sum.stream().iterator());
    }
    try {
      // The driver merges each result as it arrives, so it never holds more than one job's.
      AtomicReference<T> sum = new AtomicReference<>();
      forEach(
          level,
          bytes * level.getNumPartitions(),
          bytes,
          part -> sum.updateAndGet(old -> old == null ? part : merger.apply(old, part)));
      return Optional.ofNullable(sum.get());
    } finally {
      exchanges.forEach(Exchange::close);
    }
  }

  private static <T> Optional<T> merged(Iterator<T> items, Merger<T> merger) {
    if (!items.hasNext()) {
      return Optional.empty();
    }
    T sum = items.next();
    while (items.hasNext()) {
      sum = merger.apply(sum, items.next());
    }
    return Optional.of(sum);
  }
}
