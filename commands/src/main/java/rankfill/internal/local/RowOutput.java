package rankfill.internal.local;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.Workers;
import rankfill.internal.backend.Output;
import rankfill.internal.parquet.RowWriter;
import rankfill.internal.rows.Csv;
import rankfill.internal.rows.ParquetRows;
import rankfill.internal.rows.ResultRows;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;

/**
 * Writes rows in their order, while all threads make the next few parts of them.
 *
 * @param all one or more sets of rows with the same fields
 */
record RowOutput(List<ResultRows> all, Workers workers, DoubleConsumer progress) {
  /** The pages of a part that are made ahead. The rest of a long part is made as it is written. */
  private static final int PAGES_AHEAD = 16;

  private static final int ROWS_PER_PAGE = 1 << 13;

  private interface Sink<P> {
    void accept(P page) throws IOException;
  }

  private record Begun<P>(List<P> pages, Iterator<Object[]> rest) {}

  void writeTo(Output output) throws IOException {
    if (output.kind() == Output.Kind.FILE) {
      output.write(this::writeCsv);
      return;
    }
    Replacement.publishFolder(
        output.folder(),
        staging -> {
          if (output.kind() == Output.Kind.PARQUET) {
            writeParquet(staging.child("part-00000.parquet"));
          } else {
            try (OutputStream out = staging.child("part-00000.csv").create()) {
              writeCsv(out);
            }
          }
          staging.child("_SUCCESS").writeText("");
        });
  }

  private void writeCsv(OutputStream out) throws IOException {
    out.write(Csv.header(all.get(0).fields()));
    drain(Csv::page, out::write);
  }

  private void writeParquet(Location file) throws IOException {
    try (RowWriter writer = ParquetRows.writer(file, all.get(0).fields())) {
      drain(
          rows -> Iterators.take(rows, ROWS_PER_PAGE),
          page -> {
            for (Object[] row : page) {
              writer.add(row);
            }
          });
    }
  }

  private <P> void drain(Function<Iterator<Object[]>, P> pack, Sink<P> sink) throws IOException {
    int round = 2 * workers.threads();
    for (int k = 0; k < all.size(); k++) {
      ResultRows rows = all.get(k);
      for (int done = 0; done < rows.parts(); done += round) {
        int first = done;
        progress.accept((k + (double) done / rows.parts()) / all.size());
        int count = Math.min(round, rows.parts() - first);
        for (Begun<P> part : workers.map(count, p -> begin(rows.part().make(first + p), pack))) {
          for (P page : part.pages) {
            sink.accept(page);
          }
          while (part.rest.hasNext()) {
            sink.accept(pack.apply(part.rest));
          }
        }
      }
    }
  }

  private static <P> Begun<P> begin(Iterator<Object[]> rows, Function<Iterator<Object[]>, P> pack) {
    return new Begun<>(Iterators.take(Iterators.batches(rows, pack), PAGES_AHEAD), rows);
  }
}
