package rankfill.internal.spark.engine;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.RowPass;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;

/**
 * Answers requests for the side whose factor is on the driver, such as the items. An item's entries
 * lie in many blocks, so every block sums its own, and those partial sums are added up.
 *
 * <p>The items are cut into ranges, called strips. For each strip, one task adds up all blocks'
 * sums in the order of the blocks. So the driver receives each total once, and its rounding does
 * not depend on the network.
 *
 * @param <F> the distributed side's rows
 */
record PartialSums<F>(
    JavaRDD<TwoWayBlock> blocks, JavaRDD<F> fixed, RowPass<?, F, ?> pass, int rows)
    implements EntrySums {
  /** The most that the blocks' sums for one strip take together in the task that adds them up. */
  private static final long BYTES_PER_REDUCER = 64L << 20;

  /** Less than this is not worth a task. */
  private static final long LEAST_BYTES_PER_REDUCER = 4L << 20;

  /** The dimensions of an answer. A stride of 0 means that it has no vectors. */
  private record AnswerShape(int stride, int tallies) implements Serializable {
    Answer blank(int rows) {
      return new Answer(
          new FloatMatrix(stride == 0 ? 0 : rows, stride), new double[rows], new long[tallies]);
    }
  }

  /** Equal cuts of the rows from {@code first} up to {@code end}. */
  private record Strips(int first, int end, int count) implements Serializable {
    static Strips of(JavaRDD<?> blocks, int first, int end, long bytes) {
      long all = bytes * blocks.getNumPartitions();
      long forCores =
          Math.min(blocks.context().defaultParallelism(), all / LEAST_BYTES_PER_REDUCER);
      long forRoom = Math.max(all / BYTES_PER_REDUCER, bytes / Results.room(blocks.context())) + 1;
      return new Strips(
          first, end, (int) Math.max(1, Math.min(end - first, Math.max(forCores, forRoom))));
    }

    int start(int strip) {
      return first + (int) ((long) (end - first) * strip / count);
    }
  }

  private record StripSums<T>(int number, T sums) {}

  /** The entries of each of so many rows. */
  static RowCounts counts(JavaRDD<TwoWayBlock> blocks, int rows) {
    long bytes = (long) Integer.BYTES * rows;
    Strips strips = Strips.of(blocks, 0, rows, bytes);
    JavaRDD<StripSums<RowCounts>> partial =
        blocks.flatMap(
            both -> {
              RowCounts counts = new RowCounts(both.block().columnCounts(rows));
              return Iterators.range(
                  0,
                  strips.count(),
                  s -> new StripSums<>(s, counts.slice(strips.start(s), strips.start(s + 1))));
            });
    return RowData.joined(
        added(
            partial,
            strips,
            bytes,
            (a, b) ->
                new RowCounts(
                    IntStream.range(0, a.counts().length)
                        .map(row -> a.get(row) + b.get(row))
                        .toArray())));
  }

  @Override
  public int group() {
    return rows;
  }

  @Override
  public void add(Request request, Answer answer) {
    AnswerShape shape =
        new AnswerShape(
            answer.vectors().rows() == 0 ? 0 : answer.vectors().stride(), answer.tallies().length);
    long bytes =
        (long) (request.end() - request.first()) * (Float.BYTES * shape.stride() + Double.BYTES);
    Strips strips = Strips.of(blocks, request.first(), request.end(), bytes);
    RowPass<?, F, ?> task = pass;
    int others = rows;
    try (Shared<Request> sent = new Shared<>(Partitions.context(blocks), request)) {
      JavaRDD<StripSums<Answer>> partial =
          Partitions.zip(blocks, fixed, (both, own) -> both.sumsForOthers(task, others, own))
              .flatMap(sums -> inStrips(sums, sent.value(), strips, shape));
      List<Answer> totals = added(partial, strips, bytes, Answer::add);
      for (int s = 0; s < strips.count(); s++) {
        addAt(
            strips.start(s) - request.first(),
            strips.start(s + 1) - strips.start(s),
            totals.get(s),
            answer);
      }
    }
  }

  private static <T> List<T> added(
      JavaRDD<StripSums<T>> partial, Strips strips, long bytes, Results.Merger<T> add) {
    try (Scratch scratch = new Scratch()) {
      return Results.collect(
          scratch.<StripSums<T>, T, T>exchange(
              partial,
              strips.count(),
              (strip, send) -> send.accept(strip.number(), strip.sums()),
              (strip, parts) -> parts.stream().reduce(add).orElseThrow()),
          bytes);
    }
  }

  /** One block's answer. Unless all rows are summed at once, only one strip is held at a time. */
  private static Iterator<StripSums<Answer>> inStrips(
      EntrySums sums, Request request, Strips strips, AnswerShape shape) {
    int count = request.end() - request.first();
    if (sums.group() < count) {
      return Iterators.range(
          0,
          strips.count(),
          s -> new StripSums<>(s, sum(sums, request, strips.start(s), strips.start(s + 1), shape)));
    }
    Answer all = shape.blank(count);
    sums.add(request, all);
    return Iterators.range(
        0,
        strips.count(),
        s ->
            new StripSums<>(
                s,
                all.slice(
                    strips.start(s) - request.first(), strips.start(s + 1) - request.first())));
  }

  /** One block's answer for some of a request's rows. */
  private static Answer sum(
      EntrySums sums, Request request, int first, int end, AnswerShape shape) {
    Answer strip = shape.blank(end - first);
    Answer group = shape.blank(sums.group());
    Answer sharingTallies = new Answer(group.vectors(), group.scalars(), strip.tallies());
    Answer withoutTallies = new Answer(group.vectors(), group.scalars(), new long[0]);
    for (int from = first; from < end; from += sums.group()) {
      int to = Math.min(end, from + sums.group());
      FloatMatrix[] tables = new FloatMatrix[request.vectors().length];
      for (int k = 0; k < tables.length; k++) {
        FloatMatrix table = request.vectors()[k];
        tables[k] =
            table.rows() == 0 ? table : table.slice(from - request.first(), to - request.first());
      }
      sums.add(new Request(request.round(), from, to, tables), sharingTallies.cleared());
      addAt(from - first, to - from, withoutTallies, strip);
    }
    return strip;
  }

  /** Adds so many rows of a part to a larger answer, from one of its rows on. */
  private static void addAt(int row, int count, Answer part, Answer whole) {
    int stride = whole.vectors().rows() == 0 ? 0 : whole.vectors().stride();
    float[] cells = whole.vectors().data();
    float[] more = part.vectors().data();
    for (int k = 0; k < count * stride; k++) {
      cells[row * stride + k] += more[k];
    }
    for (int k = 0; k < count && whole.scalars().length > 0; k++) {
      whole.scalars()[row + k] += part.scalars()[k];
    }
    for (int k = 0; k < part.tallies().length; k++) {
      whole.tallies()[k] += part.tallies()[k];
    }
  }
}
