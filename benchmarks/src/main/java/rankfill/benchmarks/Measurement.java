package rankfill.benchmarks;

import java.util.concurrent.Callable;

/** One command of the benchmarks. */
public interface Measurement extends Callable<Integer> {
  void run() throws Exception;

  @Override
  default Integer call() throws Exception {
    run();
    return 0;
  }
}
