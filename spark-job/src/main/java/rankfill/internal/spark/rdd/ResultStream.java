package rankfill.internal.spark.rdd;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Iterators;

/**
 * Brings results of any size to the driver, as a stream of the bytes of an RDD's arrays, in order.
 * The executors make all arrays at once and keep them on disk, and the driver fetches a few at a
 * time. So no job passes {@code spark.driver.maxResultSize}, and the driver holds little.
 */
public final class ResultStream extends InputStream {
  /** Under Kryo, a task's result may not pass 64 MB. */
  private static final long MOST_PER_JOB = 32L << 20;

  private static final int LONGEST_PAGE = 1 << 20;

  private final JavaRDD<byte[]> pages;
  private final long room;
  private final Deque<Page> unfetched = new ArrayDeque<>();
  private final Deque<ByteArrayInputStream> fetched = new ArrayDeque<>();

  private record Page(int partition, int number, int length) implements Serializable {}

  public ResultStream(JavaRDD<byte[]> arrays) {
    room = Math.min(MOST_PER_JOB, Results.room(arrays.context()));
    int longest = (int) Math.min(LONGEST_PAGE, room);
    pages =
        arrays
            .flatMap(
                bytes ->
                    Iterators.range(
                        0,
                        (int) ((bytes.length + longest - 1L) / longest),
                        k ->
                            Arrays.copyOfRange(
                                bytes,
                                k * longest,
                                (int) Math.min(bytes.length, (k + 1L) * longest))))
            .setName("Rankfill results")
            .persist(StorageLevel.DISK_ONLY());
    boolean listed = false;
    try {
      Results.forEach(
          pages.mapPartitions(some -> List.of(list(some)).iterator()), 0, unfetched::addAll);
      listed = true;
    } finally {
      if (!listed) {
        close();
      }
    }
  }

  private static List<Page> list(Iterator<byte[]> partition) {
    List<Page> listed = new ArrayList<>();
    partition.forEachRemaining(
        page -> listed.add(new Page(TaskContext.getPartitionId(), listed.size(), page.length)));
    return listed;
  }

  @Override
  public int read() {
    return hasMore() ? fetched.getFirst().read() : -1;
  }

  @Override
  public int read(byte[] buffer, int at, int length) {
    return length == 0 ? 0 : hasMore() ? fetched.getFirst().read(buffer, at, length) : -1;
  }

  boolean hasMore() {
    if (!fetched.isEmpty() && fetched.getFirst().available() == 0) {
      fetched.removeFirst();
    }
    if (fetched.isEmpty() && !unfetched.isEmpty()) {
      fetch();
    }
    return !fetched.isEmpty();
  }

  private void fetch() {
    Set<Page> wanted = new LinkedHashSet<>();
    for (long bytes = 0;
        !unfetched.isEmpty()
            && (wanted.isEmpty() || bytes + unfetched.getFirst().length() <= room); ) {
      Page page = unfetched.removeFirst();
      wanted.add(page);
      bytes += page.length() + (page.number() == 0 ? Results.BYTES_PER_TASK : 0);
    }
    int[] partitions = wanted.stream().mapToInt(Page::partition).distinct().toArray();
    for (List<byte[]> part :
        pages.mapPartitions(some -> select(some, wanted)).collectPartitions(partitions)) {
      part.forEach(page -> fetched.add(new ByteArrayInputStream(page)));
    }
    if (fetched.size() != wanted.size()) {
      throw Failures.changedInput();
    }
  }

  private static Iterator<byte[]> select(Iterator<byte[]> partition, Set<Page> wanted) {
    int own = TaskContext.getPartitionId();
    int last =
        wanted.stream()
            .filter(page -> page.partition() == own)
            .mapToInt(Page::number)
            .max()
            .orElse(-1);
    List<byte[]> selected = new ArrayList<>();
    for (int number = 0; number <= last && partition.hasNext(); number++) {
      byte[] page = partition.next();
      if (wanted.contains(new Page(own, number, page.length))) {
        selected.add(page);
      }
    }
    return selected.iterator();
  }

  @Override
  public void close() {
    Cleanup.uncache(pages);
  }
}
