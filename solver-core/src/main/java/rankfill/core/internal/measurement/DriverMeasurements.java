package rankfill.core.internal.measurement;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;

/** The engine that keeps the blocks in this JVM. There is at least one. */
public record DriverMeasurements(
    List<MeasurementBlock> blocks, int users, int items, Workers workers)
    implements MeasurementEngine {
  /** Cuts the measurements into blocks. */
  public static DriverMeasurements of(MeasurementBlock all, int users, int items, Workers workers) {
    int count = MeasurementBlock.countFor(all.terms(), users, items);
    long size = all.size();
    return new DriverMeasurements(
        IntStream.range(0, count)
            .mapToObj(b -> all.slice((int) (size * b / count), (int) (size * (b + 1) / count)))
            .toList(),
        users,
        items,
        workers);
  }

  @Override
  public int size(Side side) {
    return side == Side.USERS ? users : items;
  }

  /** Holds only one result for each thread at a time. */
  @Override
  public <F, R> R reduce(F shared, long bytes, BlockTask<F, R> task, Rows.Merge<R> merge) {
    R sum = null;
    for (int first = 0; first < blocks.size(); first += workers.threads()) {
      List<MeasurementBlock> batch =
          blocks.subList(first, Math.min(blocks.size(), first + workers.threads()));
      for (R part : workers.map(batch.size(), b -> task.run(batch.get(b), shared))) {
        sum = sum == null ? part : merge.merge(sum, part);
      }
    }
    return requireNonNull(sum);
  }
}
