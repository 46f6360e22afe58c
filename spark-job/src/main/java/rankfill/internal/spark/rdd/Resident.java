package rankfill.internal.spark.rdd;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Lets threads work on a cached RDD without a Spark job, whose start and end leave the cores idle.
 * That is possible in local mode, while Spark keeps every partition's one element in this JVM's
 * heap. The references are weak, so Spark remains free to spill or drop a partition.
 */
public final class Resident<T> {
  /** An element that two tasks in a row saw is cached as an object, and was not read anew. */
  private record Sighting<T>(WeakReference<T> element, boolean repeated) {}

  private final Map<Integer, Sighting<T>> sightings = new ConcurrentHashMap<>();
  private final int partitions;

  public Resident(int partitions) {
    this.partitions = partitions;
  }

  /** Notes what a task in this JVM found in its partition. */
  @SuppressWarnings("ReferenceEquality")
  public void saw(int partition, T element) {
    sightings.compute(
        partition,
        (number, last) ->
            new Sighting<>(
                new WeakReference<>(element), last != null && last.element.get() == element));
  }

  /** Every partition's element in order, or nothing if a job has to get them. */
  public Optional<List<T>> all() {
    List<T> elements = new ArrayList<>();
    for (int partition = 0; partition < partitions; partition++) {
      Sighting<T> last = sightings.get(partition);
      T element = last != null && last.repeated ? last.element.get() : null;
      if (element == null) {
        return Optional.empty();
      }
      elements.add(element);
    }
    return Optional.of(elements);
  }
}
