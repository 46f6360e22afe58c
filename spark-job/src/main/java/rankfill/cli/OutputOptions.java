package rankfill.cli;

import java.io.IOException;
import picocli.CommandLine.Option;
import rankfill.internal.io.Output;

/** Where a command's rows go. */
final class OutputOptions {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      description =
          "A CSV file, - for standard output, NAME.parquet, a folder NAME/ of CSV parts, or table:NAME.")
  private String path;

  @Option(names = "--overwrite", description = "Replace earlier results at the output.")
  private boolean overwrite;

  Output open(Console console) throws IOException {
    return openBeside(path, console);
  }

  /** A further output under the same rule for overwriting. */
  Output openBeside(String other, Console console) throws IOException {
    return new Output(other, overwrite, console.hadoop(), console.out);
  }
}
