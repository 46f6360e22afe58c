package rankfill.launcher;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import rankfill.cli.Shell;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Location;

/**
 * Internal: runs the usual commands on the file in its argument, so that the JVM can archive the
 * classes that they load. submit/rankfill does this once, and starts from the archive ever after.
 */
public final class ClassDataRun {
  private static final List<String> COMMANDS =
      List.of(
          "--help",
          "fit --help",
          "fit --input DATA --holdout 0.1 --max-iter 12 --output MODEL",
          "predict --model MODEL --input DATA --stddev --output PAIRS",
          "evaluate --model MODEL --input DATA --top 5",
          "recommend --model MODEL --exclude DATA --top 5 --output -",
          "fit --input DATA --test DATA --implicit --max-iter 2 --json --overwrite --output MODEL",
          "predict --model MODEL --input PAIRS --output -");

  private ClassDataRun() {}

  public static void main(String[] args) throws IOException {
    Location scratch = new LocalLocation(Files.createTempDirectory("rankfill"));
    PrintStream nowhere =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    try {
      for (String command : COMMANDS) {
        String[] words = command.split(" ", -1);
        for (int k = 0; k < words.length; k++) {
          words[k] =
              switch (words[k]) {
                case "DATA" -> args[0];
                case "MODEL", "PAIRS" -> scratch.child(words[k]).toString();
                default -> words[k];
              };
        }
        if (Shell.run(words, nowhere, nowhere) != 0) {
          System.err.println("Failed: " + command);
        }
      }
    } finally {
      scratch.delete();
    }
  }
}
