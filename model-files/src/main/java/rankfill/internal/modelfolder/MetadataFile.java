package rankfill.internal.modelfolder;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.json.Records;
import rankfill.internal.storage.Checksums;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;

/** The one line of JSON in {@code metadata/}, where Spark ML looks for a stage's class. */
final class MetadataFile {
  /** The newest format that this release reads, and the one it writes. */
  static final int FORMAT_VERSION = 3;

  static final String FOLDER = "metadata";

  /** The last key, since format 3. Its value is the checksum of all the text before it. */
  private static final String CHECKSUM = "checksum";

  private MetadataFile() {}

  static Location in(Location folder) {
    return folder.child(FOLDER).child("part-00000");
  }

  static void write(Location folder, String className, Record metadata) throws IOException {
    String head = start(className) + FORMAT_VERSION + ",";
    String keys = Records.write(metadata);
    in(folder).writeText(withChecksum(head + keys.substring(1, keys.length() - 1)));
    folder.child(FOLDER).child("_SUCCESS").writeText("");
  }

  /** How the text begins. A record cannot have a component named class. */
  private static String start(String className) {
    return "{\"class\":\"" + className + "\",\"formatVersion\":";
  }

  /** Replaces some keys of a folder's metadata by those of a record. */
  static void replaceKeys(Location folder, Record changes) throws IOException {
    Map<Object, Object> json = new LinkedHashMap<>(requireNonNull(parse(text(folder))));
    json.putAll(requireNonNull(parse(Records.write(changes))));
    json.remove(CHECKSUM);
    String keys = Records.write(json);
    in(folder).writeText(withChecksum(keys.substring(0, keys.length() - 1)));
  }

  /** Ends a JSON object that lacks its closing brace. */
  private static String withChecksum(String open) {
    return open + ",\"" + CHECKSUM + "\":\"" + Checksums.of(open) + "\"}\n";
  }

  private static boolean matchesChecksum(String text) {
    int end = text.lastIndexOf(",\"" + CHECKSUM + "\":");
    return end > 0 && withChecksum(text.substring(0, end)).equals(text);
  }

  /** Reads the metadata of a stage of this class, in a format that this release knows. */
  static <R extends Record> R read(Location folder, String className, Class<R> type)
      throws IOException {
    require(folder.exists(), "%s does not exist.", folder);
    String text = text(folder);
    Map<?, ?> json = parse(text);
    if (text == null || json == null) {
      throw new InvalidInputException(
          folder + " is not a Rankfill model, or is damaged: it has no readable metadata.");
    }
    int version = json.get("formatVersion") instanceof Integer number ? number : 0;
    require(
        version <= FORMAT_VERSION,
        "%s has format version %d, newer than the %d that this Rankfill reads. Upgrade Rankfill.",
        folder,
        version,
        FORMAT_VERSION);
    require(
        (version < 3 && !json.containsKey(CHECKSUM)) || matchesChecksum(text),
        "%s is damaged: its metadata does not match its checksum.",
        folder);
    Object found = json.get("class");
    require(className.equals(found), "%s holds a %s, not a %s.", folder, found, className);
    require(version >= 1, "%s is damaged: its metadata has no format version.", folder);
    return Records.bind(json, type);
  }

  /**
   * Whether a stage of this class is at the path, even if its metadata is damaged.
   *
   * @param signs names that, all together, only a folder of this class has
   */
  static boolean holds(Location target, String className, Set<String> signs) throws IOException {
    Location current = Replacement.current(target);
    String text = text(current);
    // Rankfill writes the class first, so its own metadata need not be parsed.
    if (text != null && text.startsWith(start(className))) {
      return true;
    }
    Map<?, ?> json = parse(text);
    if (json != null && className.equals(json.get("class"))) {
      return true;
    }
    if (!current.isFolder() || Replacement.isUnfinished(current)) {
      return false;
    }
    List<String> names = Replacement.names(current);
    return (!signs.isEmpty() && names.containsAll(signs))
        || (text != null && text.isBlank() && names.equals(List.of(FOLDER)));
  }

  /**
   * Refuses a target that is taken, or that holds anything but a stage of this class.
   *
   * @param ownNames all that a folder of this class may hold
   */
  static void checkReplaceable(
      Location target, boolean overwrite, String className, Set<String> signs, Set<String> ownNames)
      throws IOException {
    Replacement.checkWritable(target, true);
    Location current = Replacement.current(target);
    if (!current.exists() || (current.isFolder() && Replacement.names(current).isEmpty())) {
      return;
    }
    if (holds(target, className, signs)) {
      require(
          overwrite,
          "%s already exists. To replace it, add --overwrite or use write().overwrite().",
          target);
    } else {
      require(
          Replacement.isUnfinished(target),
          "%s exists and is not a Rankfill model, so it is never overwritten. Choose another path.",
          target);
    }
    for (String name : Replacement.names(target.exists() ? target : current)) {
      require(
          ownNames.contains(name) || name.endsWith(".crc") || name.equals(".DS_Store"),
          "%s also holds %s, which overwriting would delete. Move that away first.",
          target,
          name);
    }
  }

  /** The text of the metadata, or null if there is none. */
  static @Nullable String text(Location folder) throws IOException {
    return folder.isFolder() && in(folder).exists() ? in(folder).readText() : null;
  }

  private static @Nullable Map<?, ?> parse(@Nullable String text) {
    try {
      return text != null && Records.parse(text) instanceof Map<?, ?> json ? json : null;
    } catch (IOException e) {
      return null;
    }
  }
}
