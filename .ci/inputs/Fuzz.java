import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import rankfill.core.InvalidInputException;
import rankfill.core.Recommender;
import rankfill.internal.checkpoint.CheckpointFile;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputPlan;
import rankfill.internal.read.LocalInput;
import rankfill.internal.read.ParquetFiles;
import rankfill.internal.read.ReadAgain;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.AttributeTable;
import rankfill.internal.read.table.Table;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Times;
import rankfill.internal.storage.Storage;

/**
 * The target for Jazzer. An input's first byte picks a parser, and the rest is given to it.
 * Whatever the bytes, it must return or refuse them; any other exception, a full heap or a hang is
 * a finding. Run as a program, this writes the inputs that the fuzzer starts from.
 */
public final class Fuzz {
  private enum Parser {
    RATINGS,
    EVENTS,
    TIMED_EVENTS,
    TABLE,
    IDS,
    TIME,
    CHECKPOINT,
    METADATA
  }

  private static final int MOST_SEED_BYTES = 16_000;

  private static final List<String> TEXTS =
      List.of(
          "Title\nuser,item,time,rating\n,,,stars\n1,\"a, b\",13/02/2024,3.5\n2,c,01/02/2024,NA\nTotal,,,7\n",
          "0\t21\t70\t4\n1\t21\t71\t2\n2\t22\t70\t5\n3\t22\t72\t1\n4\t23\t70\t3\n5\t23\t71\t3\n",
          ",rating,rating,rating\nitem,70,71,Total\nuser,,,\n21,2,,2\n24,3,4,7\n27,,1,1\nTotal,5,5,10\n",
          "Name;2001;2002;2003\nOz;1,5;;3\nUr;;4;\nMu;7;8;9\n",
          "user,items,time\n1,\"['a', 'b']\",1600000000\n2,[c],1600000001\n",
          "eggs,oat milk\njam,eggs,rice\nrice,jam,eggs,tea\n",
          "1 7 8 9\n2 7\n3 8 9\n",
          "id,feature,value\n1,kind,a\n1,size,2\n2,kind,b\n2,size,3\n",
          "[{\"user\": 1, \"item\": \"a\", \"time\": \"2024-03-01\", \"rating\": 3}, {\"user\": 2, \"item\": [1]}]",
          "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 1 4\n3 2 1e1\n",
          "%%MatrixMarket matrix array real general\n2 1\n1\n2\n",
          "7:\n1,4,2005-09-06\n2,3,2005-09-07\n");
  private static final List<String> TIMES =
      List.of(
          "2014-04-07T10:51:09.277Z",
          "11/15/2019 8:55:22 AM",
          "Tue Apr 03 18:00:09 +0000 2012",
          "2025-07-01 10:15 Europe/Paris");

  private static Path folder;

  /** Takes the folder to write, the tests' resources, and a folder that may hold Parquet files. */
  public static void main(String[] args) throws IOException {
    folder = Files.createDirectories(Path.of(args[0]));
    for (String text : TEXTS) {
      for (Parser parser :
          List.of(Parser.RATINGS, Parser.EVENTS, Parser.TIMED_EVENTS, Parser.TABLE, Parser.IDS)) {
        seed(parser, text.getBytes(UTF_8));
      }
    }
    for (String time : TIMES) {
      seed(Parser.TIME, time.getBytes(UTF_8));
    }
    for (Path file :
        Stream.concat(files(Path.of(args[1])).stream(), files(Path.of(args[2])).stream())
            .toList()) {
      byte[] bytes = Files.readAllBytes(file);
      if (new String(bytes, UTF_8).startsWith("PAR1")) {
        seed(Parser.RATINGS, bytes);
        seed(Parser.TABLE, bytes);
      } else if (file.getFileName().toString().startsWith("rankfill-checkpoint")) {
        seed(Parser.CHECKPOINT, Arrays.copyOf(bytes, Math.min(bytes.length, 2000)));
      } else if (file.endsWith("metadata/part-00000")) {
        seed(Parser.METADATA, bytes);
      }
    }
  }

