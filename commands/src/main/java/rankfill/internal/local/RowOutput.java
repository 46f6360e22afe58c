package rankfill.internal.local;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import rankfill.core.internal.Workers;
import rankfill.internal.backend.Output;
import rankfill.internal.parquet.RowWriter;
import rankfill.internal.rows.Csv;
import rankfill.internal.rows.ParquetRows;
import rankfill.internal.rows.ResultRows;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;

/** Writes rows in their order, while all threads make the next few parts of them. */
final class RowOutput {
  /** The pages of a part that are made ahead. The rest of a long part is made as it is written. */
  private static final int PAGES_AHEAD = 16;

  private static final int ROWS_PER_PAGE = 1 << 13;

  private final List<ResultRows> all;
  private final Workers workers;
  private final DoubleConsumer progress;

  private interface Sink<P> {
    void accept(P page) throws IOException;
  }

  private record Begun<P>(List<P> pages, Iterator<Object[]> rest) {}

  /** Takes one or more sets of rows with the same fields. */
  RowOutput(List<ResultRows> all, Workers workers, DoubleConsumer progress) {
    this.all = all;
    this.workers = workers;
    this.progress = progress;
  }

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
          RowOutput::page,
          page -> {
            for (Object[] row : page) {
              writer.add(row);
            }
          });
    }
  }

  private static List<Object[]> page(Iterator<Object[]> rows) {
    List<Object[]> page = new ArrayList<>();
    while (page.size() < ROWS_PER_PAGE && rows.hasNext()) {
      page.add(rows.next());
    }
    return page;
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
    List<P> pages = new ArrayList<>();
    while (pages.size() < PAGES_AHEAD && rows.hasNext()) {
      pages.add(pack.apply(rows));
    }
    return new Begun<>(pages, rows);
  }
}
