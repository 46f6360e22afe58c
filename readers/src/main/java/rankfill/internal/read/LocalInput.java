package rankfill.internal.read;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.Workers;
import rankfill.core.internal.model.IdType;
import rankfill.internal.ids.Chunk;

/**
 * An input that has been read on this JVM's threads.
 *
 * @param chunks in the input's order; none is empty
 */
public record LocalInput(List<Chunk> chunks, InputSummary summary) {
  private static final long SMALLEST_SPLIT = 1 << 20;
  private static final long LARGEST_SPLIT = 128 << 20;

  /**
   * Reads all splits.
   *
   * @param progress hears the share of the bytes that has been read, from any of the threads
   */
  public static LocalInput read(InputPlan plan, int threads, DoubleConsumer progress) {
    // Every split has id tables of its own, so there are as few as keep all threads busy.
    long rounds = plan.bytes() / (threads * LARGEST_SPLIT) + 1;
    long size = Math.max(SMALLEST_SPLIT, plan.bytes() / (threads * rounds) + 1);
    return read(plan, size, threads, progress);
  }

  static LocalInput read(InputPlan plan, long splitBytes, int threads, DoubleConsumer progress) {
    List<TextSplit> splits = plan.splits(splitBytes);
    List<EntryBatch> batches = new ArrayList<>();
    AtomicLong bytesRead = new AtomicLong();
    double bytes = plan.bytes();
    try (Workers workers = new Workers(threads)) {
      workers
          .map(
              splits.size(),
              s -> {
                try (TextSplit.BatchReader reader =
                    splits
                        .get(s)
                        .read(more -> progress.accept(bytesRead.addAndGet(more) / bytes))) {
                  return Iterators.toList(reader);
                }
              })
          .forEach(batches::addAll);
    }
    List<Tally> tallies = batches.stream().map(EntryBatch::tally).toList();
    if (plan.needsWholeTexts(splits, tallies)) {
      batches.clear();
      return read(plan, InputPlan.WHOLE, threads, progress);
    }
    return of(batches, plan.summarize(splits, tallies));
  }

  /** Joins the batches of a table whose id fields have these types. */
  public static LocalInput of(
      List<EntryBatch> batches, TypedRows reader, IntFunction<IdType> types) {
    return of(batches, reader.summarize(batches.stream().map(EntryBatch::tally).toList(), types));
  }

  private static LocalInput of(List<EntryBatch> batches, InputSummary summary) {
    List<Chunk> chunks =
        batches.stream().map(EntryBatch::chunk).filter(c -> c.entries.size() > 0).toList();
    return new LocalInput(
        chunks,
        summary.withLookalikes(
            odd -> chunks.stream().map(odd::in).reduce(new Lookalikes(), Lookalikes::merge)));
  }
}