  private static List<Path> files(Path root) throws IOException {
    try (Stream<Path> all = Files.exists(root) ? Files.walk(root) : Stream.empty()) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }

  private static void seed(Parser parser, byte[] bytes) throws IOException {
    if (bytes.length <= MOST_SEED_BYTES) {
      byte[] input =
          ByteBuffer.allocate(1 + bytes.length).put((byte) parser.ordinal()).put(bytes).array();
      Files.write(
          folder.resolve(parser + "-" + Integer.toHexString(Arrays.hashCode(bytes))), input);
    }
  }

  /** Copies models of format 2, whose metadata have no checksum to stop a change at the door. */
  public static void fuzzerInitialize() throws IOException {
    folder = Files.createTempDirectory("fuzz");
    Path models = Path.of(System.getProperty("fuzz.resources"), "format-2");
    for (Path file : files(models)) {
      Path copy = folder.resolve(models.relativize(file));
      Files.createDirectories(copy.getParent());
      Files.copy(file, copy);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length > 0) {
      Parser parser = Parser.values()[Math.floorMod(input[0], Parser.values().length)];
      try {
        parse(parser, Arrays.copyOfRange(input, 1, input.length));
      } catch (InvalidInputException | ReadAgain refusal) {
        // That is a right answer.
      }
    }
  }

  private static void parse(Parser parser, byte[] bytes) throws IOException {
    Path file = folder.resolve("input");
    switch (parser) {
      case RATINGS, EVENTS, TIMED_EVENTS -> entries(parser, Files.write(file, bytes));
      case TABLE, IDS ->
          Table.read(
                  Table.files(Storage.LOCAL, Files.write(file, bytes).toString()),
                  parser == Parser.IDS)
              .ifPresent(AttributeTable::of);
      case TIME -> time(new String(bytes, UTF_8));
      case CHECKPOINT -> checkpoint(bytes, file);
      case METADATA -> metadata(bytes);
    }
  }

  private static void entries(Parser parser, Path file) {
    ReadOptions options = new ReadOptions();
    options.training = true;
    options.needs =
        parser == Parser.RATINGS ? ReadOptions.EntryKind.VALUES : ReadOptions.EntryKind.EVENTS;
    options.timeCol = parser == Parser.TIMED_EVENTS ? "3" : null;
    InputFiles files = InputFiles.of(Storage.LOCAL, file.toString(), options);
    if (files.columnar() == null) {
      LocalInput.read(new InputPlan(files), 1, share -> {}).summary().message();
    } else {
      ParquetFiles.entries(files, 1, share -> {});
    }
  }

  private static void time(String text) {
    try {
      if (Double.isNaN(new Times(null).of(text))) {
        throw new AssertionError("No time is NaN.");
      }
    } catch (BadRow refusal) {
      // That is a right answer.
    }
  }

  /**
   * Adds the right checksum and asks for the file's own fingerprint, so that the rest is parsed.
   */
  private static void checkpoint(byte[] bytes, Path file) throws IOException {
    CRC32 sum = new CRC32();
    sum.update(bytes);
    ByteBuffer whole =
        ByteBuffer.allocate(bytes.length + Long.BYTES).put(bytes).putLong(sum.getValue());
    Files.write(file, whole.array());
    CheckpointFile.read(
        Storage.LOCAL.locate(file.toString()), bytes.length < 20 ? 0 : whole.getLong(12));
  }

  private static void metadata(byte[] bytes) throws IOException {
    boolean implicit = new String(bytes, UTF_8).contains("\"implicit\":{");
    Path model = folder.resolve(implicit ? "implicit-model" : "ratings-model");
    Files.write(model.resolve("metadata/part-00000"), bytes);
    Recommender.open(model);
  }
}
