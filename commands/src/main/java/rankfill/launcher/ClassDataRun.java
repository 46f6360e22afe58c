package rankfill.launcher;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import rankfill.cli.Shell;
import rankfill.core.internal.Hashing;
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
          "fit --input LOG --overwrite --output MODEL",
          "predict --model MODEL --input PAIRS --output -",
          "fit --input LOG --implicit --time-col time --overwrite --output MODEL",
          "fit --input LOG --test DATA --implicit --json --overwrite --output MODEL",
          "recommend --model MODEL --top 5 --exclude-known --overwrite --output PAIRS");

  private ClassDataRun() {}

  public static void main(String[] args) throws IOException {
    Location scratch = new LocalLocation(Files.createTempDirectory("rankfill"));
    PrintStream nowhere =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    try {
      scratch.child("LOG").writeText(log());
      for (String command : COMMANDS) {
        String[] words = command.split(" ", -1);
        for (int k = 0; k < words.length; k++) {
          words[k] =
              switch (words[k]) {
                case "DATA" -> args[0];
                case "MODEL", "PAIRS", "LOG" -> scratch.child(words[k]).toString();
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

  /** Ratings with what the sample lacks: times, and groups of users who rate the same items. */
  private static String log() {
    StringBuilder lines = new StringBuilder("user,item,rating,time\n");
    for (int line = 0; line < 6000; line++) {
      int user = line % 300;
      int item = 40 * (user % 5) + Math.floorMod(Hashing.mix(1, line), 45);
      int rating = 1 + (user % 2) * (item % 4) + line % 7 / 5;
      lines.append(String.format(Locale.ROOT, "%d,%d,%d,%d\n", user, item, rating, line));
    }
    return lines.toString();
  }
}
