package rankfill.internal.io;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;

/**
 * The lines of a text that start from byte {@code from} up to byte {@code to}.
 *
 * @param index its place among the input's splits
 */
record Split(int index, Source source, Layout layout, long from, long to) implements Serializable {
  /** Reads lazily, inside a task. */
  Iterator<Batch> read(Configuration hadoop, boolean skipBadRows) {
    try {
      // From one byte earlier, so that the first, partial line is never one that starts at `from`.
      InputStream in = source.open(hadoop, Math.max(0, from - 1));
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close(in));
      return new Reading(in, skipBadRows);
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  private static void close(InputStream in) {
    try {
      in.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private final class Reading implements Iterator<Batch> {
    private final InputStream in;
    private final Lines lines;
    private final Layout.Parser parser;
    private final boolean skipBadRows;
    private final long origin = from == 0 ? source.mark() : from - 1;
    private final long borrowed = from == 0 ? 0 : 1;
    private final long unread = from == 0 ? layout.preamble() : 1;
    private boolean done;

    Reading(InputStream in, boolean skipBadRows) {
      this.in = in;
      this.skipBadRows = skipBadRows;
      lines = new Lines(in);
      parser = layout.parser(lines);
    }

    @Override
    public boolean hasNext() {
      return !done;
    }

    @Override
    public Batch next() {
      Batch batch = new Batch();
      try {
        while (!done && batch.open()) {
          readLine(batch);
        }
      } catch (UncheckedIOException e) {
        throw source.unreadable(requireNonNull(e.getCause()));
      }
      done |= batch.tally.fatal;
      if (done) {
        close(in);
        batch.tally.lines = lines.count - borrowed;
      }
      batch.tally.split = index;
      batch.tally.legacy = lines.legacy;
      batch.tally.joined = lines.joined;
      return batch.finish();
    }

    private void readLine(Batch batch) {
      try {
        done = origin + lines.position() >= to || !lines.next();
        if (!done && lines.count > unread && lines.first() != 0 && parser.parse(batch)) {
          batch.tally.rows++;
        }
      } catch (BadRow bad) {
        batch.tally.rows++;
        batch.reject(bad, lines.number - borrowed, lines::text, skipBadRows);
      }
    }
  }
}
