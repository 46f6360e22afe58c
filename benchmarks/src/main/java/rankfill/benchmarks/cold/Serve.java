package rankfill.benchmarks.cold;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.core.ListRequest;
import rankfill.core.Recommender;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Model;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.storage.LocalLocation;
import rankfill.server.Answers;

/**
 * Clients ask for top-10 lists without a pause. In turns of one second, they send plain requests,
 * and a mix with filters and histories. Every reply must be, to the last digit, the list that
 * {@link Recommender} gives for one of the models.
 */
@Command(
    name = "serve",
    description = "Load a server with 32 clients, and replace its model 5 times.")
public final class Serve implements Measurement {
  private static final RandomModel MODEL = new RandomModel(2000, 10_000, 32);
  private static final int CLIENTS = 32;
  private static final int REPLACEMENTS = 5;
  private static final int REQUESTS = 1000;
  private static final long SECOND = 1_000_000_000L;

  @Option(names = "--seconds", description = "How long the load lasts. Default: 60.")
  private int seconds = 60;

  @Option(names = "--model", description = "Serve this model, and do not replace it.")
  private @Nullable Path given;

  private final Set<Integer> modelsSeen = ConcurrentHashMap.newKeySet();
  private final AtomicLong failed = new AtomicLong();
  private final AtomicLong wrong = new AtomicLong();

  /** A request as it is sent, with the seed of the model that gives each right reply. */
  private record KnownRequest(ListRequest request, byte[] bytes, Map<String, Integer> replies) {}

  /** Some requests, and how long each answer to one of them took once the server was warm. */
  private record RequestMix(String name, List<KnownRequest> requests, Queue<Long> nanos) {}

  @Override
  public void run() throws Exception {
    try (Processes shell = new Processes()) {
      Path folder = given == null ? shell.folder.resolve("model") : given.toAbsolutePath();
      int replacements = given == null ? REPLACEMENTS : 0;
      List<RequestMix> mixes = List.of();
      for (int seed = replacements; seed >= 0; seed--) {
        if (given == null) {
          MODEL.save(seed, folder);
        }
        mixes = mixes.isEmpty() ? mixes(ModelStore.load(new LocalLocation(folder)).model()) : mixes;
        expect(mixes, Recommender.open(folder), seed);
      }
      Process server = shell.builder(Processes.LAUNCHER, "serve --port 0 --model", folder).start();
      try {
        load(URI.create(server.inputReader().readLine()), mixes, folder, replacements);
        report(mixes, Recommender.open(folder), replacements);
      } finally {
        server.destroy();
        server.waitFor();
      }
    }
  }

  /**
   * The mix has four kinds in equal shares: a plain request; one with 200 allowed items and 20
   * excluded; a known user with 5 fresh events; and a new user with 20 events and such a filter.
   */
  private static List<RequestMix> mixes(Model model) {
    Random random = new Random(0);
    List<KnownRequest> plain = new ArrayList<>();
    List<KnownRequest> mixed = new ArrayList<>();
    for (int k = 0; k < REQUESTS; k++) {
      ListRequest anyone = ListRequest.top(10);
      ListRequest user = anyone.forUser(ids(model, Side.USERS, 1, random).get(0));
      List<ListRequest.Event> events =
          ids(model, Side.ITEMS, 20, random).stream()
              .map(item -> new ListRequest.Event(item, 1.0 + random.nextInt(5)))
              .toList();
      ListRequest request =
          switch (k % 4) {
            case 0, 1 -> user;
            case 2 -> user.withHistory(events.subList(0, 5));
            default -> anyone.withHistory(events);
          };
      if (k % 2 == 1) {
        request =
            request
                .onlyItems(ids(model, Side.ITEMS, 200, random))
                .exclude(ids(model, Side.ITEMS, 20, random));
      }
      plain.add(known(user));
      mixed.add(known(request));
    }
    return List.of(
        new RequestMix("Plain", plain, new ConcurrentLinkedQueue<>()),
        new RequestMix("With filters and histories", mixed, new ConcurrentLinkedQueue<>()));
  }

  private static List<Object> ids(Model model, Side side, int count, Random random) {
    return random.ints(count, 0, model.ids(side).size()).mapToObj(i -> model.id(side, i)).toList();
  }

