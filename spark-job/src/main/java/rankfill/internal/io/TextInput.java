package rankfill.internal.io;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import rankfill.core.internal.Workers;

/**
 * Reads text files in parallel: detects each one's layout on the driver, and parses splits in
 * tasks.
 */
final class TextInput {
  private static final long SMALLEST_SPLIT = 16 << 20;
  private static final long LARGEST_SPLIT = 128 << 20;

  /** Detection waits on storage, not on processors. */
  private static final int DETECTION_THREADS = 16;

  private record Text(Source source, Layout layout) {}

  private TextInput() {}

  static Input read(SparkSession spark, String path, List<FileStatus> files, ReadOptions options) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    List<Text> texts = detect(path, files, context.hadoopConfiguration(), options);
    long bytes = texts.stream().mapToLong(text -> text.source.length()).sum();
    long size =
        spark
            .sparkContext()
            .getConf()
            .getSizeAsBytes(
                "spark.rankfill.splitBytes",
                Long.toString(
                    Math.min(
                        LARGEST_SPLIT,
                        Math.max(SMALLEST_SPLIT, bytes / context.defaultParallelism() + 1))));
    List<Split> splits = split(texts, size);
    Parsed parsed =
        parse(context, splits, (int) Math.min(splits.size(), bytes / size + 1), options);
    // A quoted line break could hide the true start of a record from the next split.
    if (splits.size() > texts.size() && parsed.tallies().stream().anyMatch(tally -> tally.joined)) {
      parsed.release();
      splits = split(texts, Long.MAX_VALUE);
      parsed = parse(context, splits, splits.size(), options);
    }
    Text first = texts.get(0);
    String detected =
        (texts.size() > 1 ? texts.size() + " files; the first is " : "")
            + first.layout.describe()
            + first.source.packing();
    List<Split> read = splits;
    List<Batch.Tally> tallies = parsed.tallies();
    return parsed.toInput(
        spark,
        path,
        detected,
        options,
        tally -> locate(tally, read, tallies),
        null,
        () -> checkDeclaredRows(read, tallies));
  }

  private static List<Text> detect(
      String path, List<FileStatus> files, Configuration hadoop, ReadOptions options) {
    List<Text> texts;
    try (Workers workers = new Workers(DETECTION_THREADS)) {
      texts =
          workers
              .map(
                  files.size(),
                  f ->
                      Sources.texts(files.get(f), hadoop, options.encoding).stream()
                          .flatMap(
                              source -> {
                                Layout layout =
                                    Detection.of(
                                        new Sample(
                                            source,
                                            hadoop,
                                            requireNonNullElse(options.skipRows, 0)),
                                        options);
                                return layout == null
                                    ? Stream.<Text>empty()
                                    : Stream.of(new Text(source, layout));
                              })
                          .toList())
              .stream()
              .flatMap(List::stream)
              .toList();
    }
    require(!texts.isEmpty(), "The input %s is empty.", path);
    for (Text text : texts) {
      require(
          text.layout.kind().equals(texts.get(0).layout.kind()),
          "The files in %s are of different kinds: %s is %s, but %s is %s. Choose the right ones with a glob.",
          path,
          texts.get(0).source,
          texts.get(0).layout.describe(),
          text.source,
          text.layout.describe());
      require(
          texts.size() == 1 || !(text.layout instanceof WideLayout wide) || wide.labels(),
          "%s is one of several matrices without row labels, so their rows cannot be told apart.",
          text.source);
    }
    return texts;
  }

  private static List<Split> split(List<Text> texts, long size) {
    List<Split> splits = new ArrayList<>();
    for (Text text : texts) {
      long count =
          text.source.seekable() && text.layout.splittable()
              ? (text.source.length() - 1) / size + 1
              : 1;
      for (long k = 0; k < count; k++) {
        splits.add(
            new Split(
                splits.size(),
                text.source,
                text.layout,
                k * size,
                k == count - 1 ? Long.MAX_VALUE : (k + 1) * size));
      }
    }
    return splits;
  }

  private static Parsed parse(
      JavaSparkContext context, List<Split> splits, int tasks, ReadOptions options) {
    SerializableConfiguration hadoop = new SerializableConfiguration(context.hadoopConfiguration());
    boolean skip = options.skipBadRows;
    // The splits travel in the closure: as the RDD's elements they could meet Kryo, which cannot
    // write records.
    return Parsed.of(
        context
            .parallelize(
                IntStream.range(0, splits.size()).boxed().toList(),
                Math.max(tasks, Math.min(splits.size(), context.defaultParallelism())))
            .flatMap(index -> splits.get(index).read(hadoop.value(), skip)));
  }

  private static String locate(Batch.Tally tally, List<Split> splits, List<Batch.Tally> tallies) {
    Source source = splits.get(tally.split).source();
    long before =
        tallies.stream()
            .filter(
                other ->
                    other.split < tally.split && splits.get(other.split).source().equals(source))
            .mapToLong(other -> other.lines)
            .sum();
    return BadRow.describe(source, before + tally.line, tally.reason, tally.text);
  }

  private static void checkDeclaredRows(List<Split> splits, List<Batch.Tally> tallies) {
    Map<Source, Long> rows =
        tallies.stream()
            .collect(
                Collectors.toMap(
                    tally -> splits.get(tally.split).source(), tally -> tally.rows, Long::sum));
    for (Split split : splits) {
      long declared = split.layout().declaredRows();
      long found = rows.getOrDefault(split.source(), 0L);
      require(
          declared < 0 || declared == found,
          "%s declares %,d entries but has %,d; it is truncated or its size line is wrong.",
          split.source(),
          declared,
          found);
    }
  }
}
