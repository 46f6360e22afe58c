package rankfill.benchmarks.timed;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.CommandRun;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.internal.json.Records;
import rankfill.internal.storage.LocalLocation;

/**
 * Some users' latest entries are kept from a fit, and then given to {@code fold-in --update}. The
 * updated model is compared, on those users' test entries, with one that was fitted on everything.
 */
@Command(
    name = "fresh",
    description =
        "Compare fold-in --update with a refit. The files have user,item or user,item,rating, or the header user,item,time.")
public final class UpdateAgainstRefit extends DataSplit.OnSplits {
  /** One user in so many has fresh entries. */
  private static final int EVERY = 5;

  @Option(
      names = "--share",
      description =
          "The share of those users' entries that is fresh. With times, it is the latest share of all entries instead. Default: 0.3, and 0.02 with times.")
  private @Nullable Double share;

  @Option(names = "--fit", description = "Further flags of the fits, such as --fit=--nonnegative.")
  private List<String> flags = new ArrayList<>();

  @Override
  public void run() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Fresh entries",
            "Split",
            "Measure",
            "Old model",
            "Updated from the fresh entries",
            "From whole histories",
            "Refit",
            "Updated ÷ refit");
    Path folder = Files.createTempDirectory("rankfill-benchmark");
    try {
      for (DataSplit split : splits) {
        compare(split, folder, table);
      }
    } finally {
      new LocalLocation(folder).delete();
    }
  }

  private void compare(DataSplit split, Path folder, MarkdownTable table) throws IOException {
    Path training = split.training();
    List<String> all = Files.readAllLines(training);
    boolean timed = all.get(0).equals("user,item,time");
    boolean implicit = timed || all.get(0).split(",", -1).length == 2;
    List<String> header = all.subList(0, timed ? 1 : 0);
    List<String> lines = all.subList(header.size(), all.size());
    Map<Boolean, List<String>> byFreshness =
        lines.stream().collect(Collectors.partitioningBy(isFresh(lines, timed)));
    List<String> fresh = requireNonNull(byFreshness.get(true));
    Set<String> users = fresh.stream().map(UpdateAgainstRefit::user).collect(Collectors.toSet());
    Predicate<String> theirs = line -> users.contains(user(line));
    Path old =
        write(folder.resolve("old.csv"), header, requireNonNull(byFreshness.get(false)).stream());
    Path since = write(folder.resolve("fresh.csv"), header, fresh.stream());
    Path whole = write(folder.resolve("whole.csv"), header, lines.stream().filter(theirs));
    List<String> tests = Files.readAllLines(split.test());
    Path test = write(folder.resolve("test.csv"), header, tests.stream().filter(theirs));

    List<String> times = timed ? List.of("--time-col", "time") : List.of();
    List<String> fit = new ArrayList<>(flags);
    fit.addAll(times);
    fit.addAll(implicit ? List.of("--implicit") : List.of());
    Path[] models =
        Stream.of("old", "since", "whole", "refit").map(folder::resolve).toArray(Path[]::new);
    run(fit, "fit", "--input", old, "--output", models[0], "--overwrite");
    List<Object> update = List.of("--update", "--overwrite", "--model", models[0]);
    List<Object> foldIn = Stream.concat(times.stream(), update.stream()).toList();
    run(foldIn, "fold-in", "--input", since, "--output", models[1]);
    run(foldIn, "fold-in", "--input", whole, "--output", models[2]);
    run(fit, "fit", "--input", training, "--output", models[3], "--overwrite");
    double[] figures = new double[models.length];
    for (int k = 0; k < models.length; k++) {
      List<String> lists =
          implicit ? List.of("--top", "20", "--exclude", training.toString()) : List.of();
      String json = run(lists, "evaluate", "--model", models[k], "--input", test, "--json");
      Map<?, ?> result = (Map<?, ?>) requireNonNull(Records.parse(json));
      figures[k] = ((Number) requireNonNull(result.get(implicit ? "ndcg" : "rmse"))).doubleValue();
    }
    table.row(
        split.name(),
        implicit ? "NDCG@20" : "RMSE",
        MarkdownTable.fixed(figures[0], 4),
        MarkdownTable.fixed(figures[1], 4),
        MarkdownTable.fixed(figures[2], 4),
        MarkdownTable.fixed(figures[3], 4),
        MarkdownTable.fixed(figures[1] / figures[3], 3));
  }

  private Predicate<String> isFresh(List<String> lines, boolean timed) {
    if (!timed) {
      Random random = new Random(0);
      double fresh = share == null ? 0.3 : share;
      return line ->
          Math.floorMod(user(line).hashCode(), EVERY) == 0 && random.nextDouble() < fresh;
    }
    double[] times = lines.stream().mapToDouble(UpdateAgainstRefit::time).sorted().toArray();
    double cut = times[(int) ((1 - (share == null ? 0.02 : share)) * times.length)];
    return line -> time(line) >= cut;
  }

  private static String user(String line) {
    return line.substring(0, line.indexOf(','));
  }

  private static double time(String line) {
    return Double.parseDouble(line.substring(line.lastIndexOf(',') + 1));
  }

  private static Path write(Path file, List<String> header, Stream<String> lines)
      throws IOException {
    return Files.write(file, Stream.concat(header.stream(), lines).toList());
  }

  private static String run(List<?> flags, Object... command) {
    return CommandRun.of(Stream.concat(Arrays.stream(command), flags.stream()).toList()).out();
  }
}
