package rankfill.benchmarks.speed;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import rankfill.benchmarks.InputFrames;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Timing;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputPlan;
import rankfill.internal.read.LocalInput;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.spark.input.Input;
import rankfill.internal.storage.Storage;

@Command(
    name = "read",
    description = "Time reading 10 million lines, against Spark's CSV reader with a given schema.")
public final class ReadSpeed implements Measurement {
  private static final int LINES = 10_000_000;

  @Override
  public void run() throws IOException {
    Path file = Files.createTempFile("rankfill-read", ".txt");
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
      MarkdownTable table =
          new MarkdownTable(
              "Reading 10 million lines, to the last row of a DataFrame",
              "Delimiter",
              "Rankfill, s",
              "Spark's CSV reader, s",
              "Ratio",
              "Rankfill without Spark, to its chunks, s");
      for (String delimiter : List.of(",", "::")) {
        write(file, delimiter);
        double[] seconds =
            Timing.alternate(
                3,
                List.of(
                    () -> {
                      try (Input input = Input.read(spark, file.toString(), new ReadOptions())) {
                        Workloads.materialise(InputFrames.of(spark, input));
                      }
                    },
                    () ->
                        Workloads.materialise(
                            spark
                                .read()
                                .schema("user int, item int, rating double")
                                .option("sep", delimiter)
                                .csv(file.toString())),
                    () -> readLocally(file)));
        table.row(
            "`" + delimiter + "`",
            MarkdownTable.fixed(seconds[0], 2),
            MarkdownTable.fixed(seconds[1], 2),
            MarkdownTable.fixed(seconds[0] / seconds[1], 2),
            MarkdownTable.fixed(seconds[2], 2));
      }
    } finally {
      Files.delete(file);
    }
  }

  private static void readLocally(Path file) {
    InputFiles files = InputFiles.of(Storage.LOCAL, file.toString(), new ReadOptions());
    LocalInput.read(new InputPlan(files), 2, share -> {});
  }

  private static void write(Path file, String delimiter) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int line = 0; line < LINES; line++) {
        out.write(
            random.nextInt(70_000)
                + delimiter
                + random.nextInt(10_000)
                + delimiter
                + random.nextInt(1, 11) / 2.0
                + "\n");
      }
    }
  }
}
