package rankfill.internal.spark.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.internal.spark.rdd.Cleanup;
import rankfill.internal.spark.rdd.Shared;

/**
 * Tracks what the executors hold for a solver's rows, and frees what is no longer needed.
 *
 * <p>Each iteration computes its rows from the previous ones, so their lineage would grow without
 * end. Kept rows are therefore local checkpoints: once they are computed, their lineage is cut, and
 * what they were made from can be freed. In return they cannot be recomputed, so the loss of an
 * executor sends the fit back to its last checkpoint.
 */
final class KeptRows {
  private final Side side;
  private final Ranges ranges;
  private final Set<Resource> held = new LinkedHashSet<>();
  private final List<Resource> pinned = new ArrayList<>();
  private @Nullable RowCheckpoints checkpoints;

  /** A cached RDD or a broadcast. */
  static final class Resource {
    private final Runnable release;
    private final @Nullable JavaRDD<?> rdd;
    private List<Resource> sources;

    private Resource(Runnable release, @Nullable JavaRDD<?> rdd, List<Resource> sources) {
      this.release = release;
      this.rdd = rdd;
      this.sources = sources;
    }

    /** Adds this, and whatever it still has to be computed from. */
    private void addTo(Set<Resource> needed) {
      if (rdd != null && rdd.isCheckpointed()) {
        sources = List.of();
      }
      if (needed.add(this)) {
        sources.forEach(source -> source.addTo(needed));
      }
    }
  }

  KeptRows(Side side, Ranges ranges) {
    this.side = side;
    this.ranges = ranges;
  }

  /** Whether a job failed for want of a local checkpoint, which Spark says only in words. */
  static boolean wereLost(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (String.valueOf(cause.getMessage()).contains("Checkpoint block rdd_")) {
        return true;
      }
    }
    return false;
  }

  Side side() {
    return side;
  }

  Ranges ranges() {
    return ranges;
  }

  RowCheckpoints checkpoints() {
    return requireNonNull(checkpoints);
  }

  void saveTo(RowCheckpoints folder) {
    checkpoints = folder;
  }

  Resource broadcast(Shared<?> shared) {
    return hold(new Resource(shared::close, null, List.of()));
  }

  Resource cached(JavaRDD<?> rdd, List<Resource> sources) {
    rdd.rdd().localCheckpoint();
    return hold(new Resource(() -> Cleanup.dropCheckpoint(rdd), rdd, sources));
  }

  private Resource hold(Resource resource) {
    held.add(resource);
    return resource;
  }

  void pin(Resource resource) {
    pinned.add(resource);
  }

  void releaseAllBut(List<Rows<?>> live) {
    Set<Resource> needed = new HashSet<>();
    pinned.forEach(resource -> resource.addTo(needed));
    for (Rows<?> rows : live) {
      if (rows instanceof ExecutorRows<?> distributed) {
        distributed.needs().forEach(resource -> resource.addTo(needed));
      }
    }
    held.stream()
        .filter(resource -> !needed.contains(resource))
        .forEach(resource -> resource.release.run());
    held.retainAll(needed);
  }

  void releaseAll() {
    pinned.clear();
    releaseAllBut(List.of());
  }
}
