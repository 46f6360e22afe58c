package rankfill.internal.read;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import rankfill.core.internal.data.Triples;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.option.EventWeights;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Storage;

/** Writes inputs and reads them back as "user|item|value" entries. */
final class Texts {
  private Texts() {}

  /** Reads in splits so small that every test crosses their borders. */
  static LocalInput input(Storage storage, Object path, ReadOptions options) {
    InputPlan plan = new InputPlan(InputFiles.of(storage, path.toString(), options));
    return LocalInput.read(plan, plan.bytes() / 7 + 5, 2, share -> {});
  }

  static LocalInput input(Object path, Consumer<ReadOptions> flags) {
    ReadOptions options = new ReadOptions();
    flags.accept(options);
    return input(Storage.LOCAL, path, options);
  }

  static List<String> entries(LocalInput input) {
    List<String> found = new ArrayList<>();
    for (Chunk chunk : input.chunks()) {
      Triples entries = chunk.entries;
      for (int e = 0; e < entries.size(); e++) {
        found.add(
            chunk.users.get(entries.user(e))
                + "|"
                + chunk.items.get(entries.item(e))
                + "|"
                + entries.value(e));
      }
    }
    return found;
  }

  static List<String> read(Object path, Consumer<ReadOptions> flags) {
    return entries(input(path, flags));
  }

  /** The options of a fit with these flags, which are spelled as on the command line. */
  static ReadOptions options(String flags) {
    ReadOptions options = new ReadOptions();
    options.training = true;
    for (Iterator<String> words = List.of(flags.split(" ")).iterator(); words.hasNext(); ) {
      switch (words.next()) {
        case "" -> {}
        case "predict" -> {
          options.needs = ReadOptions.EntryKind.PAIRS;
          options.training = false;
        }
        case "evaluate" -> options.training = false;
        case "--implicit" -> options.needs = ReadOptions.EntryKind.EVENTS;
        case "--format" -> options.format = Format.named(words.next());
        case "--user-col" -> options.userCol = words.next();
        case "--item-col" -> options.itemCol = words.next();
        case "--rating-col" -> options.ratingCol = words.next();
        case "--weight-col" -> options.weightCol = words.next();
        case "--time-col" -> options.timeCol = words.next();
        case "--event-col" -> options.eventCol = words.next();
        case "--event-weights" -> options.eventWeights = EventWeights.parse(words.next());
        case "--date-order" ->
            options.dateOrder =
                ReadOptions.DateOrder.valueOf(words.next().toUpperCase(Locale.ROOT));
        case "--missing" -> options.missing = words.next();
        case "--sheet" -> options.sheet = words.next();
        case "--header" -> options.header = words.next().equals("yes");
        case "--row-labels" -> options.rowLabels = words.next().equals("yes");
        case "--comments" -> options.comments = words.next().equals("yes");
        case "--skip-rows" -> options.skipRows = Integer.valueOf(words.next());
        case "--on-bad-row" -> options.skipBadRows = words.next().equals("skip");
        case "--decimal" ->
            options.decimal = ReadOptions.Decimal.valueOf(words.next().toUpperCase(Locale.ROOT));
        default -> throw new IllegalArgumentException(flags);
      }
    }
    return options;
  }

  static LocalInput input(Object path, String flags) {
    try {
      return input(Storage.LOCAL, path, options(flags));
    } catch (ReadAgain again) {
      return input(Storage.LOCAL, path, again.options);
    }
  }

  static List<String> read(Object path) {
    return read(path, options -> {});
  }

  static byte[] pack(String packing, byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (packing) {
          case "gzip" -> new GZIPOutputStream(bytes);
          case "bzip2" -> new BZip2CompressorOutputStream(bytes);
          case "zip" -> new ZipOutputStream(bytes);
          default -> bytes;
        }) {
      if (out instanceof ZipOutputStream zip) {
        zip.putNextEntry(new ZipEntry("folder/data.txt"));
      }
      out.write(content);
    }
    return bytes.toByteArray();
  }
}
