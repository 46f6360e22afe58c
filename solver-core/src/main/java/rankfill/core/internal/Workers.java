package rankfill.core.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/** A pool of threads for the work that runs in this JVM. The calling thread takes part. */
public final class Workers implements AutoCloseable {
  /** Rows per piece of dense work. It is fixed, so that sums do not depend on the thread count. */
  private static final int STRIP = 1024;

  /** Runs every task on the calling thread. It starts no others, so it needs no closing. */
  public static final Workers ONE_THREAD = new Workers(1);

  private final int threads;
  private final ExecutorService pool;

  /** Work on the rows from {@code from} up to {@code to}. */
  public interface Strip<R> {
    R run(int from, int to);
  }

  /** The same without a result. */
  public interface StripAction {
    void run(int from, int to);
  }

  public Workers(int threads) {
    this.threads = threads;
    this.pool =
        Executors.newCachedThreadPool(
            task -> {
              Thread thread = new Thread(task, "rankfill-worker");
              thread.setDaemon(true);
              return thread;
            });
  }

  public int threads() {
    return threads;
  }

  /** Runs tasks 0 to {@code count - 1} and returns their results in order. */
  public <R> List<R> map(int count, IntFunction<R> task) {
    List<R> results = new ArrayList<>(Collections.nCopies(count, null));
    forEach(count, i -> results.set(i, task.apply(i)));
    return results;
  }

  /** Runs a task on each strip of consecutive rows and returns the results in order. */
  public <R> List<R> strips(int rows, Strip<R> task) {
    return map(
        (rows + STRIP - 1) / STRIP, i -> task.run(i * STRIP, Math.min(rows, (i + 1) * STRIP)));
  }

  /** Adds up, in strip order, the arrays of the given length that the strips return. */
  public double[] sum(int rows, int length, Strip<double[]> task) {
    double[] total = new double[length];
    for (double[] part : strips(rows, task)) {
      for (int k = 0; k < length; k++) {
        total[k] += part[k];
      }
    }
    return total;
  }

  /** Runs tasks 0 to {@code count - 1}. When one fails, none is left running. */
  public void forEach(int count, IntConsumer task) {
    AtomicInteger next = new AtomicInteger();
    Runnable drain =
        () -> {
          try {
            for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
              task.accept(i);
            }
          } finally {
            next.set(count);
          }
        };
    CompletableFuture<?>[] helpers =
        new CompletableFuture<?>[Math.max(0, Math.min(threads, count) - 1)];
    Arrays.setAll(helpers, i -> CompletableFuture.runAsync(drain, pool));
    try {
      drain.run();
    } finally {
      join(helpers);
    }
  }

  private static void join(CompletableFuture<?>[] helpers) {
    try {
      CompletableFuture.allOf(helpers).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  @Override
  public void close() {
    pool.shutdown();
  }

  /** Runs a task on each strip of consecutive rows. */
  public void forStrips(int rows, StripAction task) {
    forEach((rows + STRIP - 1) / STRIP, i -> task.run(i * STRIP, Math.min(rows, (i + 1) * STRIP)));
  }
}
