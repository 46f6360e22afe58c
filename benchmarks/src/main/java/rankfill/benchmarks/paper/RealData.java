package rankfill.benchmarks.paper;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import rankfill.benchmarks.InputFrames;
import rankfill.benchmarks.MarkdownTable;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Tuning;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.synthetic.Sampling;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.spark.input.Input;

/** The paper's tables for Jester and MovieLens. */
final class RealData {
  /** A data set's files, below the data folder, and the ends of its scale. */
  private record DataOrigin(String glob, @Nullable String missing, double min, double max) {}

  private static final Map<String, DataOrigin> ORIGINS =
      Map.of(
          "Jester-1", new DataOrigin("jester/jester-data-1.csv*", "99", -10, 10),
          "Jester-2", new DataOrigin("jester/jester-data-2.csv*", "99", -10, 10),
          "Jester-3", new DataOrigin("jester/jester-data-3.csv*", "99", -10, 10),
          "MovieLens 100K", new DataOrigin("ml-100k/u.data", null, 1, 5),
          "MovieLens 1M", new DataOrigin("ml-1m/ratings.dat*", null, 1, 5));

  private RealData() {}

  static void print(Path folder, int instances, boolean quick) throws IOException {
    Map<String, List<List<String>>> sets =
        Published.table("real").stream()
            .collect(
                Collectors.groupingBy(row -> row.get(0), LinkedHashMap::new, Collectors.toList()));
    MarkdownTable table =
        new MarkdownTable(
            "Real data: NMAE (the paper's)",
            "Data",
            "Size",
            "Scheme",
            "SR",
            "Algorithm 1",
            "Algorithm 2",
            "Default solver",
            "The paper's best of four",
            "Ranks found");
    List<String> absent = new ArrayList<>();
    try (SparkSession spark =
        SparkSession.builder().master("local[*]").config("spark.ui.enabled", false).getOrCreate()) {
      sets.forEach(
          (name, rows) -> {
            DataOrigin origin = requireNonNull(ORIGINS.get(name));
            Chunk all = load(spark, folder, origin);
            if (all == null) {
              absent.add(name + " (" + origin.glob + ")");
            } else {
              rows.stream()
                  .limit(quick ? 1 : rows.size())
                  .forEach(row -> print(table, row, all, origin, instances));
            }
          });
    }
    if (!absent.isEmpty()) {
      System.out.println(
          "\nLeft out, because the data folder lacks them: " + String.join(", ", absent) + ".");
    }
  }

  private static void print(
      MarkdownTable table, List<String> row, Chunk all, DataOrigin origin, int instances) {
    int rows = Integer.parseInt(row.get(1));
    int columns = Integer.parseInt(row.get(2));
    Sampling scheme = Sampling.valueOf("SCHEME" + row.get(3));
    Settings paper =
        Settings.defaults()
            .withTuning(Tuning.REAL)
            .withCenter((origin.min + origin.max) / 2)
            .withClip(origin.min, origin.max);
    List<MeasuredFit> ours =
        MeasuredFit.means(
            instances,
            seed -> draw(all, origin, rows, columns, scheme, Double.parseDouble(row.get(4)), seed),
            List.of(
                instance -> instance.fit(paper.withSolver(Solver.RELAXED)),
                instance -> instance.fit(paper.withSolver(Solver.DIRECT)),
                instance -> instance.fit(Settings.defaults())));
    table.row(
        row.get(0),
        rows + " × " + columns,
        row.get(3),
        row.get(4),
        ours.get(0).beside(row.get(5)),
        ours.get(1).beside(row.get(6)),
        MarkdownTable.error(ours.get(2).error()),
        Collections.min(row.subList(5, 9), Comparator.comparingDouble(Double::parseDouble)),
        ours.stream().map(MeasuredFit::rankText).collect(Collectors.joining(" ")));
  }

  private static @Nullable Chunk load(SparkSession spark, Path folder, DataOrigin origin) {
    Path pattern = folder.resolve(origin.glob);
    String prefix = pattern.getFileName().toString().replace("*", "");
    String[] found =
        requireNonNull(pattern.getParent())
            .toFile()
            .list((parent, name) -> name.startsWith(prefix));
    if (found == null || found.length == 0) {
      return null;
    }
    ReadOptions options = new ReadOptions();
    options.missing = origin.missing;
    Chunk all = new Chunk();
    try (Input input =
        Input.read(
            spark, pattern.resolveSibling(Collections.min(List.of(found))).toString(), options)) {
      InputFrames.of(spark, input)
          .toLocalIterator()
          .forEachRemaining(row -> all.add(row.get(0), row.get(1), row.getDouble(2), 1));
    }
    return all;
  }

  /**
   * Shuffles and cuts the matrix, samples its whole grid, trains on the known cells hit, tests on
   * the rest.
   */
  private static Instance draw(
      Chunk all,
      DataOrigin origin,
      int rows,
      int columns,
      Sampling scheme,
      double ratio,
      long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Triples shuffled =
        all.entries.renumber(
            permutation(all.users.size(), random), permutation(all.items.size(), random));
    BitSet sampled = scheme.choose(rows, columns, ratio, random);
    Triples training = new Triples(1024);
    Triples test = new Triples(1024);
    for (int e = 0; e < shuffled.size(); e++) {
      if (shuffled.user(e) < rows && shuffled.item(e) < columns) {
        (sampled.get(shuffled.user(e) * columns + shuffled.item(e)) ? training : test)
            .add(shuffled.user(e), shuffled.item(e), shuffled.value(e), 1);
      }
    }
    return new Instance(
        training,
        rows,
        columns,
        estimate ->
            IntStream.range(0, test.size())
                    .mapToDouble(
                        e -> Math.abs(estimate.at(test.user(e), test.item(e)) - test.value(e)))
                    .average()
                    .orElseThrow()
                / (origin.max - origin.min));
  }

  private static int[] permutation(int size, SplittableRandom random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, size).boxed().toList());
    Collections.shuffle(order, new Random(random.nextLong()));
    return order.stream().mapToInt(Integer::intValue).toArray();
  }
}
