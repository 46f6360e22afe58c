package rankfill.benchmarks.cold;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.core.Recommender;
import rankfill.internal.json.Records;

/**
 * Clients ask for top-10 lists without a pause. Every reply must be, to the last digit, the list of
 * one of the models.
 */
@Command(
    name = "serve",
    description = "Load a server with 32 clients, and replace its model 5 times.")
public final class Serve implements Measurement {
  private static final RandomModel MODEL = new RandomModel(2000, 10_000, 32);
  private static final int CLIENTS = 32;
  private static final int REPLACEMENTS = 5;

  @Option(names = "--seconds", description = "How long the load lasts. Default: 60.")
  private int seconds = 60;

  /** For each user, the seed of the model that gives each right reply. */
  private final List<Map<String, Integer>> expected = new ArrayList<>();

  private final Set<Integer> modelsSeen = ConcurrentHashMap.newKeySet();
  private final AtomicLong failed = new AtomicLong();
  private final AtomicLong wrong = new AtomicLong();

  @Override
  public void run() throws Exception {
    try (Processes shell = new Processes()) {
      Path folder = shell.folder.resolve("model");
      for (int user = 0; user < MODEL.users(); user++) {
        expected.add(new HashMap<>());
      }
      for (int seed = REPLACEMENTS; seed >= 0; seed--) {
        MODEL.save(seed, folder);
        expect(Recommender.open(folder), seed);
      }
      Process server = shell.builder(Processes.LAUNCHER, "serve --model model --port 0").start();
      try {
        report(load(URI.create(server.inputReader().readLine()), folder));
      } finally {
        server.destroy();
        server.waitFor();
      }
    }
  }

  private void expect(Recommender model, int seed) {
    for (int user = 0; user < MODEL.users(); user++) {
      List<String> items =
          model.recommend(user, 10).stream()
              .map(item -> Records.write(item).replace("\"id\"", "\"item\""))
              .toList();
      expected.get(user).put("{\"items\":[" + String.join(",", items) + "]}", seed);
    }
  }

  /** Returns the nanoseconds of every request, sorted. */
  private long[] load(URI server, Path folder) throws Exception {
    long start = System.nanoTime();
    long end = start + seconds * 1_000_000_000L;
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try {
      List<Future<LongStream>> clients = new ArrayList<>();
      for (int k = 0; k < CLIENTS; k++) {
        Random random = new Random(k);
        clients.add(threads.submit(() -> ask(server, random, end)));
      }
      for (int seed = 1; seed <= REPLACEMENTS; seed++) {
        long due = start + (end - start) * seed / (REPLACEMENTS + 1);
        Thread.sleep(Math.max(0, (due - System.nanoTime()) / 1_000_000));
        MODEL.save(seed, folder);
      }
      LongStream all = LongStream.empty();
      for (Future<LongStream> client : clients) {
        all = LongStream.concat(all, client.get());
      }
      return all.sorted().toArray();
    } finally {
      threads.shutdownNow();
    }
  }

  /** On a bare socket, because the JDK's clients would hide a failure by trying again. */
  private LongStream ask(URI server, Random random, long end) {
    LongStream.Builder nanos = LongStream.builder();
    while (System.nanoTime() - end < 0) {
      try (Socket socket = new Socket(server.getHost(), server.getPort())) {
        socket.setSoTimeout(10_000);
        BufferedReader in =
            new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
        for (long began = System.nanoTime(); began - end < 0; began = System.nanoTime()) {
          int user = random.nextInt(MODEL.users());
          String request = "GET /recommend?user=" + user + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
          socket.getOutputStream().write(request.getBytes(US_ASCII));
          Integer seed = expected.get(user).get(body(in));
          nanos.add(System.nanoTime() - began);
          if (seed == null) {
            wrong.incrementAndGet();
          } else {
            modelsSeen.add(seed);
          }
        }
      } catch (IOException e) {
        failed.incrementAndGet();
      }
    }
    return nanos.build();
  }

  private static String body(BufferedReader in) throws IOException {
    if (!line(in).startsWith("HTTP/1.1 200")) {
      throw new IOException("The status is not 200.");
    }
    String header;
    do {
      header = line(in);
    } while (!header.isEmpty());
    return line(in);
  }

  private static String line(BufferedReader in) throws IOException {
    String line = in.readLine();
    if (line == null) {
      throw new EOFException();
    }
    return line;
  }

  private void report(long[] nanos) {
    new MarkdownTable(
            "Top 10 of " + MODEL.items() + " items at rank " + MODEL.rank() + ", over HTTP",
            "Requests a second",
            "Median, ms",
            "99th percentile, ms",
            "Failed",
            "Of no model",
            "Models seen")
        .row(
            nanos.length / seconds,
            MarkdownTable.fixed(nanos[nanos.length / 2] / 1e6, 1),
            MarkdownTable.fixed(nanos[(int) (0.99 * nanos.length)] / 1e6, 1),
            failed,
            wrong,
            modelsSeen.size() + " of " + (REPLACEMENTS + 1));
  }
}
