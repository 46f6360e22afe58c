package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rankfill.core.InvalidInputException;
import rankfill.internal.storage.Location;

/**
 * A job file: lines of {@code option = value}, where a key that starts with spark. is a Spark
 * setting. As in Spark's own files, a colon or a space may stand for the equals sign.
 */
final class JobFile {
  private static final int LARGEST = 1 << 20;
  private static final Pattern LINE = Pattern.compile("(?:--)?([^=:\\s]*)\\s*[=:]?\\s*(.*)");

  private JobFile() {}

  /** Gives the file's values to the flags that the arguments have left unset. */
  static void apply(Location file, Flags flags, SparkOptions spark) throws IOException {
    List<Flag<?>> given = new ArrayList<>(flags.declared());
    given.removeIf(flag -> !flag.isGiven());
    List<String> lines = read(file);
    for (int n = 0; n < lines.size(); n++) {
      String line = lines.get(n).strip();
      Matcher parts = LINE.matcher(line);
      if (line.isEmpty() || line.startsWith("#") || !parts.lookingAt()) {
        continue;
      }
      String key = parts.group(1);
      String value = parts.group(2).replaceFirst("^([\"'])(.*)\\1$", "$2");
      Flag<?> flag = flags.find("--" + key);
      try {
        if (key.startsWith("spark.") || key.equals("conf")) {
          spark.addUnlessGiven(key.equals("conf") ? value : key + "=" + value);
        } else if (flag == null || key.equals("config")) {
          throw new InvalidInputException(
              "there is no option "
                  + key
                  + "."
                  + (flag == null ? flags.suggestion("--" + key) : ""));
        } else if (!given.contains(flag)) {
          flag.give(value.isEmpty() && flag.isSwitch() ? "true" : value);
        }
      } catch (InvalidInputException e) {
        throw new InvalidInputException(file + ", line " + (n + 1) + ": " + e.getMessage(), e);
      }
    }
  }

  private static List<String> read(Location file) throws IOException {
    require(file.exists(), "The job file %s does not exist.", file);
    require(
        !file.isFolder() && file.length() <= LARGEST,
        "%s is not a job file: it is a folder, or over 1 MB.",
        file);
    try (InputStream in = file.open(0)) {
      byte[] bytes = in.readNBytes(LARGEST);
      boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
      return (wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes))
          .toString()
          .replace("\ufeff", "")
          .lines()
          .toList();
    } catch (CharacterCodingException e) {
      throw new InvalidInputException(
          "Cannot read the job file " + file + ": save it as UTF-8.", e);
    }
  }
}
