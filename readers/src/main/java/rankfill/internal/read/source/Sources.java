package rankfill.internal.read.source;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;

/** Finds the files behind a path, folder or glob. */
public final class Sources {
  /** The ratings among the files of a MovieLens archive. */
  private static final String RATINGS = "(.*/)?(ratings\\.\\w+|u\\.data)";

  private static final String DELTA_LOG = "_delta_log";

  /** The folders in which tables note which of their files are still in use. */
  private static final Map<String, String> LOGS = Map.of(DELTA_LOG, "Delta", ".hoodie", "Hudi");

  private Sources() {}

  /** The files, those in subfolders too, by name and without hidden and empty ones. */
  public static List<Location.Status> files(Storage storage, String path) {
    try {
      List<Location.Status> matches = storage.glob(path);
      require(!matches.isEmpty(), "The input %s does not exist.", path);
      List<Location.Status> files = new ArrayList<>();
      for (Location.Status match : matches) {
        if (!hidden(match.name()) || match.location().equals(storage.locate(path))) {
          add(match, files);
        }
      }
      require(!files.isEmpty(), "The input %s is empty.", path);
      return files;
    } catch (IOException e) {
      String message = "Cannot list " + path + ": " + Failures.rootMessage(e);
      throw StoredBytes.failed(StoredBytes.marked(e))
          ? new UncheckedIOException(message, e)
          : new InvalidInputException(message, e);
    }
  }

  private static void add(Location.Status status, List<Location.Status> files) throws IOException {
    if (status.isFolder()) {
      for (Location.Status child : status.location().list()) {
        refuseLog(child.name(), status.location());
        if (!hidden(child.name())) {
          add(child, files);
        }
      }
    } else if (status.length() > 0) {
      files.add(status);
    }
  }

  /** The log of the Delta table that a path names, or null if it names anything else. */
  public static Location.@Nullable Status deltaLog(Storage storage, String path) {
    try {
      Location folder = storage.locate(path);
      return folder.isFolder() ? folder.child(DELTA_LOG).status() : null;
    } catch (IOException e) {
      return null; // Listing the path fails too, and says why.
    }
  }

  /** Refuses files that a glob, or a partition's path, has picked out of a table with a log. */
  public static void refuseFilesOfTables(List<Location.Status> files) {
    Set<Location> seen = new HashSet<>();
    for (Location.Status file : files) {
      Location folder = file.location().parent();
      while (folder != null && folder.name().contains("=")) {
        folder = folder.parent();
      }
      for (String log : folder != null && seen.add(folder) ? LOGS.keySet() : Set.<String>of()) {
        if (folder != null && isVisible(folder.child(log))) {
          refuseLog(log, folder);
        }
      }
    }
  }

  /** Someone who may read a file need not have the right to look at the folder around it. */
  private static boolean isVisible(Location location) {
    try {
      return location.exists();
    } catch (IOException e) {
      return false;
    }
  }

  private static void refuseLog(String name, Location folder) {
    require(
        !LOGS.containsKey(name),
        "%s is a %s table, whose files include deleted rows. Read it as table:NAME%s.",
        folder,
        LOGS.get(name),
        name.equals(DELTA_LOG)
            ? ", or give that folder itself in a Spark session that has Delta"
            : "");
  }

  /** The texts in a file: itself, the members of a zip, or a workbook's sheet. */
  public static List<Source> texts(Location.Status file, ReadOptions options) {
    Source raw = Source.raw(file, null);
    String encoding = options.encoding;
    try {
      byte[] head = raw.head();
      List<ZipMember> all =
          startsWith(head, "PK\u0003\u0004") ? ZipMember.list(file.location()) : List.of();
      List<String> names = new ArrayList<>();
      for (ZipMember member : all) {
        names.add(member.name());
      }
      require(
          !startsWith(head, "\u00d0\u00cf\u0011\u00e0")
              && !names.contains("content.xml")
              && !names.contains("xl/workbook.bin"),
          "%s is a spreadsheet in a form other than .xlsx, or has a password. Save it as plain .xlsx or as CSV first.",
          raw);
      if (names.contains("[Content_Types].xml")) {
        return List.of(Source.of(file.location(), Workbook.read(file, all, options)));
      }
      require(
          options.sheet == null || !options.strict,
          "--sheet does not apply to %s, which is no workbook.",
          raw);
      if (all.isEmpty()) {
        return List.of(raw.identified(encoding));
      }
      List<ZipMember> members =
          all.stream()
              .filter(member -> Arrays.stream(member.name().split("/")).noneMatch(Sources::hidden))
              .toList();
      List<ZipMember> ratings = members.stream().filter(m -> m.name().matches(RATINGS)).toList();
      List<Source> sources = new ArrayList<>();
      for (ZipMember member : ratings.size() == 1 ? ratings : members) {
        sources.add(Source.raw(file, member).identified(encoding));
      }
      return sources;
    } catch (IOException e) {
      throw raw.unreadable(e);
    }
  }

  /** Parquet or ORC, if the file is either. */
  public static @Nullable Format columnar(Location.Status file) {
    Source raw = Source.raw(file, null);
    try {
      byte[] head = raw.head();
      return !Source.binary(head)
          ? null
          : startsWith(head, "PAR1") ? Format.PARQUET : startsWith(head, "ORC") ? Format.ORC : null;
    } catch (IOException e) {
      throw raw.unreadable(e);
    }
  }

  private static boolean startsWith(byte[] head, String signature) {
    return new String(head, StandardCharsets.ISO_8859_1).startsWith(signature);
  }

  /**
   * Excel locks a workbook with a file ~$name. As in Spark, the folder of a partition, such as
   * {@code _day=1}, is never hidden.
   */
  private static boolean hidden(String name) {
    return name.startsWith(".")
        || name.startsWith("~$")
        || (name.startsWith("_") && !name.contains("="));
  }
}
