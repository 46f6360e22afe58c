package rankfill.internal.modelfolder;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.internal.model.Model;
import rankfill.internal.storage.FaultyDisk;

/** A load and a replacement take turns, in orders that a seed picks. */
class ConcurrentLoadTest {
  private static final Model OLD = RandomModels.draw(1, 6, 5, 2, true);
  private static final Model NEW = RandomModels.draw(2, 6, 5, 2, true);
  private static final int ORDERS = 200;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLoadGetsOneWholeModel(boolean atomicRenames) throws Exception {
    Path path = folder.resolve("model");
    RandomModels.save(OLD, path);
    int changes = new SteppedSave(path, atomicRenames).finish();
    Set<Double> seen = new HashSet<>();
    for (int seed = 0; seed < ORDERS; seed++) {
      ModelStore.save(new FaultyDisk().at(path), true, RandomModels.description(OLD), OLD);
      SteppedSave save = new SteppedSave(path, atomicRenames);
      save.advance(seed % changes);
      Random random = new Random(seed * 7919L);
      double eagerness = random.nextDouble();
      FaultyDisk reader = new FaultyDisk();
      reader.beforeLook =
          () -> save.advance(random.nextDouble() < eagerness ? random.nextInt(3) : 0);
      ModelStore.Stored stored = ModelStore.load(reader.at(path));
      save.finish();

      double mean = stored.metadata().mean();
      assertThat(stored.summary()).isEqualTo("{\"mean\":" + mean + "}");
      assertThat(stored.model().predict(3, 4)).isEqualTo((mean == 1 ? OLD : NEW).predict(3, 4));
      seen.add(mean);
    }
    assertThat(seen).containsExactlyInAnyOrder(1.0, 2.0);
  }

  /** A save of the new model that waits before each of its changes to the disk. */
  private static final class SteppedSave {
    private final Semaphore allowed = new Semaphore(0);
    private final Semaphore waiting = new Semaphore(0);
    private final FutureTask<Void> task;
    private volatile boolean done;
    private int changes;

    SteppedSave(Path path, boolean atomicRenames) {
      FaultyDisk disk = new FaultyDisk();
      disk.atomicRenames = atomicRenames;
      disk.beforeChange = this::await;
      task = new FutureTask<>(() -> save(disk, path));
      new Thread(task).start();
      waiting.acquireUninterruptibly();
    }

    private Void save(FaultyDisk disk, Path path) throws IOException {
      try {
        ModelStore.save(disk.at(path), true, RandomModels.description(NEW), NEW);
        return null;
      } finally {
        done = true;
        waiting.release();
      }
    }

    private void await() {
      waiting.release();
      allowed.acquireUninterruptibly();
    }

    synchronized void advance(int steps) {
      for (int step = 0; step < steps && !done; step++, changes++) {
        allowed.release();
        waiting.acquireUninterruptibly();
      }
    }

    /** Returns how many changes the save made. */
    int finish() throws Exception {
      advance(Integer.MAX_VALUE);
      task.get();
      return changes;
    }
  }
}