  private static KnownRequest known(ListRequest request) {
    String text;
    if (request.items() == null && request.history().isEmpty()) {
      String user = URLEncoder.encode(String.valueOf(request.user()), UTF_8);
      text = "GET /recommend?user=" + user + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
    } else {
      Map<String, @Nullable Object> keys = new HashMap<>();
      keys.put("user", request.user());
      keys.put("history", request.history());
      keys.put("items", request.items());
      keys.put("exclude", request.excluded());
      String body = Records.write(keys);
      text =
          "POST /recommend HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s"
              .formatted(body.getBytes(UTF_8).length, body);
    }
    return new KnownRequest(request, text.getBytes(UTF_8), new HashMap<>());
  }

  private static void expect(List<RequestMix> mixes, Recommender model, int seed) {
    for (RequestMix mix : mixes) {
      for (KnownRequest known : mix.requests) {
        List<Answers.ListedItem> items =
            model.recommend(known.request).stream()
                .map(
                    item ->
                        new Answers.ListedItem(
                            item.id(), item.score(), item.id().toString(), null, null, null))
                .toList();
        known.replies.put(Records.write(new Answers.ListReply(items, null)), seed);
      }
    }
  }

  private void load(URI server, List<RequestMix> mixes, Path folder, int replacements)
      throws Exception {
    long start = System.nanoTime();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try {
      List<Future<?>> clients = new ArrayList<>();
      for (int k = 0; k < CLIENTS; k++) {
        Random random = new Random(k);
        clients.add(threads.submit(() -> ask(server, mixes, random, start)));
      }
      for (int seed = 1; seed <= replacements; seed++) {
        long due = start + seconds * SECOND * seed / (replacements + 1);
        Thread.sleep(Math.max(0, (due - System.nanoTime()) / 1_000_000));
        MODEL.save(seed, folder);
      }
      for (Future<?> client : clients) {
        client.get();
      }
    } finally {
      threads.shutdownNow();
    }
  }

  /** The last seconds of the load count: about two thirds of them, and as many for each mix. */
  private int countedSeconds() {
    return Math.max(2, seconds / 3 * 2);
  }

  /** On a bare socket, because the JDK's clients would hide a failure by trying again. */
  private void ask(URI server, List<RequestMix> mixes, Random random, long start) {
    while (System.nanoTime() - start < seconds * SECOND) {
      try (Socket socket = new Socket(server.getHost(), server.getPort())) {
        socket.setSoTimeout(10_000);
        BufferedReader in =
            new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
        for (long began = System.nanoTime();
            began - start < seconds * SECOND;
            began = System.nanoTime()) {
          long second = (began - start) / SECOND;
          RequestMix mix = mixes.get((int) (second % 2));
          KnownRequest known = mix.requests.get(random.nextInt(REQUESTS));
          socket.getOutputStream().write(known.bytes);
          Integer seed = known.replies.get(body(in));
          if (second >= seconds - countedSeconds()) {
            mix.nanos.add(System.nanoTime() - began);
          }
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

  private void report(List<RequestMix> mixes, Recommender model, int replacements) {
    MarkdownTable rates =
        new MarkdownTable(
            "Top 10 of " + model.itemCount() + " items at rank " + model.rank() + ", over HTTP",
            "Requests",
            "A second",
            "÷ plain",
            "Median, ms",
            "99th percentile, ms");
    for (RequestMix mix : mixes) {
      long[] nanos = mix.nanos.stream().mapToLong(Long::longValue).sorted().toArray();
      rates.row(
          mix.name,
          nanos.length / (countedSeconds() / 2),
          MarkdownTable.fixed((double) nanos.length / mixes.get(0).nanos.size(), 2),
          MarkdownTable.fixed(nanos[nanos.length / 2] / 1e6, 1),
          MarkdownTable.fixed(nanos[(int) (0.99 * nanos.length)] / 1e6, 1));
    }
    new MarkdownTable("The replies", "Failed", "Of no model", "Models seen")
        .row(failed, wrong, modelsSeen.size() + " of " + (replacements + 1));
  }
}
