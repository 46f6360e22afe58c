package rankfill.benchmarks.timed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.CommandRun;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Timing;
import rankfill.core.ListRequest;
import rankfill.core.Recommender;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.summary.Summary;

@Command(
    name = "time-cost",
    description =
        "Time a fit and all users' lists with times against the same without, in this JVM.")
public final class RankingCost implements Measurement {
  private static final int EVENTS_PER_USER = 30;
  private static final int SINGLE_LISTS = 200;

  @Option(
      names = "--logs",
      split = ",",
      paramLabel = "FILE",
      description = "Logs with the fields user, item and time.")
  private List<Path> logs = new ArrayList<>();

  @Option(
      names = "--events",
      split = ",",
      paramLabel = "N",
      description = "The sizes of order logs to generate, with 30 events for each user.")
  private List<Long> sizes = new ArrayList<>();

  @Option(names = "--items", description = "The items of a generated log. Default: 10000.")
  private int items = 10_000;

  @Option(
      names = "--runs",
      description =
          "The runs after a first one, whose median counts; 0 counts the first. Default: 1.")
  private int runs = 1;

  @Override
  public void run() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "With times, and without",
            "Log",
            "Ranks",
            "Fit, s",
            "Ratio",
            "All lists, s",
            "Ratio",
            "One list, ms",
            "Among 200 items, ms",
            "Models, MB");
    Path folder = Files.createTempDirectory("rankfill-benchmark");
    try {
      for (Path log : logs) {
        measure(log, folder, table);
      }
      for (long events : sizes) {
        Path log = folder.resolve(events + "-events.csv");
        CommandRun.of(
            List.of(
                "generate",
                "--scheme",
                "orders",
                "--users",
                events / EVENTS_PER_USER,
                "--items",
                items,
                "--entries",
                events,
                "--output",
                log));
        measure(log, folder, table);
      }
    } finally {
      new LocalLocation(folder).delete();
    }
  }

  private void measure(Path log, Path folder, MarkdownTable table) throws IOException {
    Path timed = folder.resolve("timed");
    Path plain = folder.resolve("plain");
    int[] ranks = new int[2];
    double[] fits =
        medians(
            () -> ranks[0] = fit(log, timed, "--time-col", "time").fit().rank(),
            () -> ranks[1] = fit(log, plain).fit().rank());
    double[] lists = medians(() -> recommend(timed, folder), () -> recommend(plain, folder));
    double[] single =
        Timing.alternate(3, List.of(singleLists(timed, false), singleLists(plain, false)));
    double[] few = Timing.alternate(3, List.of(singleLists(timed, true), singleLists(plain, true)));
    table.row(
        log.getFileName(),
        ranks[0] + ", " + ranks[1],
        both(fits, 1),
        MarkdownTable.fixed(fits[0] / fits[1], 2),
        both(lists, 1),
        MarkdownTable.fixed(lists[0] / lists[1], 2),
        both(single, 1000.0 / SINGLE_LISTS),
        both(few, 1000.0 / SINGLE_LISTS),
        both(new double[] {bytes(timed), bytes(plain)}, 1e-6));
  }

  private double[] medians(Runnable timed, Runnable plain) {
    return runs == 0
        ? new double[] {Timing.seconds(timed), Timing.seconds(plain)}
        : Timing.alternate(runs, List.of(timed, plain));
  }

  private static Summary fit(Path log, Path model, String... flags) {
    List<Object> command =
        new ArrayList<>(
            List.of(
                "fit", "--implicit", "--input", log, "--output", model, "--overwrite", "--json"));
    command.addAll(List.of(flags));
    return CommandRun.of(command).summary();
  }

  private static void recommend(Path model, Path folder) {
    CommandRun.of(
        List.of(
            "recommend",
            "--top",
            10,
            "--model",
            model,
            "--output",
            folder.resolve("lists.csv"),
            "--overwrite"));
  }

  private static Runnable singleLists(Path folder, boolean amongFew) throws IOException {
    Recommender recommender = Recommender.open(folder);
    Model model = ModelStore.load(new LocalLocation(folder)).model();
    List<Object> users = some(model.ids(Side.USERS));
    ListRequest top = ListRequest.top(10);
    ListRequest request = amongFew ? top.onlyItems(some(model.ids(Side.ITEMS))) : top;
    return () -> users.forEach(user -> recommender.recommend(request.forUser(user)));
  }

  private static List<Object> some(Ids ids) {
    return LongStream.range(0, SINGLE_LISTS)
        .<Object>mapToObj(k -> ids.get((int) (k * ids.size() / SINGLE_LISTS)))
        .toList();
  }

  private static double bytes(Path model) throws IOException {
    try (Stream<Path> files = Files.walk(model)) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }

  private static String both(double[] figures, double factor) {
    return MarkdownTable.fixed(factor * figures[0], 2)
        + ", "
        + MarkdownTable.fixed(factor * figures[1], 2);
  }
}
