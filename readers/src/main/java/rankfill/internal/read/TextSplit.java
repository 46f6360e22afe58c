package rankfill.internal.read;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.layout.TextLayout;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Source;
import rankfill.internal.read.source.StoredBytes;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.PlainLines;

/**
 * The lines of a text that start from byte {@code from} up to byte {@code to}: one task's work.
 *
 * @param index its place among the input's splits
 */
public record TextSplit(
    int index, Source source, TextLayout layout, ReadOptions options, long from, long to)
    implements Serializable {
  private static final int LINES_BETWEEN_REPORTS = 1 << 16;

  /** Fewer bytes than this are not worth an estimate of their lines. */
  private static final int SMALLEST_RESERVED = 1 << 17;

  /**
   * Reads lazily.
   *
   * @param progress hears now and then how many more bytes of storage have been read
   */
  public BatchReader read(LongConsumer progress) {
    try {
      // From one byte earlier, so that the first, partial line is never one that starts at `from`.
      return new BatchReader(source.open(Math.max(0, from - 1)), progress);
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  /** A split's batches, of which there is at least one. It closes itself after the last. */
  public final class BatchReader implements Iterator<EntryBatch>, AutoCloseable {
    private final StoredBytes.Text in;
    private final LongConsumer progress;
    private final Lines lines;
    private final TextLayout.Parser parser;
    private final @Nullable PlainLines plain;
    private final long origin = from == 0 ? source.mark() : from - 1;
    private final long borrowed = from == 0 ? 0 : 1;
    private final long unread = from == 0 ? layout.preamble() : 1;
    private long reported;
    private boolean done;

    private BatchReader(StoredBytes.Text in, LongConsumer progress) {
      this.in = in;
      this.progress = progress;
      lines = new Lines(in);
      parser = layout.parser(lines);
      plain = parser.plain();
    }

    @Override
    public boolean hasNext() {
      return !done;
    }

    @Override
    public EntryBatch next() {
      EntryBatch batch = new EntryBatch(options);
      Tally tally = batch.tally();
      try {
        if (plain != null && source.seekable()) {
          reserve(batch, plain);
        }
        while (!done && batch.room() > 0) {
          readSome(batch);
          report();
        }
      } catch (UncheckedIOException e) {
        throw source.unreadable(requireNonNull(e.getCause()));
      }
      done |= tally.fatal;
      if (done) {
        close();
        tally.lines = lines.count - borrowed;
      }
      tally.split = index;
      tally.legacy = lines.legacy;
      tally.joined = lines.joined;
      return batch.finish();
    }

    private void reserve(EntryBatch batch, PlainLines plain) {
      readLine(batch);
      long left = Math.min(to, source.length()) - origin - lines.position();
      // Sorted ids are shortest at the top, so lines are fewer than they seem from there.
      double share = from == 0 && lines.count == 1 ? 0.6 : 1.05;
      if (left > SMALLEST_RESERVED) {
        batch.reserve((long) (share * left / plain.lineLength()) + 2);
      }
    }

    private void readSome(EntryBatch batch) {
      long stop = lines.count + LINES_BETWEEN_REPORTS;
      while (!done && lines.count < stop && batch.room() > 0) {
        // The line that is not plain, or that needs the buffer refilled, is read with care.
        readLine(batch);
        for (int count = PlainLines.RUN;
            plain != null && !done && lines.count >= unread && count == PlainLines.RUN; ) {
          count = plain.read(batch.room(), to - origin);
          batch.entries(plain, count);
        }
      }
    }

    private void readLine(EntryBatch batch) {
      try {
        done = origin + lines.position() >= to || !lines.next();
        if (!done && lines.count > unread && lines.first() != 0 && parser.parse(batch)) {
          batch.tally().rows++;
        }
      } catch (BadRow bad) {
        batch.tally().rows++;
        batch.reject(bad, lines.number - borrowed, lines.text(), options.skipBadRows);
      }
    }

    private void report() {
      long size = Math.min(to, source.length()) - from;
      long read = done ? size : Math.min(size, in.stored());
      progress.accept(read - reported);
      reported = read;
    }

    @Override
    public void close() {
      try {
        in.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
