package rankfill.cli;

import java.io.IOException;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;

/** Where a command's rows go. */
final class OutputOptions {
  private final Flag<String> path;
  private final Flag<Boolean> overwrite;

  OutputOptions(Flags flags) {
    path =
        flags
            .path(
                "--output PATH",
                "A CSV file, - for standard output, NAME.parquet, a folder NAME/ of CSV parts, or table:NAME.")
            .required();
    overwrite = flags.toggle("--overwrite", "Replace earlier results at the output.");
  }

  Output open(Backend<?, ?> backend) throws IOException {
    return openBeside(path.get(), backend);
  }

  /** Opens a second output of the command, to which --overwrite applies too. */
  Output openBeside(String other, Backend<?, ?> backend) throws IOException {
    return backend.open(other, overwrite.get());
  }
}
